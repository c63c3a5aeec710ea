package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/roles"
)

// unpinned names the parts of the shape in which fits that are about as good differ widely.
func (s *search) unpinned(best *fit, r *Result) []string {
	rivals := s.rivals(2)
	span := func(value func(shape) float64) (low, high float64) {
		low, high = value(best.shape), value(best.shape)
		for _, f := range rivals {
			low, high = min(low, value(f.shape)), max(high, value(f.shape))
		}
		return low, high
	}
	notes := []string{cmp.Or(s.crane.Key(roles.CraneCount), "the number of cranes") + " is taken as given: a log without crane counts shows only how fast a ship is worked, not by how many"}
	if low, high := span(func(f shape) float64 { return math.Round(s.gang(shape{maxCranes: f.maxCranes})) }); high > low {
		notes = append(notes, fmt.Sprintf("%s: %v to %v fit about as well, each with a rate of its own", s.crane.Key(roles.MaxCranes), low, high))
	}
	if low, high := span(func(f shape) float64 { return float64(max(1, f.minCranes)) }); high > low {
		notes = append(notes, fmt.Sprintf("%s: %v to %v fit about as well", s.crane.Key(roles.MinCranes), low, high))
	}
	if low, high := r.InterferenceInterval[0], r.InterferenceInterval[1]; high-low > 0.15 {
		notes = append(notes, fmt.Sprintf("interference: %v to %v fit about as well, each with a rate of its own", low, high))
	}
	if low, high := span(func(f shape) float64 { return f.split }); high-low > 0.21 {
		notes = append(notes, fmt.Sprintf("mooring against unmooring: %.0f%% to %.0f%% of the fixed time before the work fit about as well; "+
			"a column work_started or work_ended would settle it", 100*low, 100*high))
	}
	return notes
}

// unpinnedGroups names the rates and fixed times with large standard errors.
func unpinnedGroups(r *Result) []string {
	const rateShare, fixedShare, leastFixedErrorH = 0.15, 0.5, 0.5
	var notes, small []string
	pinned := func(g Group) bool {
		return g.RateError <= rateShare*g.RatePerHour && g.FixedErrorH <= max(leastFixedErrorH, fixedShare*(g.MooringH+g.UnmooringH))
	}
	// The fit for all is also loose where the groups merely differ.
	if !pinned(r.All) && !slices.ContainsFunc(r.Groups, pinned) {
		notes = append(notes, "rate against fixed time: the calls are too few, or their loads too alike, to tell the two apart")
	}
	for _, g := range r.Groups {
		if g.RateError > rateShare*g.RatePerHour {
			small = append(small, fmt.Sprintf("%q", g.Name))
		}
	}
	if len(small) > 0 {
		notes = append(notes, "rates known to no better than 15%, and so drawn toward the rate for all: "+strings.Join(small, ", "))
	}
	return notes
}

// addIntervals gives the interference and a lone crane's rates the range of all shapes that fit. seen is
// what the recorded overlaps show for the chosen crane limits, or nil.
func (s *search) addIntervals(r *Result, best *fit, seen *sharing) {
	var shapes []shape
	if seen != nil {
		for _, interference := range seen.interferenceInterval {
			shapes = append(shapes, shape{maxCranes: best.maxCranes, interference: interference})
		}
	}
	for _, f := range s.rivals(2) {
		if seen == nil || s.gang(shape{maxCranes: f.maxCranes}) != s.gang(shape{maxCranes: best.maxCranes}) {
			shapes = append(shapes, f.shape)
		}
	}
	interference, factors := Interval{best.interference, best.interference}, Interval{1, 1}
	for _, other := range shapes { // a full gang's rate is the same under each
		interference, factors = interference.with(other.interference), factors.with(s.gang(best.shape)/s.gang(other))
	}
	r.InterferenceInterval = Interval{math.Floor(100*interference[0]+1e-9) / 100, math.Ceil(100*interference[1]-1e-9) / 100}
	rates := func(g *Group) {
		g.RateInterval = Interval{hundredths(factors[0] * max(0, g.RatePerHour-2*g.RateError)), hundredths(factors[1] * (g.RatePerHour + 2*g.RateError))}
	}
	rates(&r.All)
	for i := range r.Groups {
		rates(&r.Groups[i])
	}
}

// unlikelyRates warns of a rate that no quay crane keeps up over a whole ship.
func (p *problem) unlikelyRates(r *Result) []string {
	limit, unit := 45.0, "moves"
	if strings.EqualFold(p.scenario.Calls.LoadUnit, "TEU") { // a container is about 1.6 TEU
		limit, unit = 72, "TEU"
	}
	fastest := slices.MaxFunc(append([]Group{r.All}, r.Groups...), func(a, b Group) int { return cmp.Compare(a.RatePerHour, b.RatePerHour) })
	if fastest.RatePerHour <= limit {
		return nil
	}
	whose := ""
	if fastest.Name != "" {
		whose = fmt.Sprintf(" for %q", fastest.Name)
	}
	return []string{fmt.Sprintf("a crane's rate of %.0f an hour%s is beyond what cranes do, which is seldom over %.0f %s. "+
		"The terminal has more cranes than %s says, ships get more of them than was fitted, or the load counts something else. "+
		"The stays can be right even so, but a what-if on cranes will not be.", fastest.RatePerHour, whose, limit, unit, cmp.Or(p.crane.Key(roles.CraneCount), "the scenario"))}
}
