package web

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/tsdb"
)

func TestInfluxDB3ShowsTheSameRunsAs18(t *testing.T) {
	need.Slow(t)
	database, dir := influxtest.New(t), t.TempDir()
	// One run is from 2014, fills 795 files, and has a name that would match every run if it were read as InfluxQL.
	const long = `x' OR 'a' = 'a`
	start := time.Date(2014, 1, 1, 0, 0, 0, 0, time.UTC)
	var lines strings.Builder
	for i := range 795 {
		at, tags := start.Add(time.Duration(i)*10*time.Minute).UnixNano(), `run=x'\ OR\ 'a'\ \=\ 'a,source=twin`
		fmt.Fprintf(&lines, "queue,id=anchorage,%s alongside=1i,waiting=%di %d\n", tags, i%7, at)
		fmt.Fprintf(&lines, "ship,id=%d,%s state=%q,berth=\"1\" %d\n", i/3, tags, []string{"waiting", "alongside", "departed"}[i%3], at)
	}
	fmt.Fprintf(&lines, "queue,id=anchorage,run=later,source=twin alongside=9i,waiting=9i %d\n", start.AddDate(6, 0, 0).UnixNano())
	putFile(t, dir, "runs.lp", lines.String())
	_, err := tsdb.Push(t.Context(), database.Target(), filepath.Join(dir, "runs.lp"))
	noError(t, err)

	open := func(target tsdb.Target) string {
		return serve(t, newServer(t, Options{Runs: dir, Influx: &target, InfluxZone: "UTC"}))
	}
	plain, page := open(database.Target()), "/results/"+idOf("influx", long)
	for _, minor := range []int{6, 10} {
		url := open(database.AsThree(influxtest.Three{Minor: minor}))
		getPage(t, url+"/results").want(t, 200, "1–2 of 2", "later")
		// The last of the 795 points is 5 days, 12 hours and 20 minutes after the first.
		getPage(t, url+page).want(t, 200, "– 6 Jan 2014 12:21")
		for _, view := range []string{page, page + "?from=2014-01-05T12:05"} {
			if getPage(t, url+view).want(t, 200).body != getPage(t, plain+view).body {
				t.Errorf("3.%d shows another page than 1.8 at %s", minor, view)
			}
		}
	}
}
