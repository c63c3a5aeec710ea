package web

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

func TestRunsThatAreOnlyInInfluxDB(t *testing.T) {
	database, runs := influxtest.NewWithAuth(t), harbourRuns(t)
	target := database.Target()
	push := func(path string) {
		_, err := tsdb.Push(t.Context(), target, filepath.Join(runs, path))
		noError(t, err)
	}
	names := map[string]string{}
	for _, dir := range []string{"one", "more/two", "checked"} {
		summary, err := results.ReadSummary(filepath.Join(runs, dir))
		noError(t, err)
		names[dir] = summary.Run
		push(dir + "/trajectories.lp")
	}
	noError(t, os.RemoveAll(filepath.Join(runs, "checked")))
	noError(t, os.RemoveAll(filepath.Join(runs, "more")))

	// This one has a point a minute, and a name that would end a quoted string.
	const odd = `it's "<live>" \`
	start := time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)
	var lines strings.Builder
	for i := range 30_000 {
		fmt.Fprintf(&lines, `queue,id=anchorage,run=it's\ "<live>"\ %%5C,source=field alongside=1i,waiting=2i %d`+"\n", start.Add(time.Duration(i)*time.Minute).UnixNano())
	}
	fmt.Fprintf(&lines, `queue,id=anchorage,run=it's\ "<live>"\ %%5C,source=forecast alongside=9i,waiting=9i %d`+"\n", start.AddDate(1, 0, 0).UnixNano())
	putFile(t, runs, "odd.lp", lines.String())
	push("odd.lp")

	url := serve(t, newServer(t, Options{Runs: runs, Influx: &target, InfluxZone: "Asia/Jakarta"}))
	stored := func(run string) string { return url + "/results/" + idOf("influx", run) }
	getPage(t, url+"/results?kind=InfluxDB").want(t, 200, "1–3 of 3", names["checked"], "&lt;live&gt;")

	validation := getPage(t, stored(names["checked"])+"?from=2025-03-01T16:00").want(t, 200)
	validation.wantDetails(t, "series-0", "Field: 1\n1 Mar 2025 16:00", "Twin: 0\n1 Mar 2025 16:00")
	validation.wantRows(t, "worst", "b|=Second|1 Mar 2025 02:00|500|5.00|8.00|−2.00|−5.00", "c|")
	getPage(t, stored(names["more/two"])).wantRows(t, "calls", "a|", "b|=Second|north|1 Mar 2025 02:00|1 Mar 2025 05:00|1 Mar 2025 07:30|", "c|")
	// The newest 20,000 start at minute 10,000, which is 22:40 UTC on 7 January.
	getPage(t, stored(odd)).want(t, 200, "The period starts at 8 Jan 2025 05:40", "– 22 Jan 2025 03:00").wantDetails(t, "series-1", "Field: 2\n")

	wrong := target
	wrong.Token = "harbourmaster:not-the-password"
	if page := getPage(t, serve(t, newServer(t, Options{Influx: &wrong}))+"/results").want(t, 200, "INFLUX_TOKEN"); strings.Contains(page.body, "not-the") {
		t.Error("the page shows the token")
	}

	database.Stop()
	getPage(t, stored(odd)).want(t, 502, "InfluxDB does not answer")
	url = serve(t, newServer(t, Options{Runs: runs, Influx: &target}))
	getPage(t, url+"/results").want(t, 200, "InfluxDB does not answer", "1–1 of 1")
	getPage(t, url+pageOf("one")).want(t, 200)
}
