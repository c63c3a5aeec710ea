package calllog

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// A Trim leaves the first and last calls out of the KPIs, since they meet a port that is emptier
// than usual. They are still simulated. It goes by arrival, so every policy keeps the same calls.
type Trim struct {
	WarmUp      time.Duration `key:"warm_up" doc:"leave out of the KPIs the calls that arrive within this time of the first"`
	WarmUpCalls int           `key:"warm_up_calls" min:"0" doc:"leave this many of the first calls out of the KPIs"`
	RunOut      time.Duration `key:"run_out" doc:"leave out of the KPIs the calls that arrive within this time of the last"`
	RunOutCalls int           `key:"run_out_calls" min:"0" doc:"leave this many of the last calls out of the KPIs"`
}

// Kept says which calls of a log the KPIs cover, by their places in it.
type Kept struct {
	// Calls are in the order of the log.
	Calls []int
	// First arrives first of them, and Next is the first call of the run-out, or -1.
	First, Next int
}

// Keep picks the calls of a log that the KPIs cover.
func (t Trim) Keep(log []Call) (Kept, error) {
	if len(log) == 0 {
		return Kept{}, nil
	}
	order := make([]int, len(log))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return log[a].Arrival.Compare(log[b].Arrival) })
	opens, closes := log[order[0]].Arrival.Add(t.WarmUp), log[order[len(log)-1]].Arrival.Add(-t.RunOut)
	from, to := t.WarmUpCalls, len(log)-t.RunOutCalls
	for from < to && log[order[from]].Arrival.Before(opens) {
		from++
	}
	for from < to && log[order[to-1]].Arrival.After(closes) {
		to--
	}
	if from >= to {
		return Kept{}, mistake.In(t.firstKey(), "the warm-up and run-out leave none of the %d calls for the KPIs; shorten them", len(log))
	}
	kept := Kept{Calls: slices.Sorted(slices.Values(order[from:to])), First: order[from], Next: -1}
	if to < len(log) {
		kept.Next = order[to]
	}
	return kept, nil
}

func (t Trim) firstKey() string {
	switch {
	case t.WarmUp > 0:
		return "warm_up"
	case t.WarmUpCalls > 0:
		return "warm_up_calls"
	case t.RunOut > 0:
		return "run_out"
	}
	return "run_out_calls"
}
