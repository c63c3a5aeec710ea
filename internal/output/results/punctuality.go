package results

import (
	"path/filepath"
	"time"
)

// The files that a study adds to its folder where the calls have a berth plan.
const (
	PunctualityFile = "punctuality.csv"
	KnockOnsFile    = "knock_ons.csv"
)

// OnTime is how long after its planned time a berthing or a departure still counts as on time.
const OnTime = 30 * time.Minute

// A PlannedCall is a call with a planned time.
type PlannedCall struct {
	ID        string    `json:"id"`
	Name      string    `json:"name,omitempty"`
	Berthing  time.Time `json:"planned_berthing,omitzero"`
	Departure time.Time `json:"planned_departure,omitzero"`
}

// A Lateness is how far one run was behind the plan for one call, in hours. It is negative for a call that was ahead.
type Lateness struct {
	PlannedCall
	BerthingH  Number `json:"berthing_h"`
	DepartureH Number `json:"departure_h"`
	// HeldUpBy has at most one call for each way in which a delay spreads.
	HeldUpBy []HoldUp `json:"held_up_by,omitempty"`
}

// A delay spreads through a berth, which makes another call berth late, or through the cranes, which makes it leave late.
const (
	ThroughBerth  = "berth"
	ThroughCranes = "cranes"
)

// A HoldUp is the part of a call's delay that is put down to another call.
type HoldUp struct {
	ID      string  `json:"id"`
	Name    string  `json:"name,omitempty"`
	Through string  `json:"through"`
	Hours   float64 `json:"hours"`
}

// Punctuality is how well a berth plan held over the replications of a variant.
type Punctuality struct {
	Calls []CallChances `json:"calls"`
	// KnockOns have the largest mean delay first.
	KnockOns []KnockOn `json:"knock_ons"`
}

// CallChances are a call's chances of keeping its planned times.
type CallChances struct {
	PlannedCall
	Berths Chance `json:"berths"`
	Leaves Chance `json:"leaves"`
}

// A Chance is the share of the replications that were on time, with the mean and the 90th percentile of the delay.
type Chance struct {
	OnTime Number `json:"on_time"`
	MeanH  Number `json:"delay_h_mean"`
	P90H   Number `json:"delay_h_p90"`
}

// A KnockOn says in what share of the replications one call made another late, and by how much when it did.
type KnockOn struct {
	From     string  `json:"from"`
	FromName string  `json:"from_name,omitempty"`
	To       string  `json:"to"`
	ToName   string  `json:"to_name,omitempty"`
	Through  string  `json:"through"`
	Chance   float64 `json:"chance"`
	MeanH    float64 `json:"delay_h_mean"`
}

// WritePunctuality writes a study's two tables on its berth plan, if it has one.
func WritePunctuality(dir string, c *Comparison) error {
	type callRow struct {
		Variant
		CallChances
	}
	type knockOnRow struct {
		Variant
		KnockOn
	}
	var calls []callRow
	var knockOns []knockOnRow
	for _, r := range c.Results {
		if r.Punctuality == nil {
			continue
		}
		for _, call := range r.Punctuality.Calls {
			calls = append(calls, callRow{r.Variant, call})
		}
		for _, k := range r.Punctuality.KnockOns {
			knockOns = append(knockOns, knockOnRow{r.Variant, k})
		}
	}
	if len(calls) == 0 {
		return nil
	}
	if err := WriteCSV(filepath.Join(dir, PunctualityFile), calls, func(r *callRow) []Cell {
		return []Cell{
			{"policy", r.Policy}, {"setting", r.Setting}, {"id", r.ID}, {"name", r.Name}, {"planned_berthing", r.Berthing}, {"planned_departure", r.Departure},
			{"berths_on_time", r.Berths.OnTime}, {"berthing_delay_h_mean", r.Berths.MeanH}, {"berthing_delay_h_p90", r.Berths.P90H},
			{"leaves_on_time", r.Leaves.OnTime}, {"departure_delay_h_mean", r.Leaves.MeanH}, {"departure_delay_h_p90", r.Leaves.P90H},
		}
	}); err != nil {
		return err
	}
	return WriteCSV(filepath.Join(dir, KnockOnsFile), knockOns, func(r *knockOnRow) []Cell {
		return []Cell{
			{"policy", r.Policy}, {"setting", r.Setting}, {"from_id", r.From}, {"from_name", r.FromName}, {"to_id", r.To}, {"to_name", r.ToName},
			{"through", r.Through}, {"chance", r.Chance}, {"delay_h_mean", r.MeanH},
		}
	})
}
