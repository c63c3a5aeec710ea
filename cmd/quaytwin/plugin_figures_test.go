package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// anchorageWatch only listens. It counts the ships at anchor, and objects to more than its limit.
type anchorageWatch struct {
	Limit   int    `key:"limit" doc:"the most ships that may wait"`
	Field   string `key:"field" doc:"the field that it samples"`
	waiting int
}

func anchoragePlugin() { sdk.Serve(&anchorageWatch{Limit: 1000, Field: "ships"}) }

func (*anchorageWatch) Describe() core.Spec {
	return core.Spec{Name: "anchorage-watch", Reads: sdk.Topics(&pb.Arrived{}, &pb.Berthed{}), Figures: []core.Figure{
		{Key: "at_anchor_max", Label: "Most at anchor", Count: true, Kind: "anchorage", Field: "ships", Method: core.Max},
		{Key: "clear_share", Unit: core.UnitPercent, HigherIsBetter: true, Kind: "anchorage", Field: "clear", Method: core.Mean},
		{Key: "at_anchor_mean", Kind: "anchorage", Field: "ships", Method: core.Mean},
	}}
}

func (w *anchorageWatch) Start(setup core.Setup) error { return sdk.ReadSettings(setup, w) }

func (w *anchorageWatch) Step(in core.Input, out *core.Output) error {
	for _, message := range in.Inbox {
		switch message.Body.(type) {
		case *pb.Arrived:
			w.waiting++
		case *pb.Berthed:
			w.waiting--
		default:
			return fmt.Errorf("it was sent %s", message.Topic)
		}
	}
	if w.waiting > w.Limit {
		return fmt.Errorf("%d ships are at anchor", w.waiting)
	}
	if w.Field != "" {
		out.Sample("anchorage", "all", core.Int(w.Field, int64(w.waiting)), core.Bool("clear", w.waiting == 0))
	}
	return nil
}

// threeShips writes port.toml with more tables. The ships come at hours 0, 1 and 2 and need 4, 8
// and 2 hours. They berth at 0, 4 and 12 in order of arrival, and at 0, 6 and 4 shortest first.
func threeShips(t *testing.T, more string) (dir string) {
	dir = t.TempDir()
	writeFile(t, dir, "calls.csv", `arrival,load,berthed,departed
2025-03-01 00:00,200,2025-03-01 00:00,2025-03-01 04:00
2025-03-01 01:00,400,2025-03-01 04:00,2025-03-01 12:00
2025-03-01 02:00,100,2025-03-01 12:00,2025-03-01 14:00
`)
	writeFile(t, dir, "port.toml", "calls.file = 'calls.csv'\nberth.count = 1\ncrane = {count = 2, rate_per_hour = 25}\n"+more)
	return dir
}

const watched = "plugins.watch.command = ['anchorage-plugin']\n"

func expectText(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}

func expectKPIs(t *testing.T, got, want map[string]float64) {
	t.Helper()
	for key, value := range want {
		if own, has := got[key]; !has || math.Abs(own-value) > 1e-9*value {
			t.Errorf("%s is not %v in %v", key, value, got)
		}
	}
}

// The cranes work 28 hours at 300 kW. The ships draw 1,000 kW for 4 + 11 + 12 hours in order of
// arrival, and for 4 + 13 + 4 hours shortest first. All three are in port at hour 2.
func TestTheEnergyExample(t *testing.T) {
	t.Parallel()
	python, env := pythonFromSource(t)
	dir, example := t.TempDir(), []string{inRepository(t, "examples/energy"), "--set", commandAt("plugins.energy", python, inRepository(t, "examples/energy/energy.py"))}
	run := invoke(t, dir, append([]string{"run", "--in-process", "--out", "run"}, example...)...).with(env...).expect(t, 0)
	expectText(t, run.stdout.String(), "Total cost 237,500.00 EUR", "Energy 35,400.00 kWh", "Peak power 3,600.00 kW", "CO2 22,260.00 kg")
	summary, err := results.ReadSummary(filepath.Join(dir, "run"))
	if err != nil {
		t.Fatal(err)
	}
	expectKPIs(t, summary.KPIs, map[string]float64{"energy_kwh": 8400 + 27_000, "peak_power_kw": 3600, "co2_kg": 0.4*8400 + 0.7*27_000, "kwh_per_move": 35_400.0 / 700})
	if f := summary.Figure("energy_kwh"); f.Group != "plugins.energy" || !f.Headline || len(summary.Charts) != 1 || summary.LoadUnit != "moves" {
		t.Errorf("the summary describes %+v", summary.Legend)
	}
	expectText(t, readText(t, filepath.Join(dir, "run", results.ReportFile)), "35,400", "Peak power", "22,260", "Power drawn")

	compare := invoke(t, dir, append([]string{"compare", "--policy", "fcfs-dbqa", "--policy", "shortest-work-first", "--replications", "1",
		"--kpi", "energy_kwh", "--out", "study"}, example...)...).with(env...).expect(t, 0)
	expectText(t, compare.stdout.String(), "Energy (kWh)", "shortest-work-first 29,400 −6,000", "lowest first: shortest-work-first, fcfs-dbqa.")
	expectText(t, readText(t, filepath.Join(dir, "study", results.PointsFile)), ",energy_kwh=29400,", "comparison,kpi=co2_kg,")
}

func TestDeclaredFiguresInEveryWayOfRunning(t *testing.T) {
	t.Parallel()
	dir := threeShips(t, watched)
	port := filepath.Join(dir, "port.toml")
	for _, set := range []string{"seed=1", "detail=totals", `groups.all=["berth","crane","policy.quay"]`} {
		var summary results.Summary
		if err := json.Unmarshal(invoke(t, dir, "run", port, "--json", "--out", t.TempDir(), "--set", set).expect(t, 0).stdout.Bytes(), &summary); err != nil {
			t.Fatal(err)
		}
		expectKPIs(t, summary.KPIs, map[string]float64{"at_anchor_max": 2, "at_anchor_mean": (3 + 10) / 14.0, "clear_share": 3 / 14.0})
	}
	expectKPIs(t, summaryOfRun(t, nil, port, "--set", "warm_up_calls=1").KPIs, map[string]float64{"at_anchor_mean": 1, "clear_share": 2 / 13.0})
	expectKPIs(t, summaryOfRun(t, nil, port, "--set", "run_out_calls=1").KPIs, map[string]float64{"at_anchor_max": 1, "at_anchor_mean": 0.5})

	invoke(t, dir, "run", port, "--in-process", "--out", "a").expect(t, 0)
	invoke(t, dir, "run", port, "--in-process", "--out", "b", "--policy", "shortest-work-first").expect(t, 0)
	expectText(t, invoke(t, dir, "diff", "a", "b").expect(t, 3).stdout.String(), "clear_share 21.4 64.3 %")

	for _, shard := range []string{"1", "2"} {
		invoke(t, dir, "compare", port, "--policy", "fcfs-dbqa", "--policy", "shortest-work-first", "--replications", "1",
			"--kpi", "clear_share", "--shard", shard+"/2", "--out", shard).expect(t, 0)
	}
	expectText(t, invoke(t, dir, "merge", "1", "2", "--out", "merged").expect(t, 0).stdout.String(), "highest first: shortest-work-first, fcfs-dbqa.")

	for limit, exit := range map[string]int{"2": 0, "1": 3} {
		out := invoke(t, dir, "validate", port, "--in-process", "--out", t.TempDir(), "--set", "validate.tolerances.room=kpis.at_anchor_max <= "+limit).expect(t, exit)
		expectText(t, out.stdout.String(), "kpis.at_anchor_max")
	}
}

func TestMistakesAboutDeclaredFigures(t *testing.T) {
	t.Parallel()
	dir := threeShips(t, watched+"plugins.again.command = ['anchorage-plugin']\nkpis.own = 'at_anchor_mx'\nvalidate.tolerances.room = 'kpis.clear_shar > 0'")
	wants := []string{`the figure "at_anchor_max" is also one of [plugins.`, "port.toml:6: kpis.own: unknown name at_anchor_mx; did you mean at_anchor_max?"}
	expectText(t, invoke(t, dir, "run", "port.toml", "--in-process").expect(t, 2).stderr.String(), wants...)
	expectText(t, invoke(t, dir, "check", "port.toml").expect(t, 2).stderr.String(), append(wants, `there is no KPI "clear_shar"; did you mean clear_share?`)...)

	dir = threeShips(t, watched+"plugins.watch.field = 'vessels'\nvalidate.tolerances.room = 'kpis.at_anchor_max < 5'")
	const unsampled = `never sampled the field "ships" of the kind "anchorage"`
	expectText(t, invoke(t, dir, "run", "port.toml", "--in-process").expect(t, 0).stderr.String(), unsampled)
	expectText(t, invoke(t, dir, "plugin", "test", "--scenario", "port.toml", "--as", "plugins.watch", "--", "anchorage-plugin").expect(t, 0).stdout.String(), unsampled)
	expectText(t, invoke(t, dir, "compare", "port.toml", "--policy", "fcfs-dbqa", "--replications", "1", "--out", "study").expect(t, 0).stderr.String(), "no run has at_anchor_max")
	invoke(t, dir, "validate", "port.toml", "--in-process", "--out", "validated").expect(t, 3) // a figure that is missing meets no tolerance
}

const pythonCheck = `
from quaytwin import HOUR, Component, Step, serve, setting
from quaytwin import messages as pb

class AnchorageWatch(Component):
    reads = (pb.Arrived, pb.Berthed)
    limit: int = setting("the most ships that may wait", 1000)
    waiting = 0

    def step(self, step: Step) -> None:
        step.wake_at(step.now + HOUR)  # for ever, which must not keep the run going
        for message in step.inbox:
            self.waiting += {pb.Arrived: 1, pb.Berthed: -1}[type(message)]
        if self.waiting > self.limit:
            raise ValueError(f"{self.waiting} ships are at anchor")

serve(AnchorageWatch())
`

func TestACheckThatOnlyListens(t *testing.T) {
	t.Parallel()
	dir := threeShips(t, "")
	writeFile(t, dir, "check.py", pythonCheck)
	check := func(t *testing.T, env []string, plugin ...string) {
		port := filepath.Join(dir, "port.toml")
		for _, scenario := range [][]string{{port}, {"whole-port", "--policy", "direct-truck", "--set", "calls.generate.count=1"}} {
			without, with := summaryOfRun(t, nil, scenario...), summaryOfRun(t, env, slices.Concat(scenario, plugin)...)
			if with.TraceHash != without.TraceHash || !maps.Equal(with.KPIs, without.KPIs) {
				t.Errorf("the check changed %s: %v became %v", scenario[0], without.KPIs, with.KPIs)
			}
		}
		failed := invoke(t, t.TempDir(), append([]string{"run", port, "--in-process", "--set", "plugins.watch.limit=1"}, plugin...)...).with(env...).expect(t, 1)
		expectText(t, failed.stderr.String(), "plugins.watch (anchorage-watch) at 2025-03-01T02:00:00Z", "2 ships are at anchor")
	}
	t.Run("Go", func(t *testing.T) {
		check(t, nil, "--set", commandAt("plugins.watch", "anchorage-plugin"), "--set", `plugins.watch.field=""`)
	})
	t.Run("Python", func(t *testing.T) {
		python, env := pythonFromSource(t)
		check(t, env, "--set", commandAt("plugins.watch", python, filepath.Join(dir, "check.py")))
	})
}
