package transportlevel

import (
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
)

func TestARateIsTheGrowthOfItsTotalInAnHour(t *testing.T) {
	from := time.Date(2025, 1, 6, 0, 0, 0, 0, time.UTC)
	r, total := reportPart{Run: &report.Run{Zone: time.UTC, Drawn: chart.Period{From: from, To: from.Add(30 * time.Minute)}}}, chart.NewTrace(report.MaxPoints)
	for _, p := range []chart.Point{{X: 0, Y: 0}, {X: 20, Y: 20}, {X: 30, Y: 50}} { // minutes and containers
		total.Add(chart.Seconds(from)+60*p.X, p.Y)
	}
	svg := string(r.rate(report.Section{}, total, chart.Line{Name: "Rate"}).Figure.Panels[0].SVG)
	for _, want := range []string{"Rate: 60\n6 Jan 2025 00:00", "Rate: 140\n6 Jan 2025 00:15"} {
		if !strings.Contains(svg, want) {
			t.Errorf("no tooltip %q in %s", want, svg)
		}
	}
}
