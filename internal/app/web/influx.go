package web

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/influxql"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/tsdb"
)

const (
	maxStoredRuns  = 5000
	maxAnswerBytes = 32 << 20
	// The names are kept for a while, and so is a failure, so that a server that hangs slows few pages.
	namesLife, namesPatience = 10 * time.Second, 3 * time.Second
)

// influx reads the runs in InfluxDB. Without a target it has none.
type influx struct {
	target *tsdb.Target
	zone   *time.Location

	mutex sync.Mutex
	asked time.Time
	runs  []*entry
	err   error
}

func newInflux(o Options) (*influx, error) {
	zone, err := time.LoadLocation(o.InfluxZone)
	if err != nil {
		return nil, mistake.At("--influx-timezone", 0, "%v; write it like Asia/Jakarta", err)
	}
	if o.Influx != nil {
		if u, err := url.Parse(o.Influx.URL); err != nil || (u.Scheme != "http" && u.Scheme != "https") || u.Host == "" {
			return nil, mistake.At("--influx", 0, "is not a valid URL; write it like http://127.0.0.1:8086")
		}
	}
	return &influx{target: o.Influx, zone: zone}, nil
}

// entries lists the runs that have a quay. With an error come those that were last known.
func (x *influx) entries(ctx context.Context) ([]*entry, error) {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	if x.target == nil || time.Since(x.asked) < namesLife {
		return x.runs, x.err
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), x.patience())
	defer cancel()
	tags, err := x.runTags(ctx)
	if x.asked, x.err = time.Now(), err; err != nil {
		for _, known := range x.runs {
			tags[tsdb.EscapeTag(known.Run)] = true
		}
	}
	x.runs = nil
	for _, tag := range slices.Sorted(maps.Keys(tags)) {
		run := tsdb.UnescapeTag(tag)
		made, _ := madeAt(run)
		x.runs = append(x.runs, &entry{ID: idOf("influx", run), Kind: influxKind, Run: run, Title: run, Made: made, zone: x.zone})
	}
	return x.runs, x.err
}

// runTags gives the values of the tag run. With an error come those that were found until then.
func (x *influx) runTags(ctx context.Context) (map[string]bool, error) {
	tags := map[string]bool{}
	for piece, err := range x.reader(min(namesPatience, x.patience())).Pieces(ctx, influxql.Query{
		Statement: `SHOW TAG VALUES FROM "queue" WITH KEY = "run"`, Rest: fmt.Sprint("LIMIT ", maxStoredRuns), NewestFirst: true,
	}) {
		if err != nil {
			return tags, err
		}
		for _, row := range rowsOf(piece) {
			if tags[influxql.Cell[string](row, 1)] = true; len(tags) == maxStoredRuns {
				return tags, fmt.Errorf("InfluxDB has more runs than the %d that are listed", maxStoredRuns)
			}
		}
	}
	return tags, nil
}

func (x *influx) patience() time.Duration { return cmp.Or(x.target.Patience, tsdb.DefaultPatience) }

func (x *influx) reader(patience time.Duration) influxql.Reader {
	return influxql.Reader{URL: x.target.URL, Bucket: x.target.Bucket, Token: x.target.Token, Patience: patience, MaxBytes: maxAnswerBytes}
}

func rowsOf(piece []influxql.Series) (rows []influxql.Row) {
	for _, series := range piece {
		rows = append(rows, series.Values...)
	}
	return rows
}
