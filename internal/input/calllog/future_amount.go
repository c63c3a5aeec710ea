package calllog

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
)

// amounts are the numbers of a column for the calls that are judged, with NaN where a call has none.
type amounts struct {
	values []float64
	// step is what they seem to be rounded to.
	step float64
}

// hoursAndMinutes is a duration as spreadsheets show it, such as 26:30 or 26:30:15.
var hoursAndMinutes = lazy.Regexp(`^(\d+):(\d\d)(?::\d\d)?$`)

// amountsIn reads a column of numbers or durations. It may be a text column because of a typo or two.
func (j *futureDetector) amountsIn(header string) (a amounts, isAmount bool) {
	a.step = 1
	read, unread := 0, 0
	for _, c := range j.calls {
		cell := strings.Replace(c.cell(header), ",", ".", 1)
		value, err := strconv.ParseFloat(cell, 64)
		_, decimals, _ := strings.Cut(cell, ".")
		step := math.Pow10(-len(decimals))
		if parts := hoursAndMinutes().FindStringSubmatch(cell); parts != nil {
			var span time.Duration
			span, err = time.ParseDuration(parts[1] + "h" + parts[2] + "m")
			value, step = span.Hours(), time.Minute.Hours()
		}
		if err == nil {
			read, a.step = read+1, min(a.step, step)
		} else if value = math.NaN(); cell != "" {
			unread++
		}
		a.values = append(a.values, value)
	}
	return a, read > unread
}

var units = []struct {
	name string
	span time.Duration
}{{"hours", time.Hour}, {"minutes", time.Minute}, {"days", 24 * time.Hour}, {"seconds", time.Second}}

// derived says so if amounts are the span up to a time after arrival, or the load for each hour of one.
func (j *futureDetector) derived(a amounts) (why string) {
	ends := slices.Concat(j.recorded, j.later)
	for _, from := range slices.Concat([]timeColumn{j.arrival}, ends, []timeColumn{j.eta, j.due}) {
		for _, to := range ends {
			if why := j.derivedFrom(a, from, to); why != "" {
				return why
			}
		}
	}
	return ""
}

func (j *futureDetector) derivedFrom(a amounts, from, to timeColumn) (why string) {
	for _, unit := range units {
		// Lateness is written as 0 where there is none.
		inUnits := func(_ *Call, span time.Duration) float64 { return float64(max(span, 0)) / float64(unit.span) }
		if calls := j.matches(a, from, to, inUnits); calls != "" {
			return fmt.Sprintf("it equals the %s from %s to %s %s", unit.name, from.name, to.name, calls)
		}
	}
	if calls := j.matches(a, from, to, func(c *Call, span time.Duration) float64 { return c.Load / span.Hours() }); calls != "" {
		return fmt.Sprintf("it equals the load for each hour from %s to %s %s", from.name, to.name, calls)
	}
	return ""
}

// matches counts the calls if nearly all of the amounts are a formula of a span, give or take their
// rounding. They must vary well beyond that rounding, or a priority of 1 or 2 could pass for days.
func (j *futureDetector) matches(a amounts, from, to timeColumn, formula func(*Call, time.Duration) float64) (calls string) {
	var matched []float64
	compared, slack := 0, math.Inf(1)
	for i, value := range a.values {
		if math.IsNaN(value) || from.times[i].IsZero() || to.times[i].IsZero() {
			continue
		}
		compared++
		span := to.times[i].Sub(from.times[i])
		one, other := formula(j.calls[i], span-sameTime), formula(j.calls[i], span+sameTime)
		if rounded := max(value, 0); min(one, other)-a.step < rounded && rounded < max(one, other)+a.step {
			matched = append(matched, rounded)
			slack = min(slack, math.Abs(formula(j.calls[i], span+sameTime)-formula(j.calls[i], span)))
		}
	}
	const fewestSteps = 4
	if len(matched) < fewestMatches || !nearlyAll(len(matched), compared) || slices.Max(matched)-slices.Min(matched) < fewestSteps*max(a.step, slack) ||
		count(matched, func(value float64) bool { return value > 0 }) < min(fewestMatches, len(matched)/2+1) {
		return ""
	}
	return ofCalls(len(matched), compared)
}
