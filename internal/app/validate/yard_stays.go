package validate

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/quaytwin/quaytwin/internal/input/stats"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// scoreStays gives nil where a side has none in the window. Records that name their flows are set against
// only those flows of the twin, so that a table of imports is not compared with exports.
func scoreStays(twin, field []timeSpent, window Window, zone *time.Location, byHour bool) *results.StayScores {
	window = spanOf(field).within(window)
	s := &results.StayScores{Start: window.From.In(zone), End: window.Until.In(zone), Recorded: len(field)}
	earlier := lengthsOf(only(field, func(s timeSpent) bool { return s.at.Before(window.From) }))
	flows := map[string]bool{}
	field = only(field, func(s timeSpent) bool { return window.holds(s.at) })
	for _, one := range field {
		flows[one.flow] = true
	}
	if twin = only(twin, func(s timeSpent) bool { return window.holds(s.at) && (flows[""] || flows[s.flow]) }); len(twin) == 0 {
		return nil
	}
	recorded := lengthsOf(field)
	s.Samples = compareSamples(lengthsOf(twin), recorded)
	if s.Naive.InSample = len(earlier) < fewestCalls; s.Naive.InSample {
		earlier = recorded
	}
	s.Naive.Value = results.Number(stats.Quantile(earlier, 0.5))
	s.NaiveDistance = meanDistance(recorded, float64(s.Naive.Value))
	if byHour {
		s.ByHour = compareHours(twin, field, zone, stat.Mean(earlier, nil))
	} else if !flows[""] {
		s.ByFlow = map[string]results.Samples{}
		for flow := range flows {
			isOfFlow := func(s timeSpent) bool { return s.flow == flow }
			one := compareSamples(lengthsOf(only(twin, isOfFlow)), lengthsOf(only(field, isOfFlow)))
			one.Twin.Percentiles, one.Field.Percentiles = nil, nil
			s.ByFlow[flow] = one
		}
	}
	return s
}

func only(stays []timeSpent, keep func(timeSpent) bool) []timeSpent {
	return slices.DeleteFunc(slices.Clone(stays), func(s timeSpent) bool { return !keep(s) })
}

// lengthsOf gives them in order.
func lengthsOf(stays []timeSpent) []float64 {
	lengths := make([]float64, len(stays))
	for i, s := range stays {
		lengths[i] = s.length
	}
	slices.Sort(lengths)
	return lengths
}

// compareSamples takes two sorted samples, of which the twin's may be empty.
func compareSamples(twin, field []float64) results.Samples {
	s := results.Samples{Twin: durationsOf(twin), Field: durationsOf(field), Distance: results.Unknown(), KS: results.Unknown()}
	if s.Bias = s.Twin.Mean - s.Field.Mean; len(twin) == 0 {
		return s
	}
	// The distance is the area between the two distribution functions, and KS their widest gap.
	var area, widest, gap, last float64
	for i, j := 0, 0; i < len(twin) || j < len(field); {
		next := min(valueOrInf(twin, i), valueOrInf(field, j))
		for valueOrInf(twin, i) == next {
			i++
		}
		for valueOrInf(field, j) == next {
			j++
		}
		area, last = area+gap*(next-last), next
		gap = math.Abs(float64(i)/float64(len(twin)) - float64(j)/float64(len(field)))
		widest = max(widest, gap)
	}
	s.Distance, s.KS = results.Number(area), results.Number(widest)
	return s
}

func valueOrInf(values []float64, i int) float64 {
	if i < len(values) {
		return values[i]
	}
	return math.Inf(1)
}

func durationsOf(sorted []float64) results.Durations {
	if none := results.Unknown(); len(sorted) == 0 {
		return results.Durations{Mean: none, P10: none, P50: none, P90: none, P95: none}
	}
	p := make([]float64, 100)
	for i := range p {
		p[i] = stats.Quantile(sorted, float64(i)/100)
	}
	return results.Durations{
		N: len(sorted), Mean: results.Number(stat.Mean(sorted, nil)), Percentiles: p,
		P10: results.Number(p[10]), P50: results.Number(p[50]), P90: results.Number(p[90]), P95: results.Number(p[95]),
	}
}

// compareHours sets the twin's mean of each hour of the week, and a constant, against the field's.
func compareHours(twin, field []timeSpent, zone *time.Location, constant float64) *results.WeekScores {
	var counts [2][chart.HoursInWeek]int
	var sums [2][chart.HoursInWeek]float64
	for side, stays := range [][]timeSpent{twin, field} {
		for _, s := range stays {
			hour := chart.HourOfWeek(s.at.In(zone))
			counts[side][hour]++
			sums[side][hour] += s.length
		}
	}
	week := &results.WeekScores{}
	var trucks, twinOff, naiveOff float64
	for hour := range chart.HoursInWeek {
		twinN, fieldN := counts[0][hour], counts[1][hour]
		twinMean, fieldMean := sums[0][hour]/float64(twinN), sums[1][hour]/float64(fieldN)
		if twinN+fieldN > 0 {
			week.Hours = append(week.Hours, results.HourScore{Hour: hour, TwinN: twinN, FieldN: fieldN, TwinMean: results.Number(twinMean), FieldMean: results.Number(fieldMean)})
		}
		if n := float64(fieldN); twinN > 0 && fieldN > 0 {
			trucks, twinOff, naiveOff = trucks+n, twinOff+n*math.Abs(twinMean-fieldMean), naiveOff+n*math.Abs(constant-fieldMean)
		}
	}
	week.MAE, week.NaiveMAE = results.Number(twinOff/trucks), results.Number(naiveOff/trucks)
	return week
}
