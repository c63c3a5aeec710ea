// Package bench measures quaytwin against the same terminal written in SimPy.
package bench

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// TestMain lets the test binary serve the built-in plugins, as quaytwin does.
func TestMain(m *testing.M) {
	if len(os.Args) > 3 && os.Args[1] == twin.ServeCommand[0] {
		panic(twin.Serve(catalog.BuiltIn, os.Args[3:]))
	}
	os.Exit(m.Run())
}

// measured is what one simulator made of a job list. Reading the list is not timed in either.
type measured struct {
	Containers int     `json:"containers"`
	MakespanS  float64 `json:"makespan_s"`
	Seconds    float64 `json:"seconds"`
	hash       string
	roundTrips int64
}

func (m measured) rate() float64 { return float64(m.Containers) / m.Seconds }

func generateJobs(t testing.TB, containers int, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	var jobs strings.Builder
	jobs.WriteString("crane,stack,kind\n")
	for i := range containers {
		fmt.Fprintf(&jobs, "%d,%d,%s\n", 1+i%10, 1+random.IntN(30), []string{"discharge", "load"}[random.IntN(2)])
	}
	path := filepath.Join(t.TempDir(), "jobs.csv")
	if err := os.WriteFile(path, []byte(jobs.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func simPy(t testing.TB, jobs string) (m measured) {
	output, err := exec.CommandContext(t.Context(), need.Python(t, "simpy"), "terminal.py", jobs).Output()
	if err == nil {
		err = json.Unmarshal(output, &m)
	}
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// quaytwin runs with the audit, the ledger and the recorder, and throws away only their bytes.
func quaytwin(t testing.TB, transport twin.Transport, sets ...string) measured {
	document, err := catalog.BuiltIn.Open("scenario.toml")
	if err == nil {
		err = document.Apply(scenario.Overrides{Sets: sets})
	}
	if err != nil {
		t.Fatal(err)
	}
	s, err := document.Load()
	if err != nil {
		t.Fatal(err)
	}
	started, err := twin.Start(t.Context(), s, transport)
	if err != nil {
		t.Fatal(err)
	}
	defer started.Close()
	recorder, log := tsdb.NewRecorder(io.Discard, "bench", "twin"), twin.NewDecisionLog(io.Discard, s.Zone, twin.LevelsOf(s)...)
	watchers := twin.Watchers{Trajectories: recorder, Decisions: log, Timed: true}
	if log.EveryMove = s.Common().EveryMove; log.EveryMove {
		watchers.Moves = results.NewMovesCSV(io.Discard).Write
	}
	began := time.Now()
	outcome, err := started.Run(t.Context(), watchers)
	seconds := time.Since(began).Seconds()
	if err != nil {
		t.Fatal(err)
	}
	m := measured{Containers: int(outcome.KPIs["containers"]), MakespanS: math.Round(3600 * outcome.KPIs["makespan_h"]), Seconds: seconds, hash: recorder.Hash()}
	for _, component := range started.Components() {
		m.roundTrips += component.Time.RoundTrips
	}
	return m
}

func expectSame(t testing.TB, ours, theirs measured) {
	t.Helper()
	if ours.Containers != theirs.Containers || ours.MakespanS != theirs.MakespanS {
		t.Fatalf("quaytwin gives %+v, and SimPy %+v", ours, theirs)
	}
}

func TestSimPyGivesTheSameMakespan(t *testing.T) {
	for seed := range uint64(3) {
		jobs := generateJobs(t, 3000, seed)
		expectSame(t, quaytwin(t, twin.InProcess, "crane.jobs_file="+jobs), simPy(t, jobs))
	}
}

func TestProcessesGiveTheSameTrace(t *testing.T) {
	sets := []string{"crane.jobs_file=" + generateJobs(t, 300, 1), "detail=moves", "truck.spread=0.2"}
	inside, apart, together := quaytwin(t, twin.InProcess, sets...), quaytwin(t, twin.Isolated, sets...), quaytwin(t, twin.Process, sets...)
	if inside.hash != apart.hash || inside.hash != together.hash || together.roundTrips > apart.roundTrips/10 {
		t.Errorf("in-process gives %+v, processes %+v, and a group %+v", inside, apart, together)
	}
}

// After a handover at the quay the crane, the policy and the vehicles must each hear, in that order, and
// after one at the stack the last two. With a spread, no two handovers share an instant and its trips.
func TestAContainerTakesFiveRoundTrips(t *testing.T) {
	const containers = 300
	m := quaytwin(t, twin.Isolated, "crane.jobs_file="+generateJobs(t, containers, 1), "truck.spread=0.2")
	if m.roundTrips > 5*containers+10 {
		t.Errorf("%d containers take %d", containers, m.roundTrips)
	}
}

// BenchmarkSimPy runs both on one job list, and reports containers a second and their ratios. The rows
// with "no-flags" time the whole command, and the others only the simulation, as SimPy's does.
func BenchmarkSimPy(b *testing.B) {
	binary := build(b)
	jobs, fewJobs := generateJobs(b, 100_000, 1), generateJobs(b, 3_000, 1)
	for b.Loop() {
		theirs := simPy(b, jobs)
		ours := quaytwin(b, twin.InProcess, "crane.jobs_file="+jobs)
		expectSame(b, ours, theirs)
		b.ReportMetric(theirs.rate(), "simpy/s")
		binary.reportCommands(b, jobs, theirs)
		group := quaytwin(b, twin.Process, "crane.jobs_file="+jobs)
		if group.hash != ours.hash {
			b.Fatalf("in-process gives %+v, and a group %+v", ours, group)
		}
		for name, m := range map[string]measured{
			"in-process": ours,
			"group":      group,
			"every-move": quaytwin(b, twin.InProcess, "crane.jobs_file="+jobs, "detail=moves"),
			"isolated":   quaytwin(b, twin.Isolated, "crane.jobs_file="+fewJobs),
		} {
			b.ReportMetric(m.rate(), name+"/s")
			b.ReportMetric(m.rate()/theirs.rate(), name+"/simpy")
			if m.roundTrips > 0 {
				b.ReportMetric(float64(m.roundTrips)/float64(m.Containers), name+"-trips/container")
			}
		}
	}
}

// BenchmarkContainers goes from 200,000 generated containers to 2 million. The heap that the
// process has ever needed is read after each, so it can only grow.
func BenchmarkContainers(b *testing.B) {
	for b.Loop() {
		var seconds [2]float64
		for i, perCrane := range []int{20_000, 200_000} {
			seconds[i] = quaytwin(b, twin.InProcess, `crane.jobs_file=""`, fmt.Sprint("crane.jobs_per_crane=", perCrane)).Seconds
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.HeapSys)/(1<<20), fmt.Sprintf("heap-MB@%d", 10*perCrane))
		}
		b.ReportMetric(seconds[1]/seconds[0], "time-ratio")
		b.ReportMetric(2e6/seconds[1], "containers/s")
	}
}

// BenchmarkYearBesideSimPy times the whole command on terminal-year, and SimPy on its job list before and after.
func BenchmarkYearBesideSimPy(b *testing.B) {
	binary, jobs := build(b), generateJobs(b, 100_000, 1)
	for b.Loop() {
		before := simPy(b, jobs)
		ours := binary.run(b, "../scenarios/terminal-year/scenario.toml")
		theirs := (before.rate() + simPy(b, jobs).rate()) / 2
		b.ReportMetric(ours.rate(), "containers/s")
		b.ReportMetric(theirs, "simpy/s")
		b.ReportMetric(ours.rate()/theirs, "year/simpy")
	}
}
