package validate

import (
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/stats"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// fewestCalls is the least that a predictor learns from, and that gives a service its own line.
const fewestCalls = 8

// A predictor guesses one of a call's times, in hours, from its load and service.
type predictor struct {
	name    string
	predict func(*results.Call) float64
	lesson
}

// A lesson is the recorded calls that a predictor is fitted on.
type lesson struct {
	calls    []results.Call
	inSample bool
}

// lessonFor takes the earlier calls, or where too few of them have the measure, the scored ones.
func lessonFor(measure results.Measure, earlier, scored []results.Pair) lesson {
	recorded := func(pairs []results.Pair) (calls []results.Call) {
		for _, p := range pairs {
			if measure(&p.Field).Known() {
				calls = append(calls, p.Field)
			}
		}
		return calls
	}
	if calls := recorded(earlier); len(calls) >= fewestCalls {
		return lesson{calls: calls}
	}
	return lesson{calls: recorded(scored), inSample: true}
}

// scoreNaive scores what an analyst could predict without a twin.
func scoreNaive(earlier, scored []results.Pair) (stays, waits, departures []results.Naive) {
	stayLesson, waitLesson := lessonFor(stay, earlier, scored), lessonFor(wait, earlier, scored)
	overall, medianWait := fitLine(stayLesson.calls, load, stay), constant(waitLesson.calls, wait)
	ofStay := []predictor{
		{"median stay", constant(stayLesson.calls, stay), stayLesson},
		{"line on load", overall.predict, stayLesson},
		{"line on load by service", byService(stayLesson.calls, overall), stayLesson},
	}
	ofWait := []predictor{
		{"no wait", func(*results.Call) float64 { return 0 }, lesson{}},
		{"median wait", medianWait, waitLesson},
	}
	var ofDeparture []predictor
	for _, p := range ofStay {
		// Where the wait's lesson is in sample so is the stay's, whose calls are among its own.
		both := func(c *results.Call) float64 { return medianWait(c) + p.predict(c) }
		ofDeparture = append(ofDeparture, predictor{"median wait + " + p.name, both, p.lesson})
	}
	return try(ofStay, stay, scored), try(ofWait, wait, scored), try(ofDeparture, departure, scored)
}

// try scores predictors on the same calls as the twin.
func try(predictors []predictor, measure results.Measure, scored []results.Pair) (scores []results.Naive) {
	for _, p := range predictors {
		var offs []results.Number
		for _, pair := range scored {
			if pair.Off(measure).Known() {
				offs = append(offs, results.Number(p.predict(&pair.Field))-measure(&pair.Field))
			}
		}
		if errors := sumUp(offs); errors.N > 0 {
			scores = append(scores, results.Naive{Name: p.name, FittedOn: len(p.calls), InSample: p.inSample, Errors: errors})
		}
	}
	return scores
}

func constant(calls []results.Call, measure results.Measure) func(*results.Call) float64 {
	values := make([]float64, len(calls))
	for i := range calls {
		values[i] = float64(measure(&calls[i]))
	}
	middle := stats.Median(values)
	return func(*results.Call) float64 { return middle }
}

func byService(calls []results.Call, overall line) func(*results.Call) float64 {
	services, lines := map[string][]results.Call{}, map[string]line{}
	for _, c := range calls {
		services[c.Service] = append(services[c.Service], c)
	}
	for service, own := range services {
		if service != "" && len(own) >= fewestCalls {
			lines[service] = fitLine(own, load, stay)
		}
	}
	return func(c *results.Call) float64 {
		if own, has := lines[c.Service]; has {
			return own.predict(c)
		}
		return overall.predict(c)
	}
}

func load(c *results.Call) float64 { return c.Load }

// A line gives one of a call's times from x, such as its load.
type line struct {
	intercept, slope float64
	x                func(*results.Call) float64
}

func (l line) predict(c *results.Call) float64 { return l.intercept + l.slope*l.x(c) }

// fitLine finds the line of least absolute deviation. For a given slope the best intercept is the
// median of what is left, and the deviation is then convex in the slope, so a golden-section
// search finds it.
func fitLine(calls []results.Call, x func(*results.Call) float64, y results.Measure) line {
	xs, ys, rest := make([]float64, len(calls)), make([]float64, len(calls)), make([]float64, len(calls))
	for i := range calls {
		xs[i], ys[i] = x(&calls[i]), float64(y(&calls[i]))
	}
	withSlope := func(slope float64) (l line, deviation float64) {
		for i := range rest {
			rest[i] = ys[i] - slope*xs[i]
		}
		slices.Sort(rest)
		l = line{stats.Quantile(rest, 0.5), slope, x}
		for _, r := range rest {
			deviation += math.Abs(r - l.intercept)
		}
		return l, deviation
	}
	const turns = 80 // which narrow the range as far as a float64 can
	high := steepest(xs, ys)
	low := -high
	for range turns {
		reach := (high - low) / math.Phi
		_, left := withSlope(high - reach)
		if _, right := withSlope(low + reach); left < right {
			high = low + reach
		} else {
			low = high - reach
		}
	}
	best, _ := withSlope((low + high) / 2)
	return best
}

// steepest bounds the slope of any line through two of the points, as a best line is. It is zero
// where all xs are equal.
func steepest(xs, ys []float64) float64 {
	distinct := slices.Compact(slices.Sorted(slices.Values(xs)))
	if len(distinct) < 2 {
		return 0
	}
	gap := math.Inf(1)
	for i, x := range distinct[1:] {
		gap = min(gap, x-distinct[i])
	}
	const finest = 1e-6 // xs that differ by less do so through rounding
	return (slices.Max(ys) - slices.Min(ys)) / max(gap, finest)
}
