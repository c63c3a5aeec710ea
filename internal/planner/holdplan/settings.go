package holdplan

import (
	"cmp"
	"errors"
	"math"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
)

// PenaltyColumn is the column of the call log that holds a ship's own lateness penalty.
const PenaltyColumn = "late_penalty"

// Settings are the keys that the planner and the policy have in common.
type Settings struct {
	SectionM    float64       `key:"section_m" min:"1" doc:"the step between the positions that a ship may take; the cranes' gap by default"`
	Period      time.Duration `key:"period" doc:"the step between the times of a plan"`
	CraneCosts  []float64     `key:"crane_costs" min:"0" max:"1e6" doc:"an hour's work of each crane, in ship-hours; cost.crane_hour over cost.ship_hour by default"`
	LatePenalty float64       `key:"late_penalty" min:"0" max:"1e6" doc:"the ship-hours that an hour past its due time costs, for a ship with no late_penalty of its own"`
	Lateness    string        `key:"lateness" oneof:"late-only,signed" doc:"whether leaving early earns the penalty as a reward: late-only or signed"`
}

// Defaults are the settings that a scenario leaves out.
var Defaults = Settings{Period: time.Hour, LatePenalty: 1, Lateness: "late-only"}

const (
	// plainSectionM is the section where the cranes need no gap: about two bays of containers.
	plainSectionM = 25
	mostSections  = 2000
	mostPenalty   = 1e6
)

// Terminal states a problem with no ships and no origin yet. The keys of its mistakes are relative
// to the table of the settings.
func (s Settings) Terminal(v *quay.View, common *pb.Common) (*Problem, error) {
	if len(v.Berths) != 1 || !v.Berths[0].Continuous || v.Rail == nil || v.Rail.ByContainer {
		return nil, mistake.In("use", `holds needs a continuous quay and cranes on a rail; set berth.use = "continuous" and crane.use = "rail"`)
	}
	p := &Problem{
		QuayM: v.Berths[0].LengthM, ShipGapM: v.Berths[0].GapM, CraneGapM: v.Rail.GapM, Period: s.Period, Signed: s.Lateness == "signed",
	}
	p.SectionM = cmp.Or(s.SectionM, max(cmp.Or(p.CraneGapM, plainSectionM), math.Ceil(p.QuayM/mostSections)))
	var mistakes []error
	if p.QuayM/p.SectionM > mostSections {
		mistakes = append(mistakes, mistake.In("section_m", "is %g, which cuts the quay into more than %d sections", p.SectionM, mostSections))
	}
	if s.Period < time.Minute || s.Period > 24*time.Hour {
		mistakes = append(mistakes, mistake.In("period", "is %v, and must be from a minute to a day", s.Period))
	}
	if len(s.CraneCosts) > 0 && len(s.CraneCosts) != len(v.Rail.Names) {
		mistakes = append(mistakes, mistake.In("crane_costs", "has %d costs, and there are %d cranes", len(s.CraneCosts), len(v.Rail.Names)))
	}
	for q, name := range v.Rail.Names {
		p.Cranes = append(p.Cranes, Crane{Name: name})
		if q < len(s.CraneCosts) {
			p.Cranes[q].Cost = s.CraneCosts[q]
		} else if common.GetShipHourCost() > 0 {
			p.Cranes[q].Cost = common.GetCraneHourCost() / common.GetShipHourCost()
		}
	}
	return p, errors.Join(mistakes...)
}

// Check reports what keeps a ship from being planned at a terminal.
func (s Settings) Check(terminal *Problem, ship *quay.Ship, berth *quay.Berth) error {
	name := quay.Label(ship.Call)
	if text, isText := ship.Texts[PenaltyColumn]; isText {
		return mistake.In("use", "holds needs numbers in the column %s, and %s has %q", PenaltyColumn, name, text)
	}
	if penalty := ship.Numbers[PenaltyColumn]; penalty < 0 || penalty > mostPenalty {
		return mistake.In("use", "holds needs a %s from 0 to a million, and %s has %g", PenaltyColumn, name, penalty)
	}
	if len(ship.Holds) == 0 && ship.Load > 0 {
		return mistake.In("use", `holds needs the load of each hold, and %s has none; give it a column holds, such as "300 0 450"`, name)
	}
	if _, rates := ship.Terms(berth); len(rates) == 0 {
		return mistake.In("use", "holds needs a ship's rates at the quay, and the models give none for %s", name)
	}
	if planned := s.Ship(terminal, ship, berth, terminal.Origin); terminal.places(&planned) == nil {
		return mistake.In("use", "holds finds no position at which the cranes reach every hold of %s", name)
	}
	return nil
}

// Ship states a call that has passed Check, with the load that it has left. Times are rounded up
// to whole periods.
func (s Settings) Ship(p *Problem, ship *quay.Ship, berth *quay.Berth, arrival time.Time) Ship {
	option, _ := ship.Terms(berth)
	planned := Ship{
		ID: ship.Id, Name: ship.Name, Arrival: p.Periods(arrival), LengthM: ship.LengthM, MaxCranes: ship.MaxCranes,
		Mooring: p.Whole(time.Duration(option.Mooring)), Unmooring: p.Whole(time.Duration(option.Unmooring)),
		Holds: make([]Hold, len(ship.HoldsLeft)),
	}
	if ship.Due != nil {
		planned.Due, planned.Penalty = p.Periods(core.Time(*ship.Due).In(time.UTC)), s.LatePenalty
		if own, given := ship.Numbers[PenaltyColumn]; given {
			planned.Penalty = own
		}
	}
	for k, load := range ship.HoldsLeft {
		for q := 0; q < len(p.Cranes) && load > 0; q++ {
			planned.Holds[k] = append(planned.Holds[k], max(1, p.Whole(WorkTime(ship, berth, k, q))))
		}
	}
	return planned
}

// Whole rounds a time up to whole periods.
func (p *Problem) Whole(d time.Duration) int { return max(0, roundUp(float64(d)/float64(p.Period))) }

// WorkTime is how long a crane needs for what is left in a hold. Where cranes hinder each other,
// it is the longest that it may need.
func WorkTime(ship *quay.Ship, berth *quay.Berth, hold, crane int) time.Duration {
	_, rates := ship.Terms(berth)
	slowest := math.Inf(1)
	for extra, perHour := range rates {
		slowest = min(slowest, perHour/float64(ship.MinCranes+extra))
	}
	if crane < len(ship.CraneFactors) {
		slowest *= ship.CraneFactors[crane]
	}
	return core.Hours(ship.HoldsLeft[hold] / slowest)
}
