package validate

import (
	"slices"
	"sort"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/stats"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A work is a move history as the field, the naive predictor and each run of the twin did it.
type work struct {
	field, naive timeline
	// runs start when the cranes did, and asRun are the same before they were made to.
	runs, asRun []timeline
	zone        *time.Location
}

// scoreWork scores the runs of a twin on the ships of a history that start in the window.
func scoreWork(history *scenario.RecordedMoves, runs []timeline, window Window, zone *time.Location) (*results.WorkScores, results.Rates) {
	chosen, others := history.OfShipsStartingIn(window.From, window.Until)
	all, scored := visitsOf(history.Rows), visitsOf(chosen)
	field, resolution := fieldTimeline(history.Rows)
	scores := &results.WorkScores{Runs: len(runs), ResolutionS: resolution.Seconds(), Naive: naiveCycle(field, visitsOf(others))}
	if !scores.Naive.MeanCycleS.Known() {
		scores.Naive = naiveCycle(field, scored)
		scores.Naive.InSample = true
	}
	w := work{field: field, naive: naiveTimeline(len(field), scored, float64(scores.Naive.MeanCycleS)), asRun: runs, zone: zone}
	for _, run := range runs {
		w.runs = append(w.runs, run.fromStarts(all, resolution))
	}
	var ships, cranes []results.Finish
	for _, visits := range byShip(scored) {
		ship := results.ShipWork{Finish: w.finish(visits[0].ship, visits...)}
		for _, v := range visits {
			crane := w.craneWork(v)
			ship.Cranes, cranes = append(ship.Cranes, crane), append(cranes, crane.Finish)
		}
		ship.Progress = w.progress(&ship.Finish, visits)
		scores.Ships, ships = append(scores.Ships, ship), append(ships, ship.Finish)
	}
	scores.ShipFinish, scores.CraneFinish = finishScores(ships), finishScores(cranes)
	scores.Cycles = results.CycleSides{Twin: cyclesOf(scored, resolution, w.runs...), Field: cyclesOf(scored, resolution, field)}
	return scores, w.rates(scored)
}

func naiveCycle(field timeline, visits []*visit) results.NaiveCycle {
	return results.NaiveCycle{MeanCycleS: cyclesOf(visits, 0, field).MeanS, Ships: len(byShip(visits))}
}

// band gives the 10th, 50th and 90th percentiles of values, which it sorts.
func band(values []float64) (low, median, high float64) {
	slices.Sort(values)
	return stats.Quantile(values, 0.1), stats.Quantile(values, 0.5), stats.Quantile(values, 0.9)
}

// each measures each of a list of runs.
func each[Run any](runs []Run, measure func(Run) float64) (values []float64) {
	for _, run := range runs {
		values = append(values, measure(run))
	}
	return values
}

func (w *work) rates(visits []*visit) results.Rates {
	low, _, high := band(each(w.runs, func(run timeline) float64 { return float64(rateOf(visits, run)) }))
	return results.Rates{
		Twin: rateOf(visits, w.runs...), Field: rateOf(visits, w.field), Naive: rateOf(visits, w.naive),
		TwinP10: results.Number(low), TwinP90: results.Number(high),
	}
}

func (w *work) finish(name string, visits ...*visit) results.Finish {
	start := startOf(visits)
	hours := func(t timeline) float64 { return (slices.Max(t.of(visits...)) - unixSeconds(start)) / 3600 }
	low, median, high := band(each(w.runs, hours))
	return results.Finish{
		Name: name, Moves: len(w.field.of(visits...)), Start: start.In(w.zone),
		FieldH: results.Number(hours(w.field)), NaiveH: results.Number(hours(w.naive)),
		TwinH: results.Number(median), TwinP10H: results.Number(low), TwinP90H: results.Number(high), PerCraneHour: w.rates(visits),
	}
}

func (w *work) craneWork(v *visit) results.CraneWork {
	first, last := v.moves[0], v.moves[len(v.moves)-1]
	_, late, _ := band(each(w.asRun, func(run timeline) float64 { return (run[first] - unixSeconds(v.start)) / 3600 }))
	return results.CraneWork{Finish: w.finish(v.crane, v), MovesElsewhere: last - first + 1 - len(v.moves), LateH: results.Number(late)}
}

// progress counts a ship's moves at even steps of time, until the field and the twin's band have both finished.
func (w *work) progress(ship *results.Finish, visits []*visit) (points []results.Progress) {
	const steps = 60
	field := w.field.of(visits...)
	var runs [][]float64
	for _, run := range w.runs {
		runs = append(runs, run.of(visits...))
	}
	for step := range steps + 1 {
		p := results.Progress{H: float64(max(ship.FieldH, ship.TwinP90H)) * float64(step) / steps}
		until := unixSeconds(ship.Start) + p.H*3600 + 1e-3 // so that rounding cannot lose the last move
		count := func(times []float64) float64 { return float64(sort.SearchFloat64s(times, until)) }
		p.Field = count(field)
		p.TwinP10, p.Twin, p.TwinP90 = band(each(runs, count))
		points = append(points, p)
	}
	return points
}

// finishScores leaves out work of a single move, whose finish is the start that the twin was given.
func finishScores(finishes []results.Finish) results.FinishScores {
	var twin, naive []results.Number
	inBand := 0.0
	for _, f := range finishes {
		if f.Moves == 1 {
			continue
		}
		twin, naive = append(twin, f.TwinH-f.FieldH), append(naive, f.NaiveH-f.FieldH)
		if f.TwinP10H <= f.FieldH && f.FieldH <= f.TwinP90H {
			inBand++
		}
	}
	return results.FinishScores{Errors: sumUp(twin), Naive: sumUp(naive), InBand: results.Number(inBand / float64(len(twin)))}
}
