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
func (s *search) unpinned(best *fit) []string {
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
	if low, high := span(func(f shape) float64 { return f.interference }); high-low > 0.05 {
		notes = append(notes, fmt.Sprintf("interference: %v to %v fit about as well, each with a rate of its own", low, high))
	}
	if low, high := span(func(f shape) float64 { return f.split }); high-low > 0.21 {
		notes = append(notes, fmt.Sprintf("mooring against unmooring: %.0f%% to %.0f%% of the fixed time before the work fit about as well; "+
			"the columns work_started and work_ended would settle it", 100*low, 100*high))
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
