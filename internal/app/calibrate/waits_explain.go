package calibrate

import (
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"slices"
	"sort"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/stats"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

const (
	// tidePeriod is that of the moon's main tide, M2.
	tidePeriod = 12*time.Hour + 25*time.Minute + 14*time.Second
	// clearRhythm is the Rayleigh statistic that chance reaches one time in a thousand.
	clearRhythm = 6.9
)

// explain sets the twin's waits against the recorded ones, and looks for what the rest goes with.
func (r *Waits) explain(waits []wait, twin map[string]results.Call, read delays, zone *time.Location) {
	n, hours, rest := float64(len(waits)), make([]float64, len(waits)), make([]float64, len(waits))
	var matched, readiness float64
	for i, w := range waits {
		call := twin[w.ID]
		own := float64(call.Wait())
		hours[i], rest[i], r.TwinMeanH = w.hours, w.hours-own, r.TwinMeanH+own/n
		if matched += min(own, w.hours); own > 0 {
			readiness += min(own, w.hours) * call.WaitsH["readiness"] / own
		}
	}
	median, total := stats.Median(hours), floats.Sum(hours)
	for _, h := range hours {
		r.MedianMAEH += math.Abs(h-median) / n
	}
	if r.FieldMeanH, r.Explained = total/n, 1; total == 0 {
		r.Account = []string{fmt.Sprintf("No ship waits in the log, and they wait a mean of %.1f h in the twin.", r.TwinMeanH)}
		return
	}
	r.Explained = matched / total
	r.Account = []string{
		fmt.Sprintf("Ships waited a mean of %.1f h, and wait %.1f h in the fitted twin. Ship by ship, it explains %.0f%% of the recorded waiting.", r.FieldMeanH, r.TwinMeanH, 100*r.Explained),
		fmt.Sprintf("Its error is %.2f h, where the median wait is off by %.2f h.", r.MAEAfterH, r.MedianMAEH),
	}
	if readiness > 0.05*total {
		r.Account = append(r.Account, fmt.Sprintf("%.0f%% of the recorded waiting is put down to readiness, which is a delay with no known cause.", 100*readiness/total))
	}
	found := slices.DeleteFunc([]string{hourOfDay(waits, read, zone), tideRhythm(waits, read), slowService(waits, rest), idleDays(waits, read, zone)},
		func(sentence string) bool { return sentence == "" })
	if len(found) == 0 && r.Explained < 0.9 {
		found = []string{"The rest goes with no hour of day, tide's period, service or idle days in the log."}
	}
	r.Account = append(r.Account, found...)
}

// rhythm reports whether the berthings keep to a cycle, and more than the arrivals and departures that they
// follow would make them. phase gives a time's place in the cycle, in turns.
func rhythm(waits []wait, read delays, phase func(time.Time) float64) bool {
	var berthed, could complex128
	for _, w := range waits {
		berthed += cmplx.Rect(1, 2*math.Pi*phase(w.Berthed))
		could += cmplx.Rect(1, 2*math.Pi*phase(w.Arrival.Add(core.Hours(min(read.earliestH(w), w.hours)))))
	}
	n := float64(len(waits))
	return math.Pow(cmplx.Abs(berthed), 2)/n > clearRhythm && cmplx.Abs(berthed) > 1.15*cmplx.Abs(could)
}

// quietest finds the stretch of so many of a cycle's parts that has the fewest berthings.
func quietest(waits []wait, phase func(time.Time) float64, parts, stretch int) (start int, share float64) {
	counts := make([]float64, 2*parts)
	for _, w := range waits {
		part := int(phase(w.Berthed)*float64(parts)) % parts
		counts[part], counts[parts+part] = counts[part]+1, counts[part]+1
	}
	for i := range parts {
		if floats.Sum(counts[i:i+stretch]) < floats.Sum(counts[start:start+stretch]) {
			start = i
		}
	}
	return start, floats.Sum(counts[start:start+stretch]) / float64(len(waits))
}

func hourOfDay(waits []wait, read delays, zone *time.Location) string {
	ofDay := func(t time.Time) float64 { return float64(quay.PartOfDay(t.In(zone), 24*60)) / (24 * 60) }
	for _, timesADay := range []float64{1, 2, 3, 4} {
		if rhythm(waits, read, func(t time.Time) float64 { return timesADay * ofDay(t) }) {
			hours := int(math.Ceil(6 / timesADay))
			start, share := quietest(waits, ofDay, 24, hours)
			return fmt.Sprintf("The waiting goes with the hour of day: %.0f%% of the ships berth from %02d:00 to %02d:00, where %.0f%% would by chance. "+
				"See access.daylight and [shifts].", 100*share, start, (start+hours)%24, 100*float64(hours)/24)
		}
	}
	return ""
}

func tideRhythm(waits []wait, read delays) string {
	first := waits[0].Berthed
	ofTide := func(t time.Time) float64 { return math.Mod(float64(t.Sub(first))/float64(tidePeriod)+1e4, 1) }
	// It takes a fortnight for the tide to go once round the clock.
	if waits[len(waits)-1].Berthed.Sub(first) < 15*24*time.Hour || !rhythm(waits, read, ofTide) {
		return ""
	}
	_, share := quietest(waits, ofTide, 12, 4)
	return fmt.Sprintf("The waiting goes with a tide's period of 12 h 25 min: one third of that cycle has only %.0f%% of the berthings. See access.tide.", 100*share)
}

// slowService names the service whose waits the twin most clearly falls short of, by their ranks.
func slowService(waits []wait, rest []float64) string {
	sorted, ranks, hours := slices.Sorted(slices.Values(rest)), map[string]float64{}, map[string][]float64{}
	for i, w := range waits {
		below, notAbove := sort.SearchFloat64s(sorted, rest[i]-0.01), sort.SearchFloat64s(sorted, rest[i]+0.01)
		ranks[w.Service] += float64(below+notAbove)/2/float64(len(rest)) - 0.5
		hours[w.Service] = append(hours[w.Service], rest[i])
	}
	worst, evidence := "", 3.0 // in standard errors
	for _, service := range slices.Sorted(maps.Keys(ranks)) {
		if z := ranks[service] / math.Sqrt(float64(len(hours[service]))/12); z > evidence && service != "" && stat.Mean(hours[service], nil) > 0.5 {
			worst, evidence = service, z
		}
	}
	if worst == "" {
		return ""
	}
	return fmt.Sprintf("The rest goes with the service: the %d calls of %q waited a mean of %.1f h longer than in the twin, and all calls %.1f h. "+
		"It may have a window, or a berth of its own.", len(hours[worst]), worst, stat.Mean(hours[worst], nil), stat.Mean(rest, nil))
}

// idleDays finds the days on which nothing berthed, though several ships could have.
func idleDays(waits []wait, read delays, zone *time.Location) string {
	const day = 24 * time.Hour
	var spells int
	var heldH, allH float64
	var longest chart.Period
	for i, w := range waits {
		if allH += w.hours; i == 0 || w.Berthed.Sub(waits[i-1].Berthed) < day {
			continue
		}
		from, ships, hours := w.Berthed, 0, 0.0
		for _, held := range waits[i:min(i+100, len(waits))] {
			if could := times.Latest(held.Arrival.Add(core.Hours(read.earliestH(held))), waits[i-1].Berthed); w.Berthed.Sub(could) > day/4 {
				from, ships, hours = times.Earliest(from, could), ships+1, hours+w.Berthed.Sub(could).Hours()
			}
		}
		if w.Berthed.Sub(from) >= day && (ships > 1 || w.Berthed.Sub(from) >= 2*day) {
			if spells, heldH = spells+1, heldH+hours; w.Berthed.Sub(from) > longest.To.Sub(longest.From) {
				longest = chart.Period{From: from, To: w.Berthed}
			}
		}
	}
	if heldH < 0.05*allH {
		return ""
	}
	const layout = "2 Jan 2006"
	return fmt.Sprintf("%.0f%% of the waiting goes with days when nothing berthed, though ships waited beside a free berth. Such spells: %d, the longest from %s to %s. "+
		"See access.closures_file.", 100*heldH/allH, spells, longest.From.In(zone).Format(layout), longest.To.In(zone).Format(layout))
}
