package validate

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A record is the calls that have reached some step, in the order in which they did.
type record struct {
	calls []results.Call
	at    func(*results.Call) time.Time
}

func recordOf(pairs []results.Pair, measure results.Measure, at func(*results.Call) time.Time) record {
	r := record{lessonFor(measure, nil, pairs).calls, at}
	slices.SortStableFunc(r.calls, func(a, b results.Call) int { return at(&a).Compare(at(&b)) })
	return r
}

// last gives up to n of the latest calls before a time.
func (r record) last(n int, before time.Time) []results.Call {
	end := sort.Search(len(r.calls), func(i int) bool { return !r.at(&r.calls[i]).Before(before) })
	return r.calls[max(0, end-n):end]
}

// queuesMet counts for each call the other ships that were waiting when it arrived. pairs are in order of arrival.
func queuesMet(pairs []results.Pair) map[string]float64 {
	queues := map[string]float64{}
	var leaves []time.Time // when each ship at anchor leaves it
	for _, p := range pairs {
		c := p.Field
		leaves = slices.DeleteFunc(leaves, func(t time.Time) bool { return t.Before(c.Arrival) })
		queues[c.ID], leaves = float64(len(leaves)), append(leaves, cmp.Or(c.Berthed, c.Arrival))
	}
	return queues
}

// runningPredictors learn as the log goes on: those of waits and departures from what was known at a
// ship's arrival, and those of stays from what was known at its berthing. With nothing to learn from, they say 0.
func runningPredictors(all []results.Pair) (waits, stays, departures []predictor) {
	const waitsInLine, staysInLine = 200, 50
	berthed := recordOf(all, wait, func(c *results.Call) time.Time { return c.Berthed })
	departed := recordOf(all, stay, func(c *results.Call) time.Time { return c.Departed })
	queues := queuesMet(all)
	queue := func(c *results.Call) float64 { return queues[c.ID] }
	median := func(calls []results.Call, measure results.Measure) float64 {
		if len(calls) == 0 {
			return 0
		}
		return constant(calls, measure)(nil)
	}
	onLine := func(c *results.Call, calls []results.Call, x func(*results.Call) float64, y results.Measure) float64 {
		if len(calls) < fewestCalls {
			return median(calls, y)
		}
		return max(0, fitLine(calls, x, y).predict(c))
	}
	add := func(list *[]predictor, name string, predict func(*results.Call) float64) {
		*list = append(*list, predictor{name: name, predict: predict})
	}
	for _, n := range []int{5, 20} {
		add(&waits, fmt.Sprintf("median of the last %d waits", n), func(c *results.Call) float64 { return median(berthed.last(n, c.Arrival), wait) })
	}
	onQueue := func(c *results.Call) float64 { return onLine(c, berthed.last(waitsInLine, c.Arrival), queue, wait) }
	add(&waits, "line on the ships waiting", onQueue)
	add(&stays, "median of the last 20 stays", func(c *results.Call) float64 { return median(departed.last(20, c.Berthed), stay) })
	onLoad := fmt.Sprintf("line on load of the last %d stays", staysInLine)
	add(&stays, onLoad, func(c *results.Call) float64 { return onLine(c, departed.last(staysInLine, c.Berthed), load, stay) })
	add(&departures, "line on the ships waiting + "+onLoad, func(c *results.Call) float64 {
		return onQueue(c) + onLine(c, departed.last(staysInLine, c.Arrival), load, stay)
	})
	return waits, stays, departures
}
