package run_test

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// runPort runs a terminal that works container by container.
func runPort(t testing.TB, ships, load int, detail string) *run.Result {
	t.Helper()
	settings := fmt.Sprintf(`detail = %q
calls.generate = { count = %d, gap_h = "uniform(8, 14)", load = %d }
berth.count = 3
cost = { crane_hour = 1000, ship_hour = 5000 }
crane = { use = "cycles", count = 8, loading_share = 0.5, spread = 0.1 }
truck = { use = "terminal", vehicles = 24, stack_cranes = 20, spread = 0.1 }
`, detail, ships, load)
	s, err := twin.Load(t.Context(), twintest.OpenWith(t, settings, nil))
	if err != nil {
		t.Fatal(err)
	}
	result, err := run.Scenario(t.Context(), s, run.Options{Out: filepath.Join(t.TempDir(), "run"), Transport: twin.InProcess, Log: io.Discard})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// counter is a level that draws nothing, and counts the points that are parsed.
type counter struct {
	report.Level
	need   report.Need
	points int
}

func (c *counter) Report(*report.Run) report.Part { return c }
func (c *counter) Add(tsdb.Point)                 { c.points++ }
func (c *counter) Needs(tsdb.Point) report.Need   { return c.need }
func (*counter) Facts() []report.Fact             { return nil }
func (*counter) Charts() []report.Section         { return nil }
func (*counter) Tables() []report.Section         { return nil }

func page(t testing.TB, dir string, view report.View, need report.Need) (html string, parsed int) {
	t.Helper()
	levels := catalog.As[report.Level]()
	c := &counter{Level: levels[0], need: need}
	p, err := report.RunPage(results.Reader{Dir: dir}, view, append(levels, c))
	var text strings.Builder
	if err == nil {
		err = p.Write(&text)
	}
	if err != nil {
		t.Fatal(err)
	}
	return text.String(), c.points
}

func TestAPageIsTheSameFromFewOfThePoints(t *testing.T) {
	r := runPort(t, 4, 600, "moves")
	views := []report.View{{}, {Until: r.Summary.Start.Add(time.Hour)}, {From: r.Summary.End.Add(-time.Hour)}}
	for from := r.Summary.Start.Add(-time.Hour); from.Before(r.Summary.End); from = from.Add(317 * time.Minute) {
		views = append(views, report.View{From: from, Until: from.Add(90 * time.Minute)})
	}
	for _, view := range views {
		want, all := page(t, r.Dir, view, report.AllPoints)
		got, parsed := page(t, r.Dir, view, report.NoPoints)
		if got != want || int64(all) != r.Summary.Points || parsed > all/4 {
			t.Errorf("%v: parsed %d of %d points, and the pages are the same: %t", view, parsed, all, got == want)
		}
	}
}

// BenchmarkRecording gives what it costs to write every move and report on it, against totals alone.
func BenchmarkRecording(b *testing.B) {
	took := map[string]time.Duration{}
	for b.Loop() {
		for _, detail := range []string{"moves", "totals"} {
			began := time.Now()
			runPort(b, 20, 1600, detail)
			took[detail] += time.Since(began)
		}
	}
	b.ReportMetric(float64(took["moves"])/float64(took["totals"]), "moves/totals")
}

// BenchmarkZoomedPage draws the last two hours of 32,000 containers.
func BenchmarkZoomedPage(b *testing.B) {
	r := runPort(b, 20, 1600, "moves")
	b.ReportAllocs()
	for b.Loop() {
		page(b, r.Dir, report.View{From: r.Summary.End.Add(-2 * time.Hour)}, report.NoPoints)
	}
}

// BenchmarkReport writes the report.html of 32,000 containers.
func BenchmarkReport(b *testing.B) {
	r := runPort(b, 20, 1600, "moves")
	b.ReportAllocs()
	for b.Loop() {
		if err := report.WriteRun(r.Dir, catalog.As[report.Level]()); err != nil {
			b.Fatal(err)
		}
	}
}
