package validate

import (
	"math"
	"slices"
	"sort"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A phase gives the part of a call's time in port during which it is counted.
type phase func(*results.Call) (from, to time.Time)

func waiting(c *results.Call) (from, to time.Time)   { return c.Arrival, c.Berthed }
func alongside(c *results.Call) (from, to time.Time) { return c.Berthed, c.Departed }

// compareCounts compares how many ships are in a phase. A call whose phase one side does not know
// is left out of both, or a gap in the log would count against the twin.
func compareCounts(pairs []results.Pair, in phase, start, end time.Time) results.Trajectory {
	var twin, field []results.Step
	for _, p := range pairs {
		twinFrom, twinTo := in(&p.Twin)
		fieldFrom, fieldTo := in(&p.Field)
		if !slices.ContainsFunc([]time.Time{twinFrom, twinTo, fieldFrom, fieldTo}, time.Time.IsZero) {
			twin = append(twin, results.Step{At: twinFrom, Value: +1}, results.Step{At: twinTo, Value: -1})
			field = append(field, results.Step{At: fieldFrom, Value: +1}, results.Step{At: fieldTo, Value: -1})
		}
	}
	if len(field) == 0 {
		return Compare(nil, nil, start, end)
	}
	return Compare(runningTotal(twin), runningTotal(field), start, end)
}

// runningTotal turns changes into steps, which start from zero at the beginning of time.
func runningTotal(changes []results.Step) []results.Step {
	slices.SortFunc(changes, byTime)
	steps := []results.Step{{}}
	for _, change := range changes {
		if last := steps[len(steps)-1]; !last.At.Equal(change.At) {
			steps = append(steps, results.Step{At: change.At, Value: last.Value})
		}
		steps[len(steps)-1].Value += change.Value
	}
	return steps
}

func byTime(a, b results.Step) int { return a.At.Compare(b.At) }

// Compare integrates the difference of two series of steps, each in order of time, from start to
// end. It leaves out the time before both have begun.
func Compare(twin, field []results.Step, start, end time.Time) results.Trajectory {
	none := results.Unknown()
	t := results.Trajectory{MAE: none, RMSE: none, Bias: none, Max: none, TwinMean: none, FieldMean: none}
	if len(twin) == 0 || len(field) == 0 {
		return t
	}
	if start = times.Latest(start, twin[0].At, field[0].At); !start.Before(end) {
		return t
	}
	t.Twin, t.Field, t.Hours = clip(twin, start, end), clip(field, start, end), end.Sub(start).Hours()
	var twinMean, fieldMean, absolute, squares, largest float64
	twin, field = t.Twin, t.Field
	for now := start; now.Before(end); {
		next := times.Earliest(twin[1].At, field[1].At)
		share, off := next.Sub(now).Hours()/t.Hours, twin[0].Value-field[0].Value
		twinMean, fieldMean = twinMean+share*twin[0].Value, fieldMean+share*field[0].Value
		absolute, squares, largest = absolute+share*math.Abs(off), squares+share*off*off, max(largest, math.Abs(off))
		now, twin, field = next, since(twin, next), since(field, next)
	}
	t.MAE, t.RMSE, t.Max = results.Number(absolute), results.Number(math.Sqrt(squares)), results.Number(largest)
	t.TwinMean, t.FieldMean, t.Bias = results.Number(twinMean), results.Number(fieldMean), results.Number(twinMean-fieldMean)
	return t
}

// since drops the steps that no longer hold at now.
func since(steps []results.Step, now time.Time) []results.Step {
	for len(steps) > 1 && !steps[1].At.After(now) {
		steps = steps[1:]
	}
	return steps
}

// clip gives the steps between two times, with one at each of them.
func clip(steps []results.Step, start, end time.Time) []results.Step {
	steps = since(steps, start)
	steps = slices.Clone(steps[:sort.Search(len(steps), func(i int) bool { return !steps[i].At.Before(end) })])
	steps[0].At = start
	return append(steps, results.Step{At: end, Value: steps[len(steps)-1].Value})
}
