package report_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/report"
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
	must(t, report.WriteRun(dir, levels))
	page, err := os.ReadFile(filepath.Join(dir, results.ReportFile))
	must(t, err)
	return string(page)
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

func TestCranePathsAreBounded(t *testing.T) {
	f := quayFolder()
	for i := range 3 * 12_000 {
		at := float64(i % 2 * 100)
		f.move(float64(i)/5000, at, 100-at)
	}
	if page := f.reportText(t); len(page) > 300_000 || !strings.Contains(page, "their first 12,000 legs") {
		t.Errorf("the report has %d bytes, or does not say that the paths are cut short", len(page))
	}
}
