package report_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/html"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/hinterland/hinterlandlevel"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/level/transport/transportlevel"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

var levels = []report.Level{quaylevel.Level{}, transportlevel.Level{}, hinterlandlevel.Level{}}

// hour counts from midnight in Jakarta on Monday 20 January 2014.
func hour(h float64) time.Time {
	return time.Date(2014, 1, 19, 17, 0, 0, 0, time.UTC).Add(core.Hours(h))
}

// A folder is the content of a run folder, made up for a test.
type folder struct {
	summary   results.Summary
	calls     []results.Call
	decisions []results.Decision
	points    []tsdb.Point
}

func newFolder() *folder {
	return &folder{summary: results.Summary{
		Format: results.Format, Run: "test-run", Status: results.Complete, Version: "v1.2.3",
		Scenario: "Generated terminal", Timezone: "Asia/Jakarta", Seed: 7, TraceHash: "c0ffee",
		Berths: []string{"north", "south"}, Cranes: 4,
		Components: []results.Component{{Name: "policy.quay", Use: "fcfs-dbqa", Transport: "process"}},
		KPIs:       map[string]float64{"cost_total": 984398.214, "berth_occupancy": 0.625, "wait_h_max": 2, "own": 3},
	}}
}

func (f *folder) sample(h float64, kind, id string, fields ...core.Field) {
	f.points = append(f.points, tsdb.Point{Kind: kind, ID: id, Time: core.At(hour(h)), Fields: fields})
}

// serve adds a call that one crane works from berthing to departure.
func (f *folder) serve(name, berth string, arrival, berthed, departed float64) {
	id := strconv.Itoa(len(f.calls) + 1)
	f.calls = append(f.calls, results.Call{
		ID: id, Name: name, Berth: berth, Load: 1200, CraneHours: departed - berthed, Cost: 15000,
		Arrival: hour(arrival), Berthed: hour(berthed), WorkStarted: hour(berthed),
		WorkEnded: hour(departed), Departed: hour(departed),
	})
	f.summary.Calls++
	f.decisions = append(f.decisions,
		results.Decision{Time: hour(berthed), Policy: "fcfs-dbqa", Order: "berth", Call: id, Berth: berth, Reason: "came first"},
		results.Decision{Time: hour(berthed), Policy: "fcfs-dbqa", Order: "cranes", Cranes: map[string]int{id: 1}, Reason: "by load"})
	f.sample(berthed, "ship", id, core.Int("cranes", 1))
	f.sample(departed, "ship", id, core.Int("cranes", 0))
}

// longFolder has a call every five hours, and a queue of at most two but for one peak of 38.
func longFolder(calls int) *folder {
	f := newFolder()
	for i := range calls {
		h := 5 * float64(i)
		f.serve(fmt.Sprint("Ship ", i+1), f.summary.Berths[i%2], h, h+1, h+9)
		waiting := int64(i % 3)
		if i == calls-100 {
			waiting = 38
		}
		f.sample(h, "queue", "anchorage", core.Int("waiting", waiting))
		f.sample(h, "cost", "total", core.Float("total", 100*h))
	}
	return f
}

func (f *folder) write(tb testing.TB) (dir string) {
	tb.Helper()
	dir = tb.TempDir()
	must(tb, results.WriteJSON(filepath.Join(dir, results.SummaryFile), f.summary))
	must(tb, results.WriteCalls(dir, f.calls))

	var decisions, lines bytes.Buffer
	for _, d := range f.decisions {
		must(tb, json.NewEncoder(&decisions).Encode(d))
	}
	must(tb, os.WriteFile(filepath.Join(dir, results.DecisionsFile), decisions.Bytes(), 0o600))

	recorder := tsdb.NewRecorder(&lines, "test-run", "twin")
	slices.SortStableFunc(f.points, func(a, b tsdb.Point) int { return cmp.Compare(a.Time, b.Time) })
	for i, p := range f.points {
		var out core.Output
		out.Sample(p.Kind, p.ID, p.Fields...)
		must(tb, recorder.Stepped(p.Time, &out))
		if i+1 == len(f.points) || f.points[i+1].Time != p.Time {
			must(tb, recorder.Settled(p.Time))
		}
	}
	must(tb, recorder.Flush())
	must(tb, os.WriteFile(filepath.Join(dir, results.TrajectoriesFile), lines.Bytes(), 0o600))
	return dir
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func reportOf(t *testing.T, dir string) []byte {
	t.Helper()
	must(t, report.WriteRun(dir, levels))
	data, err := os.ReadFile(filepath.Join(dir, results.ReportFile))
	must(t, err)
	return data
}

// An element is part of a report, parsed as a browser would parse it.
type element struct{ *html.Node }

func open(t *testing.T, dir string) element {
	t.Helper()
	root, err := html.Parse(bytes.NewReader(reportOf(t, dir)))
	must(t, err)
	return element{root}
}

// find takes a path of tags, .classes and #ids, each within the one before.
func (e element) find(selector string) []element {
	first, rest, nested := strings.Cut(selector, " ")
	var found []element
	for n := range e.Descendants() {
		d := element{n}
		matches := n.Data == first || "#"+d.attr("id") == first ||
			(first[0] == '.' && slices.Contains(strings.Fields(d.attr("class")), first[1:]))
		switch {
		case n.Type != html.ElementNode || !matches:
		case nested:
			found = append(found, d.find(rest)...)
		default:
			found = append(found, d)
		}
	}
	return found
}

func (e element) attr(key string) string {
	for _, a := range e.Attr {
		if a.Key == key {
			return a.Val
		}
	}
	return ""
}

func (e element) texts(selector string) []string {
	var texts []string
	for _, found := range e.find(selector) {
		var text strings.Builder
		for n := range found.Descendants() {
			if n.Type == html.TextNode {
				text.WriteString(n.Data)
			}
		}
		texts = append(texts, text.String())
	}
	return texts
}

func (e element) wantTexts(t *testing.T, selector string, want ...string) {
	t.Helper()
	if got := e.texts(selector); !slices.Equal(got, want) {
		t.Errorf("%s:\n got %q\nwant %q", selector, got, want)
	}
}

func (e element) wantMention(t *testing.T, selector, want string) {
	t.Helper()
	if got := strings.Join(e.texts(selector), "\n"); !strings.Contains(got, want) {
		t.Errorf("%s does not mention %q in %.500q", selector, want, got)
	}
}

func (e element) wantAttrs(t *testing.T, selector, key string, want ...string) {
	t.Helper()
	var got []string
	for _, found := range e.find(selector) {
		got = append(got, found.attr(key))
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s of %s:\n got %q\nwant %q", key, selector, got, want)
	}
}
