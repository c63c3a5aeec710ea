package planpage

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/planner/holdplan"
)

// holdsCranePaths completes the cranes' work, given by name, with where they stand in between. A
// plan does not say, and a straight line from hold to hold would seem to pass through other cranes.
func holdsCranePaths(problem *holdplan.Problem, work map[string][]chart.Leg) []chart.CranePath {
	paths, at := make([]chart.CranePath, len(problem.Cranes)), make([]float64, len(problem.Cranes))
	var changes []time.Time
	for q, crane := range problem.Cranes {
		at[q] = problem.QuayM * (float64(q) + 0.5) / float64(len(at))
		for _, leg := range work[crane.Name] {
			changes = append(changes, leg.From, leg.To)
		}
	}
	slices.SortFunc(changes, time.Time.Compare)
	changes = slices.CompactFunc(changes, time.Time.Equal)
	for n := 1; n < len(changes); n++ {
		now, working := chart.Period{From: changes[n-1], To: changes[n]}, make([]bool, len(at))
		for q, crane := range problem.Cranes {
			for _, leg := range work[crane.Name] {
				if leg.From.Equal(now.From) {
					paths[q].Legs = append(paths[q].Legs, leg)
					makeWay(at, q, leg.FromM, problem.CraneGapM)
				}
				working[q] = working[q] || !leg.From.After(now.From) && leg.To.After(now.From)
			}
		}
		for q := range paths {
			if !working[q] {
				paths[q].Legs = standBy(paths[q].Legs, now, at[q])
			}
		}
	}
	return paths
}

// makeWay moves a crane, and pushes the others as far as it must.
func makeWay(at []float64, crane int, to, gap float64) {
	for q := range at {
		switch limit := to + float64(q-crane)*gap; {
		case q < crane:
			at[q] = min(at[q], limit)
		case q > crane:
			at[q] = max(at[q], limit)
		default:
			at[q] = to
		}
	}
}

// standBy adds idle time to a crane's legs.
func standBy(legs []chart.Leg, during chart.Period, at float64) []chart.Leg {
	if last := len(legs) - 1; last >= 0 && legs[last].State == chart.Idle && legs[last].ToM == at {
		legs[last].To = during.To
		return legs
	}
	return append(legs, chart.Leg{Period: during, FromM: at, ToM: at, State: chart.Idle})
}
