package validate

import (
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A timeline has a time for each move of a history, in Unix seconds, at the move's number less one.
// The field, the naive predictor and each run of the twin have one, and all are measured by the same code.
type timeline []float64

func unixSeconds(t time.Time) float64 { return float64(t.Unix()) + float64(t.Nanosecond())/1e9 }

// A visit is one crane's work on one ship. Its moves are places in a timeline, in the crane's order.
// A crane's moves are numbered in a row, so a place that is skipped is a move on another ship.
type visit struct {
	ship, crane string
	start       time.Time
	moves       []int
}

// visitsOf groups moves, which are in order of time, so the visits are in order of their starts.
func visitsOf(moves []scenario.RecordedMove) (visits []*visit) {
	known := map[[2]string]*visit{}
	for _, move := range moves {
		key := [2]string{move.Ship, move.Crane}
		if known[key] == nil {
			known[key] = &visit{ship: move.Ship, crane: move.Crane, start: move.AtQuay}
			visits = append(visits, known[key])
		}
		known[key].moves = append(known[key].moves, move.Number-1)
	}
	return visits
}

// byShip groups visits by ship, in the order of the ships' starts and of the cranes' names.
func byShip(visits []*visit) (ships [][]*visit) {
	place := map[string]int{}
	for _, v := range visits {
		if _, seen := place[v.ship]; !seen {
			place[v.ship], ships = len(ships), append(ships, nil)
		}
		ships[place[v.ship]] = append(ships[place[v.ship]], v)
	}
	for _, ship := range ships {
		slices.SortFunc(ship, func(a, b *visit) int { return table.CompareNames(a.crane, b.crane) })
	}
	return ships
}

func startOf(visits []*visit) time.Time {
	return slices.MinFunc(visits, func(a, b *visit) int { return a.start.Compare(b.start) }).start
}

// of gives the times of the visits' moves, sorted.
func (t timeline) of(visits ...*visit) (times []float64) {
	for _, v := range visits {
		for _, move := range v.moves {
			times = append(times, t[move])
		}
	}
	slices.Sort(times)
	return times
}

// A grossRate adds up moves per crane-hour. A crane's time on a ship runs from its first move there to
// its last, with every stop. The first move only starts that clock, so it is not counted.
type grossRate struct{ moves, seconds float64 }

// add takes the times of one crane's moves on one ship.
func (r *grossRate) add(times []float64) {
	r.moves, r.seconds = r.moves+float64(len(times)-1), r.seconds+slices.Max(times)-slices.Min(times)
}

func (r *grossRate) perHour() results.Number {
	if r.seconds == 0 {
		return results.Unknown()
	}
	return results.Number(r.moves / r.seconds * 3600)
}

// rateOf is the gross rate of visits, over all of the timelines together.
func rateOf(visits []*visit, timelines ...timeline) results.Number {
	var rate grossRate
	for _, t := range timelines {
		for _, v := range visits {
			rate.add(t.of(v))
		}
	}
	return rate.perHour()
}

// fieldTimeline gives the recorded times and their resolution: the longest usual step, up to a
// minute, of which all are multiples.
func fieldTimeline(moves []scenario.RecordedMove) (field timeline, resolution time.Duration) {
	field = make(timeline, len(moves))
	steps := []time.Duration{time.Minute, 30 * time.Second, 10 * time.Second, time.Second, time.Millisecond}
	for _, move := range moves {
		field[move.Number-1] = unixSeconds(move.AtQuay)
		for len(steps) > 1 && !move.AtQuay.Truncate(steps[0]).Equal(move.AtQuay) {
			steps = steps[1:]
		}
	}
	return field, steps[0]
}

// fromStarts moves a run's times so that each crane starts on each ship when it did, and rounds them.
//
// The twin never starts early, but its crane may still be busy with an earlier ship, which need not even be
// a scored one. That lateness is taken off the crane's moves up to its next start, so no ship answers for another's error.
func (t timeline) fromStarts(all []*visit, resolution time.Duration) timeline {
	starts := map[int]float64{}
	for _, v := range all {
		starts[v.moves[0]] = unixSeconds(v.start)
	}
	moved, step := make(timeline, len(t)), resolution.Seconds()
	var recorded, own float64
	for i, at := range t {
		if start, isStart := starts[i]; isStart {
			recorded, own = start, at
		}
		moved[i] = recorded + math.Round((at-own)/step)*step
	}
	return moved
}

// naiveTimeline has each crane make a move in every mean cycle from its start on a ship. Moves on
// another ship in between take their cycle too.
func naiveTimeline(moves int, visits []*visit, meanCycle float64) timeline {
	naive := make(timeline, moves)
	for _, v := range visits {
		for _, move := range v.moves {
			if naive[move] = unixSeconds(v.start); move > v.moves[0] { // an unknown mean spoils only what needs it
				naive[move] += float64(move-v.moves[0]) * meanCycle
			}
		}
	}
	return naive
}
