package tsdb

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"net/http"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/influxql"
)

const (
	// maxPlaces bounds the memory of what waits to be read back.
	maxPlaces = 5000
	// A server may show a write a little after it confirms it, so a point that is not found is
	// looked for again for this long.
	showingDelay = time.Second
)

// A place is where a query finds a point.
type place struct {
	kind, run string // run is the tag's value, or empty
	time      int64
}

// A readBack finds out whether queries show the points that a server has confirmed. InfluxDB 3
// confirms points that are older than the database's retention, and then hides them.
//
// Retention hides by age, so if one point is shown then so is every later one. A run that is in
// order of time needs one query.
type readBack struct {
	waiting   map[place]int64 // how many confirmed points are at each
	shownFrom int64           // no point from this time on needs to be read back
	missed    bool            // a point has stayed hidden, so the server is not merely late
	// unchecked is why a point could not be read back. Any goroutine may read it.
	unchecked atomic.Pointer[error]
}

func newReadBack() *readBack { return &readBack{waiting: map[place]int64{}, shownFrom: math.MaxInt64} }

// note takes points that the server has confirmed. One with no timestamp gets the server's time,
// and is never too old.
func (b *readBack) note(points []string) {
	for _, point := range points {
		point = strings.TrimSpace(point)
		stamp, err := strconv.ParseInt(point[strings.LastIndexByte(point, ' ')+1:], 10, 64)
		if err == nil && stamp < b.shownFrom {
			b.waiting[placeOf(point, stamp)]++
		}
	}
}

func placeOf(point string, stamp int64) place {
	series, _, _ := cut(point, ' ')
	kind, tags, more := cut(strings.Clone(series), ',')
	p := place{kind: unescape(kind, specialInKind), time: stamp}
	for more {
		var tag string
		tag, tags, more = cut(tags, ',')
		if run, isRun := strings.CutPrefix(tag, "run="); isRun {
			p.run = unescape(run, specialInKey)
		}
	}
	return p
}

// countHidden says how many of the waiting points, of which there must be some, no query shows, and
// forgets them all. Where the server cannot be asked, its confirmation stands.
func (b *readBack) countHidden(ctx context.Context, target Target) (hidden int64) {
	defer clear(b.waiting)
	places := slices.SortedFunc(maps.Keys(b.waiting), func(p, q place) int {
		return cmp.Or(cmp.Compare(p.time, q.time), strings.Compare(p.kind, q.kind), strings.Compare(p.run, q.run))
	})
	// Use only half of the target's patience, so that a query that hangs does not make the feed give
	// up.
	ctx, cancel := context.WithTimeout(ctx, target.patience()/2)
	defer cancel()
	firstShown := 0
	if shown, err := b.awaitShown(ctx, target, places[0]); err != nil {
		b.unchecked.Store(&err)
	} else if !shown {
		b.missed = true
		firstShown = 1 + sort.Search(len(places)-1, func(i int) bool {
			shown, _ := shows(ctx, target, places[1+i]) // by now, what is not seen is in doubt
			return shown
		})
	}
	if firstShown < len(places) {
		b.shownFrom = places[firstShown].time
	}
	for _, p := range places[:firstShown] {
		hidden += b.waiting[p]
	}
	return hidden
}

// awaitShown looks for a point until it is found, or a late or busy server has had its time.
func (b *readBack) awaitShown(ctx context.Context, target Target, p place) (bool, error) {
	deadline := time.Now().Add(min(showingDelay, target.patience()/8))
	for pause := firstPause; ; pause *= 2 {
		shown, err := shows(ctx, target, p)
		refusal, refused := errors.AsType[*influxql.RefusalError](err)
		final := refused && refusal.Status < http.StatusTooManyRequests
		if shown || final || (b.missed && err == nil) || time.Now().After(deadline) {
			return shown, err
		}
		select {
		case <-ctx.Done():
			return false, err
		case <-time.After(min(pause, time.Until(deadline))):
		}
	}
}

func shows(ctx context.Context, target Target, p place) (bool, error) {
	reader := influxql.Reader{URL: target.URL, Bucket: target.Bucket, Token: target.Token, Patience: target.patience(), MaxBytes: maxScan}
	query := influxql.Query{
		Statement: "SELECT * FROM " + influxql.Name(p.kind), Rest: "LIMIT 1",
		Period: influxql.Period{From: time.Unix(0, p.time), Until: time.Unix(0, p.time).Add(time.Nanosecond)},
	}
	if p.run != "" {
		query.Where = []string{`"run" = ` + influxql.Text(p.run)}
	}
	found, err := reader.First(ctx, query)
	return len(found) > 0, err
}
