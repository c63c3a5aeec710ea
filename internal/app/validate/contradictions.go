package validate

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

const minuteLayout = "2006-01-02 15:04"

// contradictions finds what cannot be true in the whole log, given the scenario's berths. Unknown
// berths come first, since one setting mends them.
func contradictions(field []calllog.Call, berths []string) []results.Finding {
	byBerth := map[string][]calllog.Call{}
	for _, c := range field {
		if c.Berth != "" {
			byBerth[c.Berth] = append(byBerth[c.Berth], c)
		}
	}
	unknown, overlapping := []results.Finding{}, []results.Finding{}
	for _, berth := range slices.Sorted(maps.Keys(byBerth)) {
		calls := byBerth[berth]
		if !slices.Contains(berths, berth) {
			unknown = append(unknown, finding("unknown_berth", calls[0],
				"berth %q, with %d of the calls, is not among the scenario's (%s); list the log's berths in berth.names",
				berth, len(calls), strings.Join(berths, ", ")))
		}
		overlapping = append(overlapping, overlaps(calls)...)
	}
	slices.SortFunc(overlapping, byLine)
	return append(unknown, overlapping...)
}

// overlaps names each ship that takes one berth while another still has it.
func overlaps(calls []calllog.Call) (found []results.Finding) {
	calls = slices.DeleteFunc(slices.Clone(calls), func(c calllog.Call) bool { return c.Berthed.IsZero() })
	slices.SortStableFunc(calls, byBerthing)
	var holder calllog.Call // of those so far, the last to leave
	for _, c := range calls {
		if c.Berthed.Before(holder.Departed) {
			found = append(found, finding("overlap", c, "%s berths at %s on %s, %.2f h before %s (line %d) leaves it",
				shipName(c.ID, c.Name), c.Berth, c.Berthed.Format(minuteLayout),
				holder.Departed.Sub(c.Berthed).Hours(), shipName(holder.ID, holder.Name), holder.Line))
		}
		if c.Departed.After(holder.Departed) {
			holder = c
		}
	}
	return found
}

// moved names the calls that a replay could not put at a recorded berth which the scenario has.
func moved(pairs []results.Pair, berths []string) (found []results.Finding) {
	for _, p := range pairs {
		if c := p.Field; !c.Berthed.IsZero() && c.Berth != p.Twin.Berth && slices.Contains(berths, c.Berth) {
			found = append(found, results.Finding{Kind: "moved", ID: c.ID, Line: p.Line, Text: fmt.Sprintf(
				"%s does not fit %s as the scenario has it, and was replayed at %s", shipName(c.ID, c.Name), c.Berth, p.Twin.Berth)})
		}
	}
	return found
}

func byBerthing(a, b calllog.Call) int {
	return cmp.Or(a.Berthed.Compare(b.Berthed), a.Departed.Compare(b.Departed))
}

func byLine(a, b results.Finding) int { return cmp.Compare(a.Line, b.Line) }

func finding(kind string, c calllog.Call, format string, args ...any) results.Finding {
	return results.Finding{Kind: kind, ID: c.ID, Line: c.Line, Text: fmt.Sprintf(format, args...)}
}
