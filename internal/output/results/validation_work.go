package results

import (
	"path/filepath"
	"time"
)

// FinishesFile has the finishing time of each scored ship of a move history, and of each crane on it.
const FinishesFile = "finishes.csv"

// LongStop is the length beyond which a cycle counts as a long stop.
const LongStop = 15 * time.Minute

// WorkScores is how well the twin does the work of a move history, ship by ship.
type WorkScores struct {
	// Runs counts the replications behind the twin's figures.
	Runs int `json:"runs"`
	// ResolutionS is the step of the recorded times, to which the twin's are rounded.
	ResolutionS float64 `json:"resolution_s"`
	// ShipFinish is of each ship's last move, and CraneFinish of each crane's last on each ship.
	ShipFinish  FinishScores `json:"ship_finish_h"`
	CraneFinish FinishScores `json:"crane_finish_h"`
	Cycles      CycleSides   `json:"cycles"`
	Naive       NaiveCycle   `json:"naive"`
	// Ships are in the order of their starts.
	Ships []ShipWork `json:"ships"`
}

// FinishScores are the errors of the twin's median finishing times, in hours.
type FinishScores struct {
	Errors
	// InBand is the share of the recorded times that lie in the twin's band, from P10 to P90.
	InBand Number `json:"in_band"`
	Naive  Errors `json:"naive"`
}

// NaiveCycle is all that the naive predictor knows: it gives every move the mean cycle.
type NaiveCycle struct {
	MeanCycleS Number `json:"mean_cycle_s"`
	// Ships counts those that the mean is from. They are the scored ones if InSample, and else the others.
	Ships    int  `json:"ships"`
	InSample bool `json:"in_sample"`
}

// CycleSides are the cycles of the twin, over all of its runs, and of the field.
type CycleSides struct {
	Twin  Cycles `json:"twin"`
	Field Cycles `json:"field"`
}

// Cycles describes the times from a crane's move to its next, where both are on one ship.
type Cycles struct {
	N     int    `json:"n"`
	MeanS Number `json:"mean_s"`
	P10S  Number `json:"p10_s"`
	P25S  Number `json:"p25_s"`
	P50S  Number `json:"p50_s"`
	P75S  Number `json:"p75_s"`
	P90S  Number `json:"p90_s"`
	// SameMinute is the share of the cycles that begin and end in one minute of the clock.
	SameMinute Number `json:"same_minute"`
	// LongStops is the share of their time that those longer than LongStop take.
	LongStops Number `json:"long_stops"`

	// Histogram has the share of the cycles in each step of BinS from zero. Its last has all the long stops.
	Histogram []float64 `json:"-"`
	BinS      float64   `json:"-"`
}

// A Finish is the work on a ship, or one crane's part of it.
type Finish struct {
	Name  string    `json:"name"`
	Moves int       `json:"moves"`
	Start time.Time `json:"start"`
	// The rest is in hours from Start to the last move. TwinH is the median of the runs.
	FieldH       Number `json:"field_h"`
	TwinH        Number `json:"twin_h"`
	TwinP10H     Number `json:"twin_p10_h"`
	TwinP90H     Number `json:"twin_p90_h"`
	NaiveH       Number `json:"naive_h"`
	PerCraneHour Rates  `json:"per_crane_hour"`
}

// ShipWork is the score of one ship.
type ShipWork struct {
	Finish
	Cranes []CraneWork `json:"cranes"`

	Progress []Progress `json:"-"`
}

// CraneWork is the score of one crane on one ship.
type CraneWork struct {
	Finish
	// MovesElsewhere counts its moves on other ships between its first and its last on this one.
	MovesElsewhere int `json:"moves_elsewhere"`
	// LateH is the median of how late the twin's crane began. It has been taken off the twin's times.
	LateH Number `json:"late_h"`
}

// Progress is how many of a ship's moves had been made some hours after its start.
type Progress struct {
	H       float64 `json:"h"`
	Field   float64 `json:"field"`
	Twin    float64 `json:"twin"`
	TwinP10 float64 `json:"p10"`
	TwinP90 float64 `json:"p90"`
}

// After gives the time some hours after the start, to the second. It is zero if they are unknown.
func (f *Finish) After(hours Number) time.Time {
	if !hours.Known() {
		return time.Time{}
	}
	return f.Start.Add(time.Duration(float64(hours) * float64(time.Hour)).Round(time.Second))
}

// WriteFinishes writes finishes.csv: a row for each ship, with no crane, and then one for each of its cranes.
func WriteFinishes(dir string, ships []ShipWork) error {
	type row struct {
		ship, crane string
		CraneWork
	}
	var rows []row
	for _, ship := range ships {
		rows = append(rows, row{ship.Name, "", CraneWork{Finish: ship.Finish, LateH: Unknown()}})
		for _, crane := range ship.Cranes {
			rows = append(rows, row{ship.Name, crane.Name, crane})
		}
	}
	return WriteCSV(filepath.Join(dir, FinishesFile), rows, func(r *row) []Cell {
		return []Cell{
			{"ship", r.ship}, {"crane", r.crane}, {"moves", r.Moves}, {"start", r.Start},
			{"field_finish", r.After(r.FieldH)}, {"twin_finish", r.After(r.TwinH)}, {"naive_finish", r.After(r.NaiveH)},
			{"field_h", r.FieldH}, {"twin_h", r.TwinH}, {"twin_p10_h", r.TwinP10H}, {"twin_p90_h", r.TwinP90H}, {"naive_h", r.NaiveH},
			{"twin_error_h", r.TwinH - r.FieldH}, {"naive_error_h", r.NaiveH - r.FieldH},
			{"field_per_crane_hour", r.PerCraneHour.Field}, {"twin_per_crane_hour", r.PerCraneHour.Twin},
			{"moves_elsewhere", numberIf(r.crane != "", float64(r.MovesElsewhere))}, {"late_h", r.LateH},
		}
	})
}
