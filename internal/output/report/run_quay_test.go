package report

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func quayFolder() *folder {
	f := newFolder()
	f.summary.Berths, f.summary.QuayM = []string{"quay"}, 600
	f.serve("Ada", "quay", 0, 1, 9)
	f.calls[0].Position, f.calls[0].Length = new(120.0), 200
	return f
}

func (f *folder) move(h, from, to float64) {
	f.sample(h, "crane", "1", core.Float("position_m", from), core.Float("target_m", to))
}

func (f *folder) reportText(t *testing.T) string {
	t.Helper()
	dir := f.write(t)
	must(t, WriteRun(dir))
	page, err := os.ReadFile(filepath.Join(dir, results.ReportFile))
	must(t, err)
	return string(page)
}

func TestACranesPathFollowsItsPoints(t *testing.T) {
	f := quayFolder()
	f.move(0, 0, 400)
	f.sample(0.5, "crane", "1", core.Text("state", "moving"), core.Text("ship", "1"))
	f.move(1, 200, 150) // It turns back half way.
	f.move(2, 150, 150)
	f.sample(2, "crane", "1", core.Text("state", "working"))
	f.sample(5, "crane", "1", core.Text("state", "down"), core.Text("ship", ""))
	r, err := readRun(results.Reader{Dir: f.write(t)}, inFile)
	must(t, err)
	leg := func(from, to, fromM, toM float64, state chart.CraneState, ship string) chart.Leg {
		return chart.Leg{Period: chart.Period{From: hour(from), To: hour(to)}, FromM: fromM, ToM: toM, State: state, Detail: ship}
	}
	want := []chart.Leg{
		leg(0, 1, 0, 200, chart.Idle, ""), leg(1, 2, 200, 150, chart.Idle, "Ada"),
		leg(2, 5, 150, 150, chart.Working, "Ada"), leg(5, 9, 150, 150, chart.Down, ""),
	}
	if got := r.traces.rail.paths(hour(9), r.ship)[0].Legs; !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestAQuaysReportSpeaksInMetres(t *testing.T) {
	f := quayFolder()
	f.decisions[0].Position, f.decisions[1].Named = new(120.0), map[string][]string{"1": {"3"}}
	f.decisions = append(f.decisions, results.Decision{Time: hour(2), Order: "hold", Call: "1", Hold: 2, Crane: "3"})
	page := f.reportText(t)
	for _, want := range []string{"Position on the quay (m)", "at 120–320 m", "Berth at 120 m: Ada", "1 to Ada (crane 3)", "Crane 3 to hold 2 of Ada"} {
		if !strings.Contains(page, want) {
			t.Errorf("the report lacks %q", want)
		}
	}
}

func TestAViewStartsWithTheCranesWhereTheyThenAre(t *testing.T) {
	f := quayFolder()
	f.move(1, 100, 200)
	f.move(2, 200, 200)
	f.move(5, 200, 300)
	r, err := readRun(results.Reader{Dir: f.write(t)}, onScreen(View{From: hour(3), Until: hour(4)}))
	must(t, err)
	legs := r.traces.rail.paths(r.to, r.ship)[0].Legs
	if len(legs) != 1 || !legs[0].From.Equal(hour(3)) || !legs[0].To.Equal(hour(4)) || legs[0].FromM != 200 || legs[0].ToM != 200 {
		t.Errorf("the legs are %+v, want it to stand at 200 m", legs)
	}
}

func TestCranePathsAreBounded(t *testing.T) {
	f := quayFolder()
	for i := range 3 * maxLegs {
		at := float64(i % 2 * 100)
		f.move(float64(i)/5000, at, 100-at)
	}
	if page := f.reportText(t); len(page) > 300_000 || !strings.Contains(page, "their first 12,000 legs") {
		t.Errorf("the report has %d bytes, or does not say that the paths are cut short", len(page))
	}
}
