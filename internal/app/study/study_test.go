package study

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// small is a study of 24 jobs.
func small(t *testing.T, sets ...string) *Study {
	return must(Plan(t.Context(), must(catalog.BuiltIn.OpenExample("study-paper")), Flags{
		Overrides: scenario.Overrides{Policies: []string{"fcfs-dbqa", "shortest-work-first"}, Sets: append(sets, "calls.generate.count=12")},
		Cases:     []string{"light", "heavy"}, Vary: []string{"berth.count:crane.count=2:5,3:7"}, Replications: new(int64(3)),
	}))
}

var wallTime = regexp.MustCompile(`(?m),[^,\n]*$|"decision_ms": \{[^}]*\}|"(run|started)": .*`)

// outcome is a study's result files, without what depends on the wall clock.
func outcome(dir string) string {
	rows := must(os.ReadFile(filepath.Join(dir, results.RowsFile)))
	comparison := must(os.ReadFile(filepath.Join(dir, results.ComparisonFile)))
	return wallTime.ReplaceAllString(string(rows)+string(comparison), "")
}

func runIn(t *testing.T, s *Study, dir string, workers int) string {
	return outcome(must(s.Run(t.Context(), Options{Out: dir, Workers: workers, Log: io.Discard})).Dir)
}

func TestResultsDoNotDependOnTheWorkers(t *testing.T) {
	one, many := runIn(t, small(t), t.TempDir(), 1), runIn(t, small(t), t.TempDir(), 7)
	if one != many || strings.Count(one, ",complete,") != 24 {
		t.Errorf("one worker gives\n%s\nand seven give\n%s", one, many)
	}
}

func TestARunWithItsSeedGivesARowAgain(t *testing.T) {
	s := small(t)
	row := s.RunJob(t.Context(), s.Jobs()-1)
	document := must(catalog.BuiltIn.OpenExample("study-heavy"))
	if err := document.Apply(scenario.Overrides{
		Policies: []string{"shortest-work-first"}, Sets: []string{"calls.generate.count=12", "berth.count=3", "crane.count=7"}, Seed: &row.Seed,
	}); err != nil {
		t.Fatal(err)
	}
	alone := must(twin.Simulate(t.Context(), must(twin.Load(t.Context(), document)), twin.InProcess, twin.Watchers{}))
	if !maps.Equal(row.KPIs, alone.KPIs) {
		t.Errorf("the row is %+v, and the run gives %v", row, alone.KPIs)
	}
	// The ships, and so their work, are the same for every policy and differ between replications.
	otherPolicy, otherSeed := s.RunJob(t.Context(), s.Jobs()-4), s.RunJob(t.Context(), s.Jobs()-2)
	if bound := row.KPIs["cost_bound"]; otherPolicy.KPIs["cost_bound"] != bound || otherSeed.KPIs["cost_bound"] == bound {
		t.Errorf("the rows are\n%+v\n%+v\n%+v", row, otherPolicy, otherSeed)
	}
}

// interrupted leaves a folder as a kill does: some rows, out of order, and half of another.
func interrupted(t *testing.T, s *Study) string {
	dir := t.TempDir()
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if result, err := s.Run(stopped, Options{Out: dir, Log: io.Discard}); result != nil || !errors.Is(err, context.Canceled) {
		t.Fatalf("an interrupted study gives %v, %v", result, err)
	}
	j := must(openJournal(filepath.Join(dir, journalFile), s.Jobs()))
	err := s.RunJobs(t.Context(), []int{7, 0, 23, 3}, 1, j.add)
	if err := errors.Join(err, j.file.Close(), os.Truncate(j.file.Name(), must(os.Stat(j.file.Name())).Size()-40)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestAnInterruptedStudyEndsAsAnUninterruptedOne(t *testing.T) {
	dir := interrupted(t, small(t))
	var log strings.Builder
	must(small(t).Run(t.Context(), Options{Out: dir, Log: &log}))
	if !strings.Contains(log.String(), "resuming, with 3 of 24 runs done") {
		t.Errorf("it says %q", &log)
	}
	if resumed, whole := outcome(dir), runIn(t, small(t), t.TempDir(), 2); resumed != whole {
		t.Errorf("resumed it gives\n%s\nand in one go\n%s", resumed, whole)
	}
}

func TestOnlyTheSameStudyCarriesOnAndOneAtATime(t *testing.T) {
	dir := interrupted(t, small(t))
	for _, set := range []string{"seed=2", "crane.rate_per_hour=21"} {
		if _, err := small(t, set).Run(t.Context(), Options{Out: dir, Log: io.Discard}); !mistake.Is(err) {
			t.Errorf("with %s: %v", set, err)
		}
	}
	held := must(lock(dir))
	defer held.Close()
	if _, err := small(t).Run(t.Context(), Options{Out: dir, Log: io.Discard}); err == nil || !strings.Contains(err.Error(), "still running") {
		t.Errorf("beside another: %v", err)
	}
}

// The kept ships arrive at hours 2 and 6, and the run-out at 10. Of those 8 hours the first ship
// takes 2, the second 1 (from hour 4) and the third 2, on one of two cranes.
func TestUseCoversTheKeptPeriodOnly(t *testing.T) {
	calls := "arrival,load\n"
	for _, call := range []struct {
		hour float64
		load string
	}{{10, "900"}, {0, "400"}, {2, "100"}, {6, "200"}} {
		calls += twintest.At(call.hour) + "," + call.load + "\n"
	}
	kpis := twintest.Run(t, "warm_up_calls = 1\nrun_out = '4h'\nberth.count = 1\ncrane = {count = 2, max_cranes = 1, rate_per_hour = 100}", calls).KPIs
	want := map[string]float64{
		"cost_total": 5, "turnaround_h_total": 5, "wait_h_mean": 1, "wait_h_max": 2, "crane_hours": 3, "makespan_h": 6,
		"berth_occupancy": 5.0 / 8, "crane_utilisation": 5.0 / 16,
	}
	if !maps.Equal(kpis, want) {
		t.Errorf("the KPIs are %v, want %v", kpis, want)
	}
}
