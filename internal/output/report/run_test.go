package report_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// smallFolder lasts ten hours, so that an hour is 100 units wide, from x = 100.
func smallFolder() *folder {
	f := newFolder()
	f.serve("Aurora", "north", 0, 0, 4)
	f.serve("", "north", 2, 4, 10)
	f.sample(6, "ship", "2", core.Int("cranes", 2))
	f.sample(-48, "queue", "anchorage", core.Int("waiting", 0), core.Int("alongside", 0))
	f.sample(0, "queue", "anchorage", core.Int("alongside", 1))
	f.sample(2, "queue", "anchorage", core.Int("waiting", 1))
	f.sample(4, "queue", "anchorage", core.Int("waiting", 0))
	f.sample(0, "crane", "1", core.Text("state", "working"))
	f.sample(0, "crane", "2", core.Text("state", "idle"))
	f.sample(6, "crane", "2", core.Text("state", "working"))
	// One crane takes over from another, which is no change in the count.
	f.sample(8, "crane", "0", core.Text("state", "working"))
	f.sample(8, "crane", "1", core.Text("state", "down"))
	f.sample(1, "berth", "south", core.Bool("open", false))
	f.sample(2, "berth", "south", core.Bool("open", false))
	f.sample(3, "berth", "south", core.Bool("open", true))
	f.sample(9, "berth", "south", core.Bool("open", false))
	f.sample(0, "cost", "total", core.Float("total", 0))
	f.sample(10, "cost", "total", core.Float("total", 600))
	f.sample(5, "truck", "1", core.Int("waiting", 99))
	return f
}

func TestReportTellsTheRun(t *testing.T) {
	page := open(t, smallFolder().write(t))

	page.wantTexts(t, "h1", "Generated terminal complete")
	page.wantTexts(t, ".banner")
	page.wantTexts(t, ".facts dd", "20 Jan 2014 00:00 – 20 Jan 2014 10:00", "Asia/Jakarta", "2", "2", "4",
		"fcfs-dbqa (process)", "test-run", "7", "c0ffee")
	page.wantTexts(t, ".tiles .value", "984,398.21", "2.00 h", "62.5 %", "3")
	page.wantTexts(t, "#calls th", "Call", "Ship", "Berth", "Arrived", "Berthed", "Departed",
		"Load", "Wait (h)", "Stay (h)", "Crane-hours", "Cost")
	page.find("#calls tbody tr")[1].wantTexts(t, "td", "2", "", "north",
		"20 Jan 2014 02:00", "20 Jan 2014 04:00", "20 Jan 2014 10:00", "1,200", "2.00", "6.00", "6.00", "15,000.00")
	page.wantTexts(t, "#decisions tbody .prose", "Berth north: Aurora", "came first", "Cranes: 1 to Aurora", "by load",
		"Berth north: Call 2", "came first", "Cranes: 1 to Call 2", "by load")
	page.wantTexts(t, ".limit")
}

func TestChartsFollowTheTrajectories(t *testing.T) {
	page := open(t, smallFolder().write(t))

	page.wantAttrs(t, ".visit .stay", "x", "100", "500")
	page.wantAttrs(t, ".visit .wait", "x", "300")
	page.wantAttrs(t, ".visit .cranes", "x", "100", "500", "700")
	page.wantTexts(t, ".visit .count", "1", "1", "2")
	page.wantAttrs(t, ".closure .closed", "x", "200", "1000")
	page.wantAttrs(t, ".closure .closed", "width", "200", "100")

	// A plot rises from y = 190 to y = 10, which is one ship, four cranes or a cost of 600.
	page.wantAttrs(t, "#queue .chart .line", "d",
		"M100 190L300 190L300 10L500 10L500 190L1100 190", "M100 10L1100 10")
	page.wantAttrs(t, "#cranes .chart .line", "d",
		"M100 145L700 145L700 100L900 100L900 100L1100 100", "M100 190L700 190L700 190L900 190L900 145L1100 145")
	page.wantAttrs(t, "#cost .chart .line", "d", "M100 190L1100 10")
}

func TestUsersTextStaysText(t *testing.T) {
	const hostile = `</title></svg></td><script>alert("x")</script><img src=x onerror='y'>&amp;`
	f := newFolder()
	f.summary.Scenario, f.summary.Note, f.summary.Error, f.summary.Run = hostile, hostile, hostile, hostile
	f.summary.Status, f.summary.Berths, f.summary.KPIs = results.Failed, []string{hostile}, map[string]float64{hostile: 1}
	f.summary.Unserved = []results.Unserved{{ID: hostile, Name: hostile, Reason: hostile}}
	f.serve(hostile, hostile, 0, 1, 9)
	f.serve("bell\a\x00\u202e中远", hostile, 1, 9, 10)
	f.serve(strings.Repeat("long", 100_000), hostile, 2, 10, 11)
	f.decisions[0].Reason = hostile
	dir := f.write(t)
	page := open(t, dir)

	page.wantTexts(t, "script")
	page.wantTexts(t, "img")
	for _, selector := range []string{
		"head title", "h1", ".note", ".banner", ".facts", ".tiles", ".visit title", ".lane title", "#unserved", "#calls", "#decisions",
	} {
		page.wantMention(t, selector, hostile)
	}
	page.wantMention(t, "#calls", "bell\ufffd\ufffd\ufffd中远")
	if size := len(reportOf(t, dir)); size > 50_000 {
		t.Errorf("one long name made a page of %d bytes", size)
	}
}

func TestPageLoadsNothing(t *testing.T) {
	page := open(t, smallFolder().write(t))

	style := page.texts("style")[0]
	hash := sha256.Sum256([]byte(style))
	want := "default-src 'none'; style-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "';"
	if policy := page.find("meta")[1].attr("content"); !strings.HasPrefix(policy, want) {
		t.Errorf("policy is %q, want it to start %q", policy, want)
	}
	if strings.Contains(style, "url(") || strings.Contains(style, "@import") {
		t.Error("the style sheet refers to another file")
	}
	for n := range page.Descendants() {
		for _, a := range n.Attr {
			if a.Key == "src" || a.Key == "style" || (a.Key == "href" && len(page.find(a.Val)) != 1) {
				t.Errorf("<%s> has %s=%q", n.Data, a.Key, a.Val)
			}
		}
	}
}

func TestFailedRunShowsWhoWasLeft(t *testing.T) {
	f := smallFolder()
	f.summary.Status, f.summary.Error = results.Failed, "2 ships were never served"
	f.summary.Unserved = []results.Unserved{{ID: "3", Name: "Giant", Reason: "longer than every berth"}}
	f.calls = append(f.calls, results.Call{ID: "4", Name: "Announced"}, results.Call{ID: "3", Name: "Giant", Arrival: hour(7)})
	page := open(t, f.write(t))

	page.wantMention(t, ".banner", "This run failed")
	page.wantTexts(t, ".banner p", "2 ships were never served")
	page.wantTexts(t, "#unserved td", "3", "Giant", "longer than every berth")
	page.wantAttrs(t, ".visit .unserved", "x", "800")
	page.wantAttrs(t, ".visit .unserved", "width", "300")
	page.find("#calls tbody tr")[3].wantTexts(t, ".time", "", "", "")
}

func TestRunWithOnlyASummary(t *testing.T) {
	dir := t.TempDir()
	must(t, results.WriteJSON(filepath.Join(dir, results.SummaryFile), results.Summary{Format: results.Format, Status: results.Incomplete, Calls: 1}))
	page := open(t, dir)

	page.wantMention(t, ".banner", "This run is incomplete")
	page.wantTexts(t, ".chart")
	if got := len(page.find(".empty")); got != 6 {
		t.Errorf("%d sections say that they are empty, want all 6", got)
	}
}

func TestTornTrajectories(t *testing.T) {
	tear := func(status results.Status) string {
		f := smallFolder()
		f.summary.Status = status
		dir := f.write(t)
		path := filepath.Join(dir, results.TrajectoriesFile)
		info, err := os.Stat(path)
		must(t, err)
		must(t, os.Truncate(path, info.Size()-25))
		return dir
	}
	if err := report.WriteRun(tear(results.Complete), levels); !mistake.Is(err) || !strings.Contains(err.Error(), results.TrajectoriesFile) {
		t.Errorf("a complete run with a torn file gave %v", err)
	}
	page := open(t, tear(results.Incomplete))
	page.wantMention(t, ".banner", "could not be readtrajectories.lp: is damaged")
	page.wantTexts(t, ".visit .count", "1", "1", "2")
}

func TestSameFolderSameBytes(t *testing.T) {
	f := smallFolder()
	f.decisions[1].Cranes = map[string]int{"1": 3, "2": 1, "10": 2, "9": 1}
	first := reportOf(t, f.write(t))
	if !bytes.Contains(first, []byte("3 to Aurora, 1 to Call 2, 1 to Call 9, 2 to Call 10")) {
		t.Error("cranes are not listed in the order of their calls")
	}
	if !bytes.Equal(first, reportOf(t, f.write(t))) {
		t.Error("two copies of a folder gave different reports")
	}
}

func TestLongRunIsBoundedAndSaysSo(t *testing.T) {
	page := open(t, longFolder(4000).write(t))

	page.wantMention(t, "#berths .limit", "first 1,000 of 4,000 calls")
	page.wantMention(t, "#calls .limit", "first 1,000 of 4,000 calls")
	page.wantMention(t, "#decisions .limit", "first 3,000 of 8,000 decisions")
	if calls, decisions := len(page.find("#calls tbody tr")), len(page.find("#decisions tbody tr")); calls != 1000 || decisions != 3000 {
		t.Errorf("%d calls and %d decisions are listed", calls, decisions)
	}
	if ticks := page.texts("#queue .y"); !slices.Contains(ticks, "40") {
		t.Errorf("the axis %q does not reach the peak of 38", ticks)
	}
	if marks := len(page.find("#queue .target")); marks > report.MaxPoints {
		t.Errorf("the queue has %d marks", marks)
	}
}

func BenchmarkWriteRun(b *testing.B) {
	for _, calls := range []int{5000, 50_000} {
		b.Run(fmt.Sprint(calls, "calls"), func(b *testing.B) {
			dir := longFolder(calls).write(b)
			for b.Loop() {
				must(b, report.WriteRun(dir, levels))
			}
			info, err := os.Stat(filepath.Join(dir, results.ReportFile))
			must(b, err)
			b.ReportMetric(float64(info.Size())/1e6, "MB/page")
		})
	}
}
