package results

import "time"

// MoveScores is how far the twin's containers are from the recorded ones.
type MoveScores struct {
	// Matched counts the rows of the window that name a container of the twin, of Recorded in the table.
	Matched  int `json:"matched"`
	Recorded int `json:"recorded"`
	// PerCraneHour is the moves that a crane makes in an hour, from its first on a ship to its last.
	PerCraneHour Rates `json:"per_crane_hour"`
	// WorkScores is nil unless the twin's work is a move history.
	*WorkScores
	MoveErrors
	ByCrane []CraneScores `json:"by_crane"`
	// Unmatched lists the other rows of the window.
	Unmatched []Finding `json:"unmatched"`

	// Pairs are the matched moves, in the order of their recorded times.
	Pairs []MovePair `json:"-"`
}

// Rates are one rate in the twin and in the field.
type Rates struct {
	Twin  Number `json:"twin"`
	Field Number `json:"field"`
	// These are known only for a move history.
	Naive   Number `json:"naive"`
	TwinP10 Number `json:"twin_p10"`
	TwinP90 Number `json:"twin_p90"`
}

// MoveErrors are in seconds.
type MoveErrors struct {
	AtQuay  Errors `json:"at_quay_s"`
	AtStack Errors `json:"at_stack_s"`
	// Cycle is the time from a quay crane's handover to its next.
	Cycle Errors `json:"cycle_s"`
}

// CraneScores is the score of one quay crane's moves.
type CraneScores struct {
	Name string `json:"name"`
	MoveErrors
}

// A MovePair is one container in the twin and in the field.
type MovePair struct {
	Twin Move
	// Crane is the recorded quay crane, or else the twin's.
	Crane string
	// AtQuay and AtStack are as recorded, and one may be zero.
	AtQuay, AtStack time.Time
	// The errors are in seconds.
	QuayError, StackError, CycleError Number
}
