package generate

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// A source is an endless line of calls in order of ETA.
type source interface {
	// nextETA is in Unix seconds.
	nextETA() float64
	// call draws the next call, whose ETA has been rounded to eta.
	call(eta time.Time) (calllog.Call, error)
	// advance moves on to the call after it, whether or not it was drawn.
	advance()
}

// Calls generates a log in order of ETA, with a note for each quantity that was given. The keys of
// its mistakes are relative to the table.
func Calls(s Settings, seed uint64, zone *time.Location) (*calllog.Log, error) {
	start := time.Date(2025, time.January, 6, 0, 0, 0, 0, zone) // a Monday
	if !s.Start.IsZero() {
		start = s.Start.In(zone)
	}
	r := &reader{columns: furtherColumns(s)}
	if len(r.columns) > mostColumns || len(s.Services) > mostServices {
		return nil, mistake.In("", "may have at most %d services and %d further columns", mostServices, mostColumns)
	}
	end, sources := r.end(s, start), r.sources(s, start, seed)
	if err := r.err(); err != nil {
		return nil, err
	}
	// The ETAs alone are drawn first, so that too many calls are refused before they take any memory.
	count, err := merge(sources, end, zone, func(source, time.Time) error { return nil })
	if err != nil {
		return nil, err
	}
	calls := make([]calllog.Call, 0, count)
	afresh := (&reader{columns: r.columns}).sources(s, start, seed)
	if _, err := merge(afresh, end, zone, func(from source, eta time.Time) error {
		call, err := from.call(eta)
		calls = append(calls, call)
		return err
	}); err != nil {
		return nil, err
	}
	return &calllog.Log{File: "generated calls", Calls: calls, NumberColumns: r.columns, Notes: r.notes}, nil
}

// An end is where the calls stop: at a count or before a time, whichever comes first.
type end struct {
	count  int     // 0 for any
	before float64 // Unix seconds
	key    string  // the setting to blame for too many calls, or none
}

func (r *reader) end(s Settings, start time.Time) end {
	r.either("", "weeks", "span", s.Weeks > 0 && s.Span > 0)
	switch {
	case s.Weeks > 0:
		return end{s.Count, float64(start.AddDate(0, 0, 7*s.Weeks).Unix()), "weeks"}
	case s.Span > 0:
		return end{s.Count, float64(start.Unix()) + s.Span.Seconds(), "span"}
	case s.Count == 0:
		r.fail("count", "is missing or 0; set it to the number of calls, or set span or weeks")
	}
	return end{s.Count, math.Inf(1), "count"}
}

func (r *reader) sources(s Settings, start time.Time, seed uint64) []source {
	var sources []source
	common := r.kind("", "", s.Ships, kind{})
	if s.GapH+s.GapMin != "" || len(s.Classes) > 0 || len(s.Services) == 0 {
		sources = append(sources, r.randomTraffic(s, common, start, seed))
	}
	for _, name := range slices.Sorted(maps.Keys(s.Services)) {
		sources = append(sources, r.weeklyService(name, s.Services[name], common, start, seed))
	}
	return sources
}

// merge visits the source with the earliest next call until the end is reached, and counts the calls.
func merge(sources []source, end end, zone *time.Location, visit func(from source, eta time.Time) error) (int, error) {
	count := 0
	for ; end.count == 0 || count < end.count; count++ {
		first := slices.MinFunc(sources, func(a, b source) int { return cmp.Compare(a.nextETA(), b.nextETA()) })
		if math.Round(first.nextETA()) >= end.before {
			break
		}
		if count == mostCalls {
			return 0, mistake.In(end.key, "holds more than the limit of %d calls; shorten it, or widen the gaps", mostCalls)
		}
		eta, err := timeAt(first.nextETA(), zone, end.key)
		if err == nil {
			err = visit(first, eta)
		}
		if err != nil {
			return 0, err
		}
		first.advance()
	}
	if count == 0 {
		return 0, mistake.In(end.key, "ends before the first call")
	}
	return count, nil
}
