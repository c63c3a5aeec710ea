package report_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// meteredFolder has two meters. Together they read 100 kW from the start, 400 from hour 2, and 300 from hour 6.
func meteredFolder(total bool) *folder {
	f := smallFolder()
	f.summary.Add("meter",
		[]core.Figure{{Key: "energy_kwh", Label: "Energy", Unit: "kWh", Headline: true, Method: core.Last}},
		core.Chart{Title: "Power", Unit: "kW", Kind: "meter", Fields: []string{"kw"}, Total: total})
	f.summary.KPIs["energy_kwh"] = 3000
	f.sample(0, "meter", "1", core.Float("kw", 100), core.Float("volts", 690))
	f.sample(2, "meter", "spare", core.Float("kw", 300))
	f.sample(6, "meter", "1", core.Float("kw", 0))
	return f
}

// shown parses a page that was made for the dashboard.
func shown(t *testing.T, page *report.Page, err error) element {
	t.Helper()
	must(t, err)
	var markup bytes.Buffer
	must(t, page.Write(&markup))
	root, err := html.Parse(&markup)
	must(t, err)
	return element{root}
}

func TestADeclaredChartHasALineForEachEntityOrTheirTotal(t *testing.T) {
	each := open(t, meteredFolder(false).write(t))
	each.wantTexts(t, "#chart-meter-power .legend li", "meter 1", "spare")
	each.wantMention(t, "#chart-meter-power .axis-title", "kW")

	// The plot rises from y = 190 to y = 10, which is 400 kW.
	open(t, meteredFolder(true).write(t)).wantAttrs(t, "#chart-meter-power .chart .line", "d", "M100 145L300 145L300 10L700 10L700 55L1100 55")
}

func TestAZoomedDeclaredChartStartsWithTheValueThatThenHolds(t *testing.T) {
	page, err := report.RunPage(results.Reader{Dir: meteredFolder(true).write(t)}, report.View{From: hour(4), Until: hour(8)}, levels)
	shown(t, page, err).wantAttrs(t, "#chart-meter-power .chart .line", "d", "M100 10L600 10L600 55L1100 55")
}

func TestDeclaredResultsAreSetSideBySide(t *testing.T) {
	a, b := meteredFolder(true), meteredFolder(true)
	b.summary.KPIs["energy_kwh"] = 2400
	beside, err := report.BesidePage(results.Reader{Dir: a.write(t)}, results.Reader{Dir: b.write(t)}, report.View{}, levels)
	page := shown(t, beside, err)
	page.wantMention(t, "#figures tr", "Energy (kWh)3,000.002,400.00−600.00−20.0 %")
	page.wantTexts(t, "#chart-meter-power .legend li", "Run A", "Run B")
}

func TestTwoCurrenciesHaveNoDifference(t *testing.T) {
	a, b := smallFolder(), smallFolder()
	a.summary.Currency, b.summary.Currency = "EUR", "USD"
	beside, err := report.BesidePage(results.Reader{Dir: a.write(t)}, results.Reader{Dir: b.write(t)}, report.View{}, levels)
	shown(t, beside, err).find("#figures tbody tr")[0].wantTexts(t, "td", "Total cost", "984,398.21 EUR", "984,398.21 USD", "", "")
}

func TestDeclaredChartsAreBoundedAndSaySo(t *testing.T) {
	f := meteredFolder(false)
	for i := range 20_000 {
		f.sample(float64(i)/2000, "meter", fmt.Sprint(i%48), core.Float("kw", float64(i%101)))
	}
	dir := f.write(t)
	open(t, dir).wantMention(t, "#chart-meter-power .limit", "The first 7 of 49 lines are drawn")
	if size := len(reportOf(t, dir)); size > 600_000 {
		t.Errorf("the page has %d bytes", size)
	}
}

func TestDeclaredLabelsStayText(t *testing.T) {
	const markup = `"><script>alert(1)</script>`
	f := smallFolder()
	f.summary.Currency, f.summary.LoadUnit = markup, markup
	for _, key := range []string{"a", "b", "c"} {
		f.summary.KPIs[key] = 1
		f.summary.Add(markup, []core.Figure{{Key: key, Label: markup, Unit: markup, Doc: markup, Headline: key == "a", Method: core.Sum}},
			core.Chart{Title: markup, Unit: markup, Kind: "queue", Fields: []string{"waiting"}})
	}
	page := open(t, f.write(t))
	page.wantTexts(t, "script")
	for _, selector := range []string{".tiles", ".group h2", ".group .amount", "nav", "#calls th"} {
		page.wantMention(t, selector, markup)
	}
	for _, link := range page.find("nav a") {
		if n := len(page.find(link.attr("href"))); n != 1 {
			t.Errorf("%s leads to %d sections", link.attr("href"), n)
		}
	}
}

func TestAReportOpensWithItsHeadlinesAndGroupsTheRest(t *testing.T) {
	f := meteredFolder(true)
	f.summary.Currency, f.summary.LoadUnit = "EUR", "TEU"
	f.summary.Add("meter", []core.Figure{{Key: "trips", Label: "Trips", Count: true, Method: core.Sum}})
	for _, key := range strings.Fields("turnaround_h_total wait_h_mean containers moves_per_hour unserved_demand trucks_peak trips") {
		f.summary.KPIs[key] = 12
	}
	page := open(t, f.write(t))

	tiles := page.texts(".tiles dt")
	for _, first := range []string{"Total cost", "Moves per hour", "Unserved demand", "Energy"} {
		if len(tiles) != 6 || !slices.Contains(tiles, first) {
			t.Errorf("the tiles are %q; want six, with %s", tiles, first)
		}
	}
	if all := len(tiles) + len(page.find(".group dt")); all != len(f.summary.KPIs) {
		t.Errorf("%d of %d figures are shown", all, len(f.summary.KPIs))
	}
	page.wantTexts(t, ".group h2", "Meter", "Quay", "Transport", "Hinterland", "Scenario")
	page.find(".group")[2].wantTexts(t, ".amount", "12")
	page.wantMention(t, ".tiles .value", "984,398.21 EUR")
	page.wantMention(t, "#cost .axis-title", "Cost (EUR)")
	page.wantMention(t, "#calls th", "Load (TEU)")
}

func TestAComparisonShowsDeclaredFigures(t *testing.T) {
	c := &results.Comparison{KPI: "cost_total", Policies: []string{"first"}, Replications: 1, Results: []results.Result{{
		Variant: results.Variant{Policy: "first"},
		KPIs:    map[string]results.Estimate{"cost_total": {Mean: 50}, "energy_kwh": {Mean: 3000}, "crane_wait_share": {Mean: 0.25}},
	}}}
	c.Legend = report.Complete(results.Legend{Currency: "EUR"}, levels).Or(meteredFolder(true).summary.Legend)
	want := [][]string{{"Policy", "Total cost (EUR)", "Crane waiting (%)", "Energy (kWh)"}, {"first", "50.00", "25.0", "3,000.00"}}
	if got := report.ComparisonTable(c, levels); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %q, want %q", got, want)
	}
}
