package validate

import (
	"fmt"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// slackM is less than any log records. It keeps rounding from making ships that touch overlap.
const slackM = 1e-3

// position is the one measure that is in metres.
func position(c *results.Call) results.Number {
	if c.Position == nil {
		return results.Unknown()
	}
	return results.Number(*c.Position)
}

// positionErrors is nil unless some call has a position on both sides.
func positionErrors(pairs []results.Pair) *results.Errors {
	if errs := errorsOf(pairs, position); errs.N > 0 {
		return &errs
	}
	return nil
}

// quayContradictions finds what cannot be true on a continuous quay. Ships share it, so only those
// with a recorded position can be in each other's way. Less than the gap is no contradiction: the
// gap is the scenario's rule, and the field may not have kept it.
func quayContradictions(field []calllog.Call, quayM float64) []results.Finding {
	calls := slices.DeleteFunc(slices.Clone(field), func(c calllog.Call) bool { return c.Position == nil || c.Berthed.IsZero() })
	slices.SortStableFunc(calls, byBerthing)
	found := []results.Finding{}
	var alongside []calllog.Call
	for _, c := range calls {
		from, to := *c.Position, *c.Position+c.Length
		if from < -slackM || to > quayM+slackM {
			found = append(found, finding("off_quay", c, "%s lies from %.6g to %.6g m, and the scenario's quay runs from 0 to %.6g m; see berth.length_m",
				shipName(c.ID, c.Name), from, to, quayM))
		}
		alongside = slices.DeleteFunc(alongside, func(other calllog.Call) bool { return !other.Departed.After(c.Berthed) })
		if i := slices.IndexFunc(alongside, func(other calllog.Call) bool { return sharedM(c, other) > slackM }); i >= 0 {
			other := alongside[i]
			found = append(found, finding("overlap", c, "%s berths at %.6g m on %s, over %.6g m of %s (line %d), which leaves %.2f h later",
				shipName(c.ID, c.Name), from, c.Berthed.Format(minuteLayout), sharedM(c, other),
				shipName(other.ID, other.Name), other.Line, other.Departed.Sub(c.Berthed).Hours()))
		}
		alongside = append(alongside, c)
	}
	slices.SortStableFunc(found, byLine)
	return found
}

// sharedM is how much of the quay both ships take. It is negative where they are apart.
func sharedM(a, b calllog.Call) float64 {
	return min(*a.Position+a.Length, *b.Position+b.Length) - max(*a.Position, *b.Position)
}

// shifted names the calls that a replay could not put at their recorded position.
func shifted(pairs []results.Pair) (found []results.Finding) {
	for _, p := range pairs {
		if c := p.Field; !c.Berthed.IsZero() && math.Abs(float64(p.Off(position))) > slackM {
			found = append(found, results.Finding{Kind: "moved", ID: c.ID, Line: p.Line, Text: fmt.Sprintf(
				"%s does not fit at %.6g m as the scenario has the quay, and was replayed at %.6g m", shipName(c.ID, c.Name), *c.Position, *p.Twin.Position)})
		}
	}
	return found
}
