package web

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

var chartMarkup = regexp.MustCompile(`(?s)<svg class="chart".*?</svg></figure>`)

func TestAPageHasTheVeryChartsOfItsReport(t *testing.T) {
	runs := harbourRuns(t)
	simulateInto(t, loadExample(t, "transport-1"), runs, "transport")
	moves, err := twin.Load(t.Context(), twintest.OpenWith(t, `start = 2025-03-01T08:00:00
crane = { use = "cycles", count = 1, jobs_per_crane = 3 }
truck = { use = "terminal", vehicles = 2 }
validate.moves.file = "handovers.csv"
validate.series = [{ name = "tally", kind = "transport", id = "total", field = "containers", file = "tally.csv" }]
`, map[string]string{
		"handovers.csv": "number,at_quay\n1,2025-03-01 08:03:00\n2,2025-03-01 08:05:10\n",
		"tally.csv":     "time,value\n2025-03-01 08:00,0\n2025-03-01 08:04,1\n2025-03-01 08:10,2\n",
	}))
	noError(t, err)
	validateInto(t, moves, runs, "moves")
	url := serve(t, newServer(t, Options{Runs: runs}))
	for _, dir := range []string{"one", "checked", "transport", "moves"} {
		file, err := os.ReadFile(filepath.Join(runs, dir, "report.html"))
		noError(t, err)
		want, got := chartMarkup.FindAllString(string(file), -1), chartMarkup.FindAllString(getPage(t, url+pageOf(dir)).want(t, 200).body, -1)
		slices.Sort(want)
		if slices.Sort(got); len(want) < 2 || !slices.Equal(got, want) {
			t.Errorf("%s: the page's %d charts are not the report's %d", dir, len(got), len(want))
		}
	}
}

func TestAZoomedRunStartsFromTheStateOfItsTime(t *testing.T) {
	url := serve(t, newServer(t, Options{Runs: harbourRuns(t)})) + pageOf("one")
	page := getPage(t, url+"?from=2025-03-01T04:00&until=2025-03-01T01:00:00Z").want(t, 200, `value="2025-03-01T08:00"`)
	axis := fmt.Sprintf(`data-from="%d"`, time.Date(2025, 2, 28, 21, 0, 0, 0, time.UTC).Unix())
	if n := strings.Count(page.body, axis); n != 4 {
		t.Errorf("%d of the 4 charts have %s", n, axis)
	}
	page.wantRows(t, "calls", "a|<script>alert(1)</script>|", "b|=Second|")
	page.wantRows(t, "decisions")
	page.wantDetails(t, "queue", "Waiting: 1\n1 Mar 2025 04:00")
	// The cost is the hours in port: 4 + 2 at the start, and 8 + 6 at the end.
	page.wantDetails(t, "cost", "Total: 6\n1 Mar 2025 04:00", "Total: 14\n1 Mar 2025 08:00")
}

func TestTheStripsOfALongViewCoverItExactly(t *testing.T) {
	url := serve(t, newServer(t, Options{Runs: harbourRuns(t)})) + pageOf("one")
	page := getPage(t, url+"?from=2025-02-26T05:00:00Z&until=2025-03-26T05:00:00Z")
	berths, _, _ := strings.Cut(page.body, `id="queue"`)
	axes := regexp.MustCompile(`data-from="(\d+)" data-until="(\d+)"`).FindAllStringSubmatch(berths, -1)
	reached := fmt.Sprint(time.Date(2025, 2, 26, 5, 0, 0, 0, time.UTC).Unix())
	for _, axis := range axes {
		if axis[1] == reached {
			reached = axis[2]
		}
	}
	if len(axes) < 2 || reached != fmt.Sprint(time.Date(2025, 3, 26, 5, 0, 0, 0, time.UTC).Unix()) {
		t.Errorf("the strips are %q", axes)
	}
}

func TestAnyPeriodGivesAPageOrNamesItsFault(t *testing.T) {
	url := serve(t, newServer(t, Options{Runs: harbourRuns(t)}))
	for _, page := range []string{pageOf("one") + "?", pageOf("checked") + "?", besideOf("one", "checked") + "&"} {
		for _, query := range []string{"from=1960-01-01&until=2200-12-31", "from=2030-01-01", "until=1999-01-01", "from=2025-03-02", "from=&until="} {
			getPage(t, url+page+query).want(t, 200, "Zoom out")
		}
		for query, field := range map[string]string{"from=soon": "from", "until=9999-01-01": "until", "from=2025-03-02&until=2025-03-02": "until"} {
			request(t, "GET", url+page+query, "").want(t, 400, `"field":"`+field+`"`)
		}
	}
}

func TestAShipsReasonsAreFound(t *testing.T) {
	url := serve(t, newServer(t, Options{Runs: harbourRuns(t)}))
	for _, query := range []string{"?ship=b", "?ship=seco", "?ship=%3DSecond&from=2025-03-01T13:00"} {
		for _, dir := range []string{"one", "checked"} {
			getPage(t, url+pageOf(dir)+query).wantRows(t, "decisions",
				"1 Mar 2025 10:00|policy.quay|Berth north: =Second|", "1 Mar 2025 10:00|policy.quay|Cranes: 1 to =Second|")
		}
	}
	getPage(t, url+pageOf("one")+"?ship=%3Ci%3E").want(t, 200, "There are no decisions for “&lt;i&gt;”.")
}

func TestAValidationListsTheCallsFurthestOffInItsView(t *testing.T) {
	runs := harbourRuns(t)
	url := serve(t, newServer(t, Options{Runs: runs})) + pageOf("checked")
	getPage(t, url).wantRows(t, "worst", "b|", "a|", "c|")
	evening := getPage(t, url+"?from=2025-03-01T16:00") // b has left the twin, and not the field
	evening.wantRows(t, "worst", "b|=Second|1 Mar 2025 02:00|3|500|5.00|8.00|−2.00|−5.00", "c|")
	evening.wantDetails(t, "occupancy", "Field: 1\n1 Mar 2025 16:00", "Twin: 0\n1 Mar 2025 16:00")
	getPage(t, url+"?view=run").want(t, 200, "Running cost")
	noError(t, os.Remove(filepath.Join(runs, "checked/charts.json")))
	getPage(t, url).want(t, 200, "The trajectories cannot be drawn").wantDetails(t, "berths", "Third")
}

func TestTwoRunsAreSetSideBySide(t *testing.T) {
	runs := harbourRuns(t)
	simulateInto(t, loadExample(t, "tanjung-priok"), runs, "2014")
	url := serve(t, newServer(t, Options{Runs: runs}))
	page := getPage(t, url+besideOf("one", "more/two")).want(t, 200)
	if rows := page.texts(t, "figures", "tr"); !slices.Contains(rows, "Longest wait (h)|8.00|3.00|−5.00|−62.5 %") {
		t.Errorf("the figures are %q", rows)
	}
	page.wantRows(t, "calls", "b|=Second|north|north|8.00|3.00|1 Mar 2025 15:00|1 Mar 2025 07:30|−7.50", "a|", "c|")
	axes := regexp.MustCompile(`data-from="\d+" data-until="\d+"`).FindAllString(page.body, -1)
	if len(axes) != 5 || len(slices.Compact(slices.Clone(axes))) != 1 {
		t.Errorf("the charts have the axes %q, want five that are the same", axes)
	}
	getPage(t, url+besideOf("one", "2014")).want(t, 200, "no time in common", "21 Jan 2014", "1 Mar 2025")
	getPage(t, url+"/compare").want(t, 200, "Choose a run", "more/two")
}

func TestDownloadsAreTextAndNeverPages(t *testing.T) {
	url := serve(t, newServer(t, Options{Runs: harbourRuns(t)})) + pageOf("checked")
	for _, name := range []string{"calls.csv", "pairs.csv", "decisions.csv"} {
		rows, err := csv.NewReader(strings.NewReader(getPage(t, url+"/"+name).want(t, 200).body)).ReadAll()
		if cells := slices.Concat(rows...); err != nil || !slices.Contains(cells, "'=Second") || slices.Contains(cells, "=Second") {
			t.Errorf("%s has %q, %v", name, rows, err)
		}
	}
	header := getPage(t, url+"/report.html").want(t, 200).header
	if header.Get("Content-Type") != "application/octet-stream" || !strings.HasPrefix(header.Get("Content-Disposition"), "attachment") {
		t.Errorf("the report comes with %v", header)
	}
}

func BenchmarkPagesOf2000Calls(b *testing.B) {
	runs := b.TempDir()
	simulateInto(b, loadExample(b, "study-light", "calls.generate.count=2000", "berth.count=3", "crane.count=16"), runs, "long")
	url := serve(b, newServer(b, Options{Runs: runs})) + pageOf("long")
	for _, c := range [][2]string{{"whole", ""}, {"week", "?from=2025-06-02&until=2025-06-09"}} {
		b.Run(c[0], func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(float64(len(getPage(b, url+c[1]).want(b, 200).body))/1000, "kB/page")
			}
		})
	}
}
