package results

import "time"

// CranesPlan is the plan.json of a crane allocation.
type CranesPlan struct {
	Plan
	// Time is discrete or continuous, and Minimised is tardiness or five-terms.
	Time      string `json:"time"`
	Minimised string `json:"minimised"`
	// From and To are the time planned, which repeats if it is Cyclic.
	From   time.Time `json:"from"`
	To     time.Time `json:"to"`
	Cyclic bool      `json:"cyclic"`
	// Pieces are the times at which the cutting heuristic started one.
	Pieces []time.Time `json:"pieces,omitempty"`
	Terms  *CraneTerms `json:"terms,omitempty"`
	// Warnings name the ships that would lie at the same place at once, because one is late.
	Warnings []string     `json:"warnings,omitempty"`
	Ships    []CranesShip `json:"ships"`
	Cranes   []CraneDuty  `json:"cranes"`
}

// CraneTerms are the measures of a crane allocation, before any weight.
type CraneTerms struct {
	// Tardiness is the greatest of the ships' lateness over the length of their window.
	Tardiness    float64 `json:"max_relative_tardiness"`
	EarlyPeriods float64 `json:"early_periods"`
	LatePeriods  float64 `json:"late_periods"`
	PeakCranes   int     `json:"peak_cranes"`
	TravelM      float64 `json:"travel_m"`
	// Changes counts the starts and stops of a crane on a ship, and Apart the periods of a working
	// crane beside an idle one. Both are absent in continuous time.
	Changes *int `json:"changes,omitempty"`
	Apart   *int `json:"apart,omitempty"`
}

// A CranesShip is a ship in a CranesPlan. Arrival and Due are its window, in whole periods.
type CranesShip struct {
	ID        string    `json:"id"`
	Name      string    `json:"name,omitempty"`
	PositionM float64   `json:"position_m"`
	LengthM   float64   `json:"length_m"`
	Arrival   time.Time `json:"arrival"`
	Due       time.Time `json:"due"`
	Departed  time.Time `json:"departed"`
	Tardiness float64   `json:"relative_tardiness"`
}

// A CraneDuty is all that one crane does, in order of time.
type CraneDuty struct {
	Crane  string       `json:"crane"`
	Spells []CraneSpell `json:"spells"`
}

// A CraneSpell is a time in which a crane stands at one place, and works the ship with an ID or none.
type CraneSpell struct {
	Start     time.Time `json:"start"`
	End       time.Time `json:"end"`
	PositionM float64   `json:"position_m"`
	Ship      string    `json:"ship,omitempty"`
}
