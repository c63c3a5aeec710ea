// Package validate scores a twin against what a terminal has recorded.
//
// Score and Compare are pure functions. Scenario runs the twin and writes their results to a run
// folder. docs/reference/validation.md is the reference.
package validate

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// worstCalls is how many of the largest misses are named.
const worstCalls = 10

// The times of a call that are scored.
var (
	stay      results.Measure = (*results.Call).Stay
	wait      results.Measure = (*results.Call).Wait
	departure results.Measure = (*results.Call).Turnaround
)

// A Window chooses calls by arrival: from From on, and before Until. A zero time leaves that end open.
type Window struct{ From, Until time.Time }

func (w Window) holds(arrival time.Time) bool {
	return !arrival.Before(w.From) && (w.Until.IsZero() || arrival.Before(w.Until))
}

// Score compares the twin's calls with the field's calls of the same id that arrive in the window.
// Calls before the window teach the naive predictors. A time that either side lacks is not scored.
func Score(twin []results.Call, field []calllog.Call, window Window) *results.Validation {
	v := &results.Validation{
		Format: results.Format, From: window.From, Until: window.Until, CallsInLog: len(field),
		Verdict: results.NoTolerances, Incomplete: []results.Finding{}, Contradictions: []results.Finding{},
	}
	all := pair(twin, field)
	var earlier []results.Pair
	shifted := map[string]bool{}
	for _, c := range field {
		shifted[c.ID] = c.Shifted
	}
	for _, p := range all {
		if shifted[p.Field.ID] { // the twin berths a ship once, so neither its stay nor its departure compares
			p.Field.Departed = time.Time{}
		}
		switch arrival := p.Field.Arrival; {
		case arrival.Before(window.From):
			earlier = append(earlier, p)
		case window.holds(arrival):
			admit(v, p, shifted[p.Field.ID])
		}
	}
	v.Stay = results.Quantity{Errors: errorsOf(v.Pairs, stay), Distribution: distributionOf(v.Pairs, stay)}
	v.Wait = results.Quantity{Errors: errorsOf(v.Pairs, wait), Distribution: distributionOf(v.Pairs, wait)}
	v.Departure = results.Quantity{Errors: errorsOf(v.Pairs, departure)}
	v.Position = positionErrors(v.Pairs)
	v.Stay.Naive, v.Wait.Naive, v.Departure.Naive = scoreNaive(earlier, v.Pairs)
	v.Stay.Plan, v.Wait.Plan, v.Departure.Plan = scorePlan(v.Pairs, field, stay), scorePlan(v.Pairs, field, wait), scorePlan(v.Pairs, field, departure)

	v.Start, v.End = period(v.Pairs, window)
	v.Occupancy = compareCounts(all, alongside, v.Start, v.End)
	v.Queue = compareCounts(all, waiting, v.Start, v.End)

	v.ByBerth = groups(v.Pairs, func(c *results.Call) string { return c.Berth })
	v.ByService = groups(v.Pairs, func(c *results.Call) string { return c.Service })
	v.ByMonth = groups(v.Pairs, func(c *results.Call) string { return c.Arrival.Format("2006-01") })
	v.Worst = worst(v.Pairs)
	return v
}

// pair gives a pair for each call of the field, in order of arrival.
func pair(twin []results.Call, field []calllog.Call) []results.Pair {
	played := make(map[string]results.Call, len(twin))
	for _, c := range twin {
		played[c.ID] = c
	}
	pairs := make([]results.Pair, len(field))
	for i, c := range field {
		pairs[i] = results.Pair{Line: c.Line, Twin: played[c.ID], Field: results.Call{
			ID: c.ID, Name: c.Name, Service: c.Service, Berth: c.Berth, Load: c.Load, Length: c.Length, Position: c.Position,
			Arrival: c.Arrival, Berthed: c.Berthed, Departed: c.Departed,
		}}
	}
	slices.SortStableFunc(pairs, func(a, b results.Pair) int { return a.Field.Arrival.Compare(b.Field.Arrival) })
	return pairs
}

// admit counts a call of the window, and scores it on whatever times were recorded.
func admit(v *results.Validation, p results.Pair, shifted bool) {
	v.Calls++
	berthed, departed := !p.Field.Berthed.IsZero(), !p.Field.Departed.IsZero()
	if berthed || departed {
		v.Pairs = append(v.Pairs, p)
	}
	var lack string
	switch {
	case berthed && departed:
		return
	case berthed && shifted:
		lack = "shifted berth, so only its wait is scored"
	case berthed:
		lack = "has no recorded departure, so only its wait is scored"
	case departed:
		lack = "has no recorded berthing, so only its departure is scored"
	default:
		lack = "has no recorded berthing or departure, and is not scored"
	}
	v.Incomplete = append(v.Incomplete, results.Finding{
		Kind: "missing_time", ID: p.Field.ID, Line: p.Line, Text: shipName(p.Field.ID, p.Field.Name) + " " + lack,
	})
}

func shipName(id, name string) string { return cmp.Or(name, "call "+id) }

// period runs from the first scored arrival to the last departure on either side, or the window's end.
func period(pairs []results.Pair, window Window) (start, end time.Time) {
	if len(pairs) == 0 {
		return start, end
	}
	start = pairs[0].Field.Arrival
	for _, p := range pairs {
		end = times.Latest(end, p.Field.Berthed, p.Field.Departed, p.Twin.Departed)
	}
	if !window.Until.IsZero() {
		end = times.Earliest(end, window.Until)
	}
	return start, end
}

func groups(pairs []results.Pair, nameOf func(field *results.Call) string) []results.Group {
	members := map[string][]results.Pair{}
	for _, p := range pairs {
		name := nameOf(&p.Field)
		members[name] = append(members[name], p)
	}
	all := []results.Group{}
	for _, name := range slices.Sorted(maps.Keys(members)) {
		group := members[name]
		all = append(all, results.Group{
			Name: name, Calls: len(group),
			Stay: errorsOf(group, stay), Wait: errorsOf(group, wait), Departure: errorsOf(group, departure),
		})
	}
	return all
}

// worst ranks calls by the largest of their three errors.
func worst(pairs []results.Pair) []results.Miss {
	size := func(p *results.Pair) (largest float64) {
		for _, measure := range []results.Measure{stay, wait, departure} {
			if off := p.Off(measure); off.Known() {
				largest = max(largest, math.Abs(float64(off)))
			}
		}
		return largest
	}
	ranked := slices.DeleteFunc(slices.Clone(pairs), func(p results.Pair) bool { return size(&p) == 0 })
	slices.SortStableFunc(ranked, func(a, b results.Pair) int { return cmp.Compare(size(&b), size(&a)) })
	misses := []results.Miss{}
	for _, p := range ranked[:min(len(ranked), worstCalls)] {
		c := p.Field
		misses = append(misses, results.Miss{
			ID: c.ID, Name: c.Name, Service: c.Service, Line: p.Line, Arrival: c.Arrival, Load: c.Load,
			TwinStay: p.Twin.Stay(), FieldStay: c.Stay(), WaitError: p.Off(wait), DepartureError: p.Off(departure),
		})
	}
	return misses
}
