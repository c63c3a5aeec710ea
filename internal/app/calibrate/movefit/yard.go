package movefit

import (
	"math"
	"slices"
)

// What the yard's times were taken from.
const (
	fromNothing  = "nothing"
	fromScenario = "scenario"
	fromTrips    = "trips"
	fromBothEnds = "both ends"
)

// Yard is the vehicles' way to the stack and back. Every drive between quay and stack is equally long.
type Yard struct {
	// From is "both ends" of the moves, the vehicles' "trips", the "scenario", whose own yard is kept, or "nothing".
	From   string  `json:"from"`
	DriveS float64 `json:"drive_s"`
	Spread float64 `json:"spread"`
	// StackCranes is 0, and so is their cycle, unless the history has their names and times.
	StackCranes int     `json:"stack_cranes"`
	StackCycleS float64 `json:"stack_cycle_s"`
}

// The twin's defaults, which stand for what no history shows.
const (
	transferS = 30.0
	speed     = 3.0
)

const mostSpread = 0.25

// layoutKeys are those by which a scenario describes a yard of its own.
var layoutKeys = []string{
	"truck.travel_file", "truck.apron_m", "truck.crane_spacing_m", "truck.stack_spacing_m", "truck.speed_m_per_s",
	"truck.stack_cranes", "truck.prepare", "truck.transfer", "truck.finish",
}

func (p *problem) isSet(key string) bool { return p.scenario.Document.Get(key) != nil }

// firstYard is the yard as the record shows it, before the twin has been tried.
func (p *problem) firstYard(fleet *Fleet) Yard {
	r := p.field
	switch {
	case p.isSet("truck.travel_file"), r.legs == nil && slices.ContainsFunc(layoutKeys, p.isSet):
		return Yard{From: fromScenario}
	case r.legs != nil:
		y := Yard{From: fromBothEnds, DriveS: max(1, r.leg()-transferS)}
		// Names that come only a few times each are slots, and not cranes.
		if stacks := len(countNames(p.moves, stackOf)); stacks > 0 && stacks <= min(mostStacks, len(r.stackGaps)/10) {
			y.StackCranes, y.StackCycleS = stacks, max(transferS, r.quickStackGap())
		}
		return y
	case fleet != nil:
		// The quick trips are those with the least queueing in them.
		return Yard{From: fromTrips, DriveS: max(1, (meanBetween(each(r.trips, trip.seconds), 0.05, 0.15)-transferS)/2)}
	}
	return Yard{From: fromNothing}
}

// leg is the usual time between the two ends of a move.
func (r *record) leg() float64 { return meanBetween(r.legs, 0.05, 0.75) }

// quickStackGap is the time between a stack crane's handovers when it has a queue.
func (r *record) quickStackGap() float64 { return meanBetween(r.stackGaps, 0, 0.3) }

// scatter is about the standard deviation of the logarithm of the legs.
func (r *record) scatter() float64 {
	return math.Log((meanBetween(r.legs, 0.5, 0.9)+1)/(meanBetween(r.legs, 0.1, 0.5)+1)) / 1.1
}

// correctYard moves the yard's times by a part of the difference between the field and the twin.
func (p *problem) correctYard(r *Result, twin *record, part float64) {
	y, bottleneck := &r.Yard, r.Fleet != nil && r.Fleet.Bottleneck
	toward := func(field, twin float64) float64 { return math.Pow(clamp((field+1)/(twin+1), 0.5, 2), part) }
	switch {
	case y.From == fromScenario || y.From == fromNothing:
		return
	case bottleneck: // the drive then sets the cranes' pace, which is what must be right
		// The less they wait, the more it must change to do so.
		gain := clamp(0.3/r.Fleet.WaitShare, 1, 3)
		y.DriveS *= math.Pow(toward(mean(secondsOf(p.working(p.field, ""))), mean(secondsOf(p.working(twin, "")))), gain)
	case y.From == fromBothEnds:
		y.DriveS *= toward(p.field.leg(), twin.leg())
	default:
		return
	}
	y.DriveS = clamp(y.DriveS, 1, 7200)
	// A crane of the twin waits for the one vehicle that it was given, so a wide spread holds it up as it would
	// not hold up a real one. The scatter of whole trips, which is mostly queueing, is not taken for a spread.
	if y.From == fromBothEnds {
		y.Spread = clamp(y.Spread+part*(p.field.scatter()-twin.scatter()), 0, mostSpread)
	}
	if y.StackCranes > 0 {
		y.StackCycleS = max(transferS, y.StackCycleS*toward(p.field.quickStackGap(), twin.quickStackGap()))
	}
}
