package calllog

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

// A FutureColumn holds what nobody could know when a ship arrived.
type FutureColumn struct {
	Header string
	// Why gives the evidence, such as "it equals departed in 40 of 40 calls".
	Why string
}

const (
	// mostJudged is how many calls, spread over the log, the columns are judged by.
	mostJudged = 200
	// fewestMatches is how many calls it takes to show that an agreement is no accident.
	fewestMatches = 3
	// sameTime is how far apart two records of one event may be, since exports drop the seconds.
	sameTime = time.Minute
)

// nearlyAll allows for one exception in ten.
func nearlyAll(some, all int) bool { return 10*some >= 9*all }

func ofCalls(some, all int) string { return fmt.Sprintf("in %d of %d calls", some, all) }

// A timeColumn has a time for each call that is judged, which is zero where the call has none.
type timeColumn struct {
	name  string
	times []time.Time
}

// FutureColumns finds the further columns that record the future, by their content and their
// headers. It lists "due" and the planned times too, if they are copies of recorded ones.
// docs/reference/calls.md has the tests.
func (l *Log) FutureColumns() []FutureColumn {
	j := newFutureDetector(l.Calls)
	found := slices.Clone(l.Hindsight)
	add := func(header, why string) {
		if why != "" && !slices.ContainsFunc(found, func(c FutureColumn) bool { return c.Header == header }) {
			found = append(found, FutureColumn{header, why})
		}
	}
	add("due", j.copied(j.due))
	for _, column := range j.planned {
		add(column.name, j.copied(column))
	}
	// Times go first, since a number may be a span between two of them.
	var others []string
	for _, header := range slices.Concat(l.NumberColumns, l.TextColumns) {
		column, isTime := j.timesIn(header)
		if !isTime {
			others = append(others, header)
			continue
		}
		why := j.futureTime(column)
		if add(header, why); why != "" {
			j.later = append(j.later, column)
		}
	}
	for _, header := range others {
		if amounts, isAmount := j.amountsIn(header); isAmount {
			add(header, cmp.Or(j.derived(amounts), futureHeader(header, l.NumberColumns)))
		}
	}
	return found
}

// A futureDetector finds the columns that record the future. It holds a sample of the calls, and
// their times.
type futureDetector struct {
	calls             []*Call
	eta, arrival, due timeColumn
	// recorded are our own columns of what happened after arrival, and later the further ones.
	recorded, later []timeColumn
	planned         []timeColumn
}

func newFutureDetector(calls []Call) *futureDetector {
	j := &futureDetector{}
	n := min(len(calls), mostJudged)
	for i := range n {
		j.calls = append(j.calls, &calls[i*len(calls)/n])
	}
	column := func(name string, of func(*Call) time.Time) timeColumn {
		times := make([]time.Time, n)
		for i, c := range j.calls {
			times[i] = of(c)
		}
		return timeColumn{name, times}
	}
	j.eta = column("eta", func(c *Call) time.Time { return c.ETA })
	j.arrival = column("arrival", func(c *Call) time.Time { return c.Arrival })
	j.due = column("due", func(c *Call) time.Time { return c.Due })
	j.planned = []timeColumn{
		column(plannedBerthing, func(c *Call) time.Time { return c.Plan.Berthing }),
		column(plannedDeparture, func(c *Call) time.Time { return c.Plan.Departure }),
	}
	j.recorded = []timeColumn{
		column("berthed", func(c *Call) time.Time { return c.Berthed }),
		column("departed", func(c *Call) time.Time { return c.Departed }),
		column("work_started", func(c *Call) time.Time { return c.WorkStarted }),
		column("work_ended", func(c *Call) time.Time { return c.WorkEnded }),
	}
	return j
}

// cell gives a call's cell in a further column as text.
func (c *Call) cell(header string) string {
	if number, given := c.Numbers[header]; given {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	return c.Texts[header]
}

// timesIn reads a column as times. It is one of times if most of its cells lie near their calls' arrivals.
func (j *futureDetector) timesIn(header string) (column timeColumn, isTime bool) {
	column = timeColumn{table.Quote(header), make([]time.Time, len(j.calls))}
	read, unread := 0, 0
	for i, c := range j.calls {
		cell := c.cell(header)
		if at, ok := table.TimeNear(cell, c.Arrival); ok && at.Sub(c.Arrival).Abs() < longestSpan {
			column.times[i] = at
			read++
		} else if cell != "" {
			unread++
		}
	}
	return column, read > unread
}

// gaps gives a column's times minus another's, for the calls that have both.
func (c timeColumn) gaps(other timeColumn) (gaps []time.Duration) {
	for i, at := range c.times {
		if !at.IsZero() && !other.times[i].IsZero() {
			gaps = append(gaps, at.Sub(other.times[i]))
		}
	}
	return gaps
}

func count[T any](values []T, counts func(T) bool) (n int) {
	for _, value := range values {
		if counts(value) {
			n++
		}
	}
	return n
}

func isLater(gap time.Duration) bool { return gap >= sameTime }

// follows reports whether a column is always the same time from another, as an agreed window is.
func (c timeColumn) follows(other timeColumn) bool {
	gaps := c.gaps(other)
	return len(gaps) >= fewestMatches && slices.Max(gaps)-slices.Min(gaps) < sameTime
}

// copied says so if a column equals a recorded time, in a way that keeping to a plan does not explain.
func (j *futureDetector) copied(column timeColumn) (why string) {
	if column.follows(j.arrival) || column.follows(j.eta) || count(column.gaps(j.arrival), isLater) < fewestMatches {
		return ""
	}
	for _, recorded := range j.recorded {
		gaps := column.gaps(recorded)
		if same := count(gaps, func(gap time.Duration) bool { return gap.Abs() < sameTime }); same >= fewestMatches && nearlyAll(same, len(gaps)) {
			return "it equals the recorded " + recorded.name + " " + ofCalls(same, len(gaps))
		}
	}
	return ""
}

// futureTime tells a time that was recorded after arrival from one that was planned.
func (j *futureDetector) futureTime(column timeColumn) (why string) {
	if why := j.copied(column); why != "" || saysPlanned(column.name) {
		return why
	}
	gaps := column.gaps(j.arrival)
	after := count(gaps, isLater)
	// A date alone is read as its midnight, which comes before an arrival on that day.
	earliest := -sameTime
	datesOnly := column.all(func(at time.Time) bool { return at.Hour() == 0 && onTheHour(at) })
	if datesOnly {
		earliest = -24 * time.Hour
	}
	// An estimate is sometimes before the arrival, and what happened next never is.
	if after == 0 || !nearlyAll(count(gaps, func(gap time.Duration) bool { return gap > earliest }), len(gaps)) {
		return ""
	}
	timetabled := !datesOnly && len(gaps) >= fewestMatches && column.all(onTheHour) && !j.arrival.all(onTheHour)
	if !saysRecorded(column.name) && (timetabled || column.follows(j.eta) || column.follows(j.due) || column.follows(j.arrival)) {
		return ""
	}
	return "it is a time after arrival " + ofCalls(after, len(gaps))
}

func onTheHour(at time.Time) bool { return at.Minute() == 0 && at.Second() == 0 }

func (c timeColumn) all(holds func(time.Time) bool) bool {
	return !slices.ContainsFunc(c.times, func(at time.Time) bool { return !at.IsZero() && !holds(at) })
}
