package influxql

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"regexp"
	"time"
)

// A Period is the times from From up to, but without, Until. A zero time leaves that end open.
type Period struct{ From, Until time.Time }

// InfluxDB stores no time outside these.
var earliest, latest = time.Unix(0, math.MinInt64+2), time.Unix(0, math.MaxInt64-1)

// nanoseconds closes the period's ends, within what InfluxDB can store.
func (p Period) nanoseconds() (from, until int64) {
	within := func(t, open time.Time) int64 {
		switch {
		case t.IsZero():
			t = open
		case t.Before(earliest):
			t = earliest
		case t.After(latest):
			t = latest
		}
		return t.UnixNano()
	}
	return within(p.From, earliest), within(p.Until, latest)
}

// A Query is a statement about a period. It always gets a condition on time, without which
// InfluxDB 3 shows only the last day's tag values.
type Query struct {
	// Statement is what comes before WHERE.
	Statement string
	// Where holds the conditions on anything but time.
	Where []string
	// Rest follows them: GROUP BY, ORDER BY and LIMIT. It applies to each piece by itself.
	Rest   string
	Period Period
	// NewestFirst reverses the order of the pieces.
	NewestFirst bool
}

func (q Query) text(from, until int64) string {
	text := q.Statement + " WHERE "
	for _, condition := range q.Where {
		text += condition + " AND "
	}
	return fmt.Sprintf("%stime >= %d AND time < %d %s", text, from, until, q.Rest)
}

// ErrFileLimit means that InfluxDB 3 Core refuses even the shortest piece of a query.
var ErrFileLimit = errors.New("InfluxDB 3 Core has more files for these times than one query may read; " +
	"start it with a higher --query-file-limit")

// The versions of InfluxDB 3 Core differ in their words, and in the status that goes with them.
var saysFileLimit = regexp.MustCompile(`(?i)exceed(ing the)? file limit`)

// shortestPiece is the least time that Core can be set to keep in one file.
const shortestPiece = time.Minute

// Pieces gives the answer to a query, in one piece if the server allows. InfluxDB 3 Core refuses to
// read more than 432 files at once, which may be only three days, so a period that it refuses is
// halved until it passes. Empty pieces are left out, and an error ends the sequence.
func (r Reader) Pieces(ctx context.Context, q Query) iter.Seq2[[]Series, error] {
	return func(yield func([]Series, error) bool) {
		from, until := q.Period.nanoseconds()
		if from < until {
			p := pieces{Reader: r, query: q, yield: yield, bytesLeft: r.MaxBytes}
			p.read(ctx, from, until)
		}
	}
}

// First gives the first piece that has anything, for a query that looks for one point.
func (r Reader) First(ctx context.Context, q Query) ([]Series, error) {
	for series, err := range r.Pieces(ctx, q) {
		return series, err
	}
	return nil, nil
}

// pieces is one query that is being read.
type pieces struct {
	Reader
	query     Query
	yield     func([]Series, error) bool
	bytesLeft int64
	halved    bool
}

// read yields what lies between two times, and reports whether to go on.
func (p *pieces) read(ctx context.Context, from, until int64) bool {
	series, err := p.ask(ctx, p.query.text(from, until), &p.bytesLeft)
	refusal, refused := errors.AsType[*RefusalError](err)
	tooManyFiles := refused && saysFileLimit.MatchString(refusal.Reason)
	middle := from/2 + until/2 // their sum may overflow
	switch {
	case err == nil:
		return !hasRows(series) || p.yield(series, nil)
	case tooManyFiles && middle-from > int64(shortestPiece/2):
		if p.halved = true; p.query.NewestFirst {
			return p.read(ctx, middle, until) && p.read(ctx, from, middle)
		}
		return p.read(ctx, from, middle) && p.read(ctx, middle, until)
	case tooManyFiles:
		err = ErrFileLimit
	case p.halved && errors.Is(err, context.DeadlineExceeded):
		err = fmt.Errorf("%w; it has to be read in pieces, so raise its --query-file-limit, or --influx-patience", err)
	}
	p.yield(nil, err)
	return false
}

func hasRows(all []Series) bool {
	for _, series := range all {
		if len(series.Values) > 0 {
			return true
		}
	}
	return false
}
