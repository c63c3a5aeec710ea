package calibrate

import (
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/stats"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// recordedFixed has the median hours before and after the work, each nil unless the log has them.
type recordedFixed struct{ beforeH, afterH *float64 }

func recordedFixedOf(calls []calllog.Call) (r recordedFixed) {
	var before, after []float64
	for _, c := range calls {
		within := func(t time.Time) bool { return !t.Before(c.Berthed) && !t.After(c.Departed) }
		if within(c.WorkStarted) && within(c.WorkEnded) && !c.WorkEnded.After(c.WorkStarted) {
			continue
		}
		if within(c.WorkStarted) {
			before = append(before, c.WorkStarted.Sub(c.Berthed).Hours())
		}
		if within(c.WorkEnded) {
			after = append(after, c.Departed.Sub(c.WorkEnded).Hours())
		}
	}
	if len(before) >= fewestCalls {
		r.beforeH = new(stats.Median(before))
	}
	if len(after) >= fewestCalls {
		r.afterH = new(stats.Median(after))
	}
	return r
}

// mooringShare is the part of a fixed time that comes before the work.
func (p *problem) mooringShare(s shape, fixedH float64) float64 {
	switch r := p.recorded; {
	case r.beforeH != nil && r.afterH != nil:
		return shareOf(*r.beforeH, *r.afterH)
	case r.beforeH != nil:
		return min(1, *r.beforeH/fixedH)
	case r.afterH != nil:
		return max(0, 1-*r.afterH/fixedH)
	}
	return s.split
}

func configuredSplit(simulated []results.Call) float64 {
	var before, after []float64
	for _, c := range simulated {
		if !c.WorkStarted.IsZero() {
			before, after = append(before, c.WorkStarted.Sub(c.Berthed).Hours()), append(after, c.Departed.Sub(c.WorkEnded).Hours())
		}
	}
	return shareOf(stats.Median(before), stats.Median(after))
}

func shareOf(before, after float64) float64 {
	if whole := before + after; whole > 0 {
		return before / whole
	}
	return 0.5
}
