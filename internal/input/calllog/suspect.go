package calllog

import (
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

// Past these a value is more likely a typo than a fact.
const (
	longestShip = 500 // metres; the longest container ships have 400
	longestSpan = 30 * 24 * time.Hour
	loadFactor  = 10 // times the load that nine calls in ten stay under
	strayGap    = 180 * 24 * time.Hour
)

// suspects remarks on the calls that look odd. There is a row for each call.
func suspects(calls []Call, rows []table.Row) []Remark {
	type visit struct {
		name    string
		arrival int64
	}
	var remarks []Remark
	usualRange, rowOfVisit := usualRangeOf(calls), make(map[visit]*table.Row, len(calls))
	for i := range calls {
		c := &calls[i]
		reasons := append(c.oddities(), usualRange.outliers(c)...)
		if rows[i].Doubt != "" {
			reasons = append(reasons, rows[i].Doubt)
		}
		v := visit{c.Name, c.Arrival.UnixNano()}
		if first, seen := rowOfVisit[v]; seen {
			reasons = append(reasons, "has the name and arrival of "+first.Remark("").Place())
		} else if c.Name != "" {
			rowOfVisit[v] = &rows[i]
		}
		for _, reason := range reasons {
			remarks = append(remarks, rows[i].Remark(reason))
		}
	}
	return remarks
}

// oddities are what is odd about a call taken alone.
func (c *Call) oddities() []string {
	var odd []string
	if c.Shifted {
		odd = append(odd, "shifted berth, so its stay is neither scored nor fitted")
	}
	if c.Load == 0 {
		odd = append(odd, "load is 0")
	}
	if c.Length > longestShip {
		odd = append(odd, fmt.Sprintf("length %v is more metres than any ship has", c.Length))
	}
	if !c.Due.IsZero() && c.Due.Before(c.Arrival) && c.Due.Before(c.ETA) {
		odd = append(odd, fmt.Sprintf("due %s is before eta %s", show(c.Due), show(c.ETA)))
	}
	if !c.Berthed.IsZero() && c.Departed.Equal(c.Berthed) {
		odd = append(odd, "berthed and departed are the same time")
	}
	for _, other := range [...]struct {
		name string
		at   time.Time
	}{{"eta", c.ETA}, {"due", c.Due}, {"berthed", c.Berthed}, {"departed", c.Departed}} {
		if gap := other.at.Sub(c.Arrival).Abs(); !other.at.IsZero() && gap > longestSpan {
			odd = append(odd, fmt.Sprintf("%s %s is %.0f days from arrival %s", other.name, show(other.at), gap.Hours()/24, show(c.Arrival)))
		}
	}
	return odd
}

// usualRange are the bounds of what is usual in one log.
type usualRange struct {
	first, last time.Time
	highLoad    float64
}

// usualRangeOf grows the usual period outwards from the middle half of the arrivals until it meets a
// long gap, which is what a mistyped year leaves.
func usualRangeOf(calls []Call) usualRange {
	arrivals, loads := make([]time.Time, len(calls)), make([]float64, len(calls))
	for i := range calls {
		arrivals[i], loads[i] = calls[i].Arrival, calls[i].Load
	}
	slices.SortFunc(arrivals, time.Time.Compare)
	slices.Sort(loads)
	end := len(calls) - 1
	first, last := len(calls)/4, end-len(calls)/4
	for first > 0 && arrivals[first].Sub(arrivals[first-1]) < strayGap {
		first--
	}
	for last < end && arrivals[last+1].Sub(arrivals[last]) < strayGap {
		last++
	}
	return usualRange{first: arrivals[first], last: arrivals[last], highLoad: loads[len(loads)*9/10]}
}

func (n usualRange) outliers(c *Call) []string {
	var odd []string
	if c.Arrival.Before(n.first) || c.Arrival.After(n.last) {
		odd = append(odd, fmt.Sprintf("arrival %s is far from the others, which run from %s to %s", show(c.Arrival), show(n.first), show(n.last)))
	}
	if n.highLoad > 0 && c.Load > loadFactor*n.highLoad {
		odd = append(odd, fmt.Sprintf("load %v is over %d times the %v that most calls stay under", c.Load, loadFactor, n.highLoad))
	}
	return odd
}
