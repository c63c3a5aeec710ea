package results

import (
	"encoding/csv"
	"io"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

// PositionsFile holds the positions of a plan as preferred positions, to be joined to other calls.
const PositionsFile = "positions.csv"

// PositionsPlan is the plan.json of the planner positions.
type PositionsPlan struct {
	Plan
	QuayM float64 `json:"quay_m"`
	GapM  float64 `json:"gap_m"`
	// CycleH is zero where the plan does not repeat. LeftOut counts the calls after the first cycle.
	CycleH      float64 `json:"cycle_h,omitempty"`
	LeftOut     int     `json:"left_out,omitempty"`
	Utilisation float64 `json:"utilisation"`
	// Transshipment is the part of the objective that is in no ship's own cost.
	Transshipment float64 `json:"transshipment,omitempty"`
	// Ships are in the order of the calls, and are listed even where there is no plan.
	Ships    []Placing     `json:"ships"`
	Conflict *QuayConflict `json:"conflict,omitempty"`
}

// A Placing is a ship in a PositionsPlan.
type Placing struct {
	ID      string    `json:"id"`
	Name    string    `json:"name,omitempty"`
	Service string    `json:"service,omitempty"`
	From    time.Time `json:"from"`
	To      time.Time `json:"to"`
	LengthM float64   `json:"length_m"`
	// PositionM and Cost are unknown where there is no plan.
	PositionM  Number   `json:"position_m"`
	Cost       Number   `json:"cost"`
	PreferredM *float64 `json:"preferred_m,omitempty"`
	Fixed      bool     `json:"fixed,omitempty"`
}

// A QuayConflict says why the ships of a PositionsPlan do not fit.
type QuayConflict struct {
	// Ships are the ids of some that cannot all lie at the quay. If Minimal, it is proven that they
	// could without any one of them.
	Ships   []string `json:"ships"`
	Minimal bool     `json:"minimal"`
	// QuayM is a length on which all the ships fit, if one was found. If Shortest, it is proven that a
	// metre less would not do or, where there is none, that no length would.
	QuayM    float64 `json:"quay_m,omitempty"`
	Shortest bool    `json:"shortest"`
}

// WritePositions writes PositionsFile.
func (p *PositionsPlan) WritePositions(w io.Writer) error {
	rows := [][]string{{"id", "name", "service", "preferred_m"}}
	for _, ship := range p.Ships {
		rows = append(rows, []string{
			table.SafeText(ship.ID), table.SafeText(ship.Name), table.SafeText(ship.Service), table.NumberText(float64(ship.PositionM)),
		})
	}
	return csv.NewWriter(w).WriteAll(rows)
}
