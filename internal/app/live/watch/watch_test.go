package watch_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/app/live/watch"
	"github.com/quaytwin/quaytwin/internal/app/live/watch/watchtest"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// followed is a shadow with a watcher, whose clock moves only when it polls.
type followed struct {
	*livetest.Shadow
	t       *testing.T
	watcher *watch.Watcher
	path    string
	now     time.Time
}

func follow(t *testing.T, s *scenario.Scenario, o live.Options, pattern string) *followed {
	t.Helper()
	if o.Scratch = true; !filepath.IsAbs(pattern) {
		pattern = filepath.Join(t.TempDir(), pattern)
	}
	f := &followed{Shadow: livetest.Start(t, s, o), t: t, path: pattern, now: time.Now()}
	var err error
	if f.watcher, err = watch.New(f.Shadow.Shadow, watch.Options{Pattern: pattern}); err != nil {
		t.Fatal(err)
	}
	return f
}

// poll lets the files settle, and gives the trouble.
func (f *followed) poll() string {
	for range 2 {
		f.now = f.now.Add(5 * time.Second)
		f.watcher.Poll(f.t.Context(), f.now)
	}
	if _, err := f.Await(f.t.Context()); err != nil {
		f.t.Fatal(err)
	}
	return f.watcher.Trouble()
}

func (f *followed) refuses(export string, at time.Time, why string) {
	f.t.Helper()
	before := text(f.Observed())
	watchtest.Write(f.t, f.path, export, at)
	if trouble := f.poll(); !strings.Contains(trouble, why) || !strings.Contains(trouble, "Nothing has been changed") || text(f.Observed()) != before {
		f.t.Fatalf("after\n%s\nthe trouble is %q, want %q; the state is\n%s\nand was\n%s", export, trouble, why, text(f.Observed()), before)
	}
}

func hour(h float64) time.Time { return twintest.Day.Add(time.Duration(h * float64(time.Hour))) }

// csv has a row for each word.
func csv(rows string) string {
	return "id,eta,arrival,berth,berthed,departed,status,load\n" + strings.ReplaceAll(livetest.Hours(strings.ReplaceAll(rows, " ", "\n")), `"`, "") + "\n"
}

// expect polls, and compares each ship's state, with the hour of its arrival.
func (f *followed) expect(want, trouble string) {
	f.t.Helper()
	said := f.poll()
	var states []string
	for _, ship := range f.Observed().Ships {
		state := ship.ID + ":" + string(ship.State)
		if !ship.Arrived.IsZero() {
			state += fmt.Sprint("@", twintest.Hour(ship.Arrived))
		}
		states = append(states, state)
	}
	if got := strings.Join(states, " "); got != want || !strings.Contains(said, trouble) || trouble == "" && said != "" {
		f.t.Fatalf("got %s and %q\nwant %s and %q", got, said, want, trouble)
	}
}

func terminal(t *testing.T, settings string) *scenario.Scenario {
	return twintest.Load(t, livetest.Terminal+settings, csv("u,@0,,,,,ok,80"))
}

func TestRowsBecomeEventsAndCorrections(t *testing.T) {
	f := follow(t, terminal(t, `calls.where = 'row["status"] != "off"'`), live.Options{}, "export.csv")
	const z = " z,@40,,,,,,"
	for i, step := range []struct{ rows, want, trouble string }{
		{"a,,@30,TBA,@31,,, b,@20,,,,,,5", "a:announced b:announced", `no berth "TBA"`},
		{"a,,@9,,,,, b,@20,,,,,,5", "a:waiting@9 b:announced", ""},
		{"a,,@8,,,,,", "a:waiting@8 b:cancelled", ""},
		{"a,,@9,,,,, b,@20,,,,,,5", "a:waiting@9 b:announced", ""},
		{"a,@9,,,,,, b,soon,,,,,,5", "a:announced b:announced", "export.csv:3 is left out"},
		{"a,,@9,,,,, x,b,@20,,,,,,5,6", "a:waiting@9 b:announced", "cells under"},
		{"a,,@9,,,,, b,@20,@9,,,,,5 b,@21,,,,,,5", "a:waiting@9 b:announced", "is on both"},
		{"a,,@9,,,,off, b,@20,,,,,off,5", "a:cancelled@9 b:cancelled", ""},
		{"a,,@9,NORTH,@10,,, b,@20,,,,,,5", "a:alongside@9 b:announced", ""},
		{"b,@20,,,,,,5", "a:alongside@9 b:announced", "a is no longer in the export"},
		{"a,,@9,north,@10,@11,, b,@20,,,,,,5", "a:departed@9 b:announced", ""},
		{"b,@20,,,,,,5", "a:departed@9 b:announced", ""},
	} {
		watchtest.Write(t, f.path, csv(step.rows+z), hour(12+float64(i)/4))
		f.expect(step.want+" z:announced", step.trouble)
	}
	f.Tell(`"type": "announced", "call": "posted", "time": @15, "eta": @30`)
	watchtest.Write(t, f.path, csv("b,@20,,,,,,5"), hour(16))
	f.expect("a:departed@9 b:announced posted:announced z:cancelled", "")
}

func TestAFileThatIsNotWholeChangesNothing(t *testing.T) {
	f := follow(t, terminal(t, ""), live.Options{}, "export.csv")
	f.expect("", "cannot be read")
	watchtest.Write(t, f.path, csv("a,,@1,,,,,10 b,@20,,,,,,20 c,@21,,,,,,300"), hour(2))
	f.expect("a:waiting@1 b:announced c:announced", "")
	next := csv("a,,@1,north,@2,,,10 b,@20,,,,,,20 c,@21,,,,,,300")
	for cut := range len(next) {
		if !strings.HasSuffix(next[:cut], ",20\n") { // that is the same as a file in which c is cancelled
			f.refuses(next[:cut], hour(3).Add(time.Duration(cut)*time.Second), "")
		}
	}
	f.refuses("Truck,Gate\n1,2\n", hour(4), "no arrival column")
	f.refuses(strings.Replace(next, "berthed", "other", 1), hour(5), "no column berthed")
	f.refuses(strings.Replace(next, "id,", "ref,", 1), hour(6), "no id column")
	f.refuses(next, hour(1), "older")

	for i := range 8 { // a file that grows, and is whole at each look
		watchtest.Write(t, f.path, next+strings.Repeat("\n", i), hour(7))
		f.now = f.now.Add(time.Second / 2)
		f.watcher.Poll(t.Context(), f.now)
	}
	if trouble := f.watcher.Trouble(); !strings.Contains(trouble, "still being written") || !f.Observed().Now.Equal(hour(2)) {
		t.Error(trouble, f.Observed())
	}
	f.expect("a:alongside@1 b:announced c:announced", "")

	f.refuses(csv("a,,@1,north,@2,,,10"), hour(8), "stops before the row of b")
	watchtest.Write(t, f.path+".new", csv("a,,@1,north,@2,,,10"), hour(9))
	if err := os.Rename(f.path+".new", f.path); err != nil {
		t.Fatal(err)
	}
	f.expect("a:alongside@1 b:cancelled c:cancelled", "")
}

func TestAnEstimateStaysOneUntilTheFileIsWrittenAgain(t *testing.T) {
	s, options, now := terminal(t, ""), live.Options{Dir: t.TempDir(), Clock: live.WallClock}, time.Now().UTC().Truncate(time.Second)
	f := follow(t, s, options, "export.csv")
	export := csv("a,," + now.Add(-time.Hour).Format(time.RFC3339) + ",,,,,")
	watchtest.Write(t, f.path, export, now.Add(-2*time.Hour))
	f.expect("a:announced", "")
	f.Stop()
	f = follow(t, s, options, f.path)
	f.expect("a:announced", "")
	if history, _ := f.History("a"); len(history.Events) != 1 || !history.ETA.Equal(now.Add(-time.Hour)) || history.Load != nil {
		t.Errorf("%+v", history)
	}
	watchtest.Write(t, f.path, export, now.Add(time.Hour))
	f.expect("a:announced", "still to come")
	watchtest.Write(t, f.path, export, now)
	f.expect(fmt.Sprint("a:waiting@", twintest.Hour(now.Add(-time.Hour))), "")
}

func TestAPatternIsOfSnapshotsOrOfParts(t *testing.T) {
	for parts, want := range map[bool]string{false: "a:cancelled b:waiting@2", true: "a:announced b:waiting@2"} {
		f := follow(t, terminal(t, ""), live.Options{}, "*.csv")
		f.watcher.Parts = parts
		dir := filepath.Dir(f.path)
		watchtest.Write(t, filepath.Join(dir, "y.csv"), csv("a,,@2,,,,,"), hour(1))
		watchtest.Write(t, filepath.Join(dir, "x.csv"), csv("b,,@2,,,,,"), hour(3))
		watchtest.Write(t, filepath.Join(dir, "~$x.csv"), "a lock", hour(4))
		f.expect(want, "")
		if parts {
			watchtest.Write(t, filepath.Join(dir, "x.csv"), "id,eta,load\nb,2025-03-01 02:00,\n", hour(3.5))
			f.expect(want, "x.csv has no column arrival")
			if err := os.Remove(filepath.Join(dir, "y.csv")); err != nil {
				t.Fatal(err)
			}
			watchtest.Write(t, filepath.Join(dir, "x.csv"), csv("b,,@2.5,,,,,"), hour(4))
			f.expect(want, "y.csv is missing")
		}
	}
}

func TestAPinThatCannotBeKeptStopsNoForecast(t *testing.T) {
	f := follow(t, terminal(t, ""), live.Options{}, "export.json")
	watchtest.Write(t, f.path, livetest.Hours(`[{"id": "a", "name": "Two\tlines", "eta": @3, "load": 9, "length": 300, "planned_berth": "south", "pinned": "berth"}]`), hour(1))
	f.expect("a:announced", "")
	if view, _ := f.View(); len(view.Troubles) > 0 || len(view.Doubts) != 1 || view.Forecast.Ships[0].Berth != "north" {
		t.Errorf("%+v", view)
	}
}

func TestAFurtherColumnFollowsItsCell(t *testing.T) {
	const header, rule = "id,eta,load,rank,hold\n", `live.alarms = [{name = "held", when = 'ship.hold != "" && ship.rank > 1'}]`
	f := follow(t, twintest.Load(t, livetest.Terminal+rule, header+"u,2025-03-01 00:00,80,1,customs\n"), live.Options{}, "export.csv")
	for i, step := range []struct{ cells, want, trouble string }{
		{"2,customs", "map[hold:customs rank:2]", ""},
		{"high,customs", "map[hold:customs rank:2]", `"rank" is "high", which is no number`},
		{",", "map[hold: rank:0]", ""},
	} {
		watchtest.Write(t, f.path, header+"a,2025-03-02 00:00,80,"+step.cells+"\n", hour(float64(1+i)))
		f.expect("a:announced", step.trouble)
		if got := fmt.Sprint(f.Observed().Ships[0].Columns); got != step.want {
			t.Errorf("after %q the columns are %s, want %s", step.cells, got, step.want)
		}
	}
}
