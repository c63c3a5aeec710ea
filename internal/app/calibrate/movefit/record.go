package movefit

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// A gap is the time from one handover of a crane to its next on the same ship. Times are in seconds.
type gap struct {
	crane   string
	seconds float64
	// headStart is how long the vehicle had been away from the quay when the gap began, or NaN if that
	// is unknown. The longer it is, the surer that the vehicle was back before the crane needed it.
	headStart float64
}

// A trip is the time from one handover of a vehicle at the quay to its next.
type trip struct {
	from, to  time.Time
	sameCrane bool
}

func (t trip) seconds() float64 { return t.to.Sub(t.from).Seconds() }

// A record is what the fit reads from a history, be that the terminal's or one that the twin has made.
type record struct {
	gaps []gap
	// trips leave out those that were so short that the vehicle only took a second container, which
	// are counted in shared, and so long that it was off duty.
	trips  []trip
	shared int
	// legs are the times from the quay to the stack, or if nothing was discharged those the other way.
	legs []float64
	// stackGaps are the times from one handover of a stack crane to its next.
	stackGaps []float64
	// Only the twin knows how many stops there were, and how much of the gaps that look like stops was waiting for a vehicle.
	stops, waitInStops float64
}

// read takes moves in order of time.
func read(moves []scenario.RecordedMove) *record {
	r := &record{}
	var trips []trip
	ofCrane, ofVehicle := map[string]*scenario.RecordedMove{}, map[string]*scenario.RecordedMove{}
	for i := range moves {
		move := &moves[i]
		before, left := ofCrane[move.Crane], ofVehicle[move.Vehicle]
		if left != nil {
			trips = append(trips, trip{left.AtQuay, move.AtQuay, left.Crane == move.Crane})
		}
		if before != nil && before.Ship == move.Ship {
			g := gap{move.Crane, move.AtQuay.Sub(before.AtQuay).Seconds(), math.NaN()}
			if left != nil {
				g.headStart = before.AtQuay.Sub(left.AtQuay).Seconds()
			}
			r.gaps = append(r.gaps, g)
		}
		if ofCrane[move.Crane] = move; move.Vehicle != "" {
			ofVehicle[move.Vehicle] = move
		}
	}
	r.keepWorking(trips)
	r.readStacks(moves)
	return r
}

func (r *record) keepWorking(trips []trip) {
	usual := quantile(each(trips, trip.seconds), 0.5)
	for _, t := range trips {
		if t.seconds() <= usual/4 {
			r.shared++
		} else if t.seconds() <= 3*usual {
			r.trips = append(r.trips, t)
		}
	}
	for i, g := range r.gaps {
		if g.headStart+g.seconds <= usual/4 {
			r.gaps[i].headStart = math.NaN()
		}
	}
}

func (r *record) readStacks(moves []scenario.RecordedMove) {
	var loaded []float64
	byStack := map[string][]time.Time{}
	for _, move := range moves {
		if move.AtStack.IsZero() {
			continue
		}
		if leg := move.AtStack.Sub(move.AtQuay).Seconds(); move.Loading && leg <= 0 {
			loaded = append(loaded, -leg)
		} else if !move.Loading && leg >= 0 {
			r.legs = append(r.legs, leg)
		}
		if move.Stack != "" {
			byStack[move.Stack] = append(byStack[move.Stack], move.AtStack)
		}
	}
	if len(r.legs) < fewestMoves {
		r.legs = loaded
	}
	if len(r.legs) < fewestMoves {
		r.legs = nil
	}
	for _, times := range byStack {
		slices.SortFunc(times, time.Time.Compare)
		for i := 1; i < len(times); i++ {
			r.stackGaps = append(r.stackGaps, times[i].Sub(times[i-1]).Seconds())
		}
	}
}

// add pools another history with this one.
func (r *record) add(other *record) {
	r.gaps, r.trips, r.shared = append(r.gaps, other.gaps...), append(r.trips, other.trips...), r.shared+other.shared
	r.legs, r.stackGaps = append(r.legs, other.legs...), append(r.stackGaps, other.stackGaps...)
	r.stops, r.waitInStops = r.stops+other.stops, r.waitInStops+other.waitInStops
}

// resolutionOf is the step to which every time at the quay has been rounded, or 0.
func resolutionOf(moves []scenario.RecordedMove) time.Duration {
	for _, seconds := range []time.Duration{3600, 900, 600, 300, 120, 60, 30, 15, 10, 5, 1} {
		step := seconds * time.Second
		if !slices.ContainsFunc(moves, func(m scenario.RecordedMove) bool { return m.AtQuay.Sub(moves[0].AtQuay)%step != 0 }) {
			return step
		}
	}
	return 0
}

// rounded gives a copy whose times are cut to a step, as a terminal's system cuts them.
func rounded(moves []scenario.RecordedMove, step time.Duration) []scenario.RecordedMove {
	moves = slices.Clone(moves)
	for i := range moves {
		moves[i].AtQuay, moves[i].AtStack = moves[i].AtQuay.Truncate(step), moves[i].AtStack.Truncate(step)
	}
	return moves
}

// withVehicleBack keeps the third of the gaps whose vehicle had the longest head start. The choice does
// not look at the gap itself, which would favour long cycles.
func withVehicleBack(gaps []gap) []gap {
	gaps = those(gaps, func(g gap) bool { return !math.IsNaN(g.headStart) })
	least := quantile(each(gaps, func(g gap) float64 { return g.headStart }), 2.0/3)
	return those(gaps, func(g gap) bool { return g.headStart >= least })
}

func secondsOf(gaps []gap) []float64 { return each(gaps, func(g gap) float64 { return g.seconds }) }

func each[T any](items []T, value func(T) float64) []float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = value(item)
	}
	return values
}

func those[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// quantile and the means below are 0 where there are no values.
func quantile(values []float64, p float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return stat.Quantile(p, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}

func mean(values []float64) float64 { return meanBetween(values, 0, 1) }

// meanBetween is the mean of the values between two quantiles. Unlike a quantile, it moves smoothly when times are rounded.
func meanBetween(values []float64, low, high float64) float64 {
	n := float64(len(values))
	part := slices.Sorted(slices.Values(values))[int(low*n):int(math.Ceil(high*n))]
	sum := 0.0
	for _, value := range part {
		sum += value
	}
	return sum / float64(cmp.Or(len(part), 1))
}

func clamp(value, least, most float64) float64 { return min(max(value, least), most) }
