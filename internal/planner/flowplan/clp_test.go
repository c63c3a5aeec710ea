package flowplan_test

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/flowplan"
	"github.com/quaytwin/quaytwin/internal/planner/qp"
	pb "github.com/quaytwin/quaytwin/proto"
)

var clpOptimum = regexp.MustCompile(`(?m)^Optimal objective (\S+) - \d+ iterations time ([\d.]+)`)

// clp gives the optimum and the processor seconds that Clp says it took to solve. The optimum is
// NaN if it has not finished within the limit.
func clp(t testing.TB, name string, write func(io.Writer) error, method string, limit time.Duration) (objective, seconds float64) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := results.WriteFile(path, write); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	defer cancel()
	output, err := exec.CommandContext(ctx, "clp", path, method).CombinedOutput()
	if ctx.Err() != nil {
		return math.NaN(), limit.Seconds()
	}
	match := clpOptimum.FindSubmatch(output)
	if err != nil || match == nil {
		t.Fatalf("clp found no optimum (%v):\n%s", err, output[max(0, len(output)-500):])
	}
	objective, _ = strconv.ParseFloat(string(match[1]), 64)
	seconds, _ = strconv.ParseFloat(string(match[2]), 64)
	return objective, seconds
}

// triangle draws three towns with tight limits and a barge, and demand that may overload them.
func triangle(random *rand.Rand) map[string]string {
	files := map[string]string{
		"nodes.csv": "node,kind,storage,moves,storage_cost,parking_cost,handling_cost\nBarge,barge,8,,0.5,,\n", "roads.csv": "from,to,steps\n",
		"trucks.csv": "node,trucks\n", "demand.csv": "step,from,to,containers,due\n",
		"timetable.csv": "service,terminal,action,start,end,every,rate\nBarge,T0,load,0,2,10,3\nBarge,T1,unload,5,7,10,3\n",
	}
	for town := range 3 {
		next := (town + 1) % 3
		files["nodes.csv"] += fmt.Sprintf("T%d,terminal,%d,%d,%d,1,3\n", town, 5+random.IntN(20), 2+random.IntN(5), random.IntN(3))
		files["roads.csv"] += fmt.Sprintf("T%d,T%d,%d\n", town, next, 1+random.IntN(4))
		files["trucks.csv"] += fmt.Sprintf("T%d,%d\n", town, 1+random.IntN(8))
		step := random.IntN(4)
		files["demand.csv"] += fmt.Sprintf("%d,T%d,T%d,%d,%d\n", step, town, next, 1+random.IntN(20), step+4+random.IntN(5))
	}
	return files
}

func TestItAgreesWithClpOnSeededInstances(t *testing.T) {
	need.Program(t, "clp")
	for seed := range uint64(need.Sweep(2, 8)) {
		document := twintest.OpenWith(t, tables+"timetable_file = 'timetable.csv'", triangle(rand.New(rand.NewPCG(seed, 0))))
		view := survey(t, load(t, document, "policy.hinterland.use=direct-truck"), int(seed%3))
		planner := flowplan.NewPlanner(view.Network, 12, flowplan.Costing(seed%2))
		_, got := planner.Plan(view.State, qp.Options{Tolerance: 1e-3, Iterations: 100_000})
		problem, names := planner.Export(view.State)
		for name, write := range map[string]func(io.Writer) error{
			"step.mps": func(w io.Writer) error { return problem.WriteMPS(w, names) }, "step.lp": problem.Linear(names).WriteLP,
		} {
			if want, _ := clp(t, name, write, "-primalS", time.Minute); !(math.Abs(got.Objective-want) <= 0.005*want) || got.Error() > 1e-3 {
				t.Errorf("seed %d: got %v with an error of %v, and Clp gets %v for %s", seed, got.Objective, got.Error(), want, name)
			}
		}
	}
}

// stepTimer times the policy from each state to its order, repair and all.
type stepTimer struct {
	hinterland.View
	began  time.Time
	took   []float64
	reason string
}

func (*stepTimer) Settled(core.Time) error { return nil }

func (s *stepTimer) Stepped(_ core.Time, out *core.Output) error {
	if s.Update(core.Input{Inbox: out.Messages}) {
		s.began = time.Now()
	}
	for _, message := range out.Messages {
		if order, ok := message.Body.(*pb.FlowOrder); ok {
			s.took, s.reason = append(s.took, time.Since(s.began).Seconds()), order.Reason
		}
	}
	return nil
}

// runPaper runs P1 for some steps, and gives the objective of the last.
func runPaper(t testing.TB, steps int) (timer *stepTimer, objective float64) {
	t.Helper()
	timer = &stepTimer{}
	s := example(t, "hinterland-paper", fmt.Sprint("hinterland.steps=", steps))
	if _, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{Decisions: timer}); err != nil {
		t.Fatal(err)
	}
	if _, err := fmt.Sscanf(timer.reason, "first step of a plan that costs %f", &objective); err != nil {
		t.Fatal(err)
	}
	return timer, objective
}

func TestItAgreesWithClpOnAFullSizeStep(t *testing.T) {
	need.Slow(t)
	need.Program(t, "clp")
	timer, got := runPaper(t, 60)
	problem, names := flowplan.NewPlanner(timer.Network, flowplan.DefaultHorizon, flowplan.Together).Export(timer.State)
	if want, _ := clp(t, "step.lp", problem.Linear(names).WriteLP, "-dualS", time.Minute); !(math.Abs(got/want-1) <= 0.005) {
		t.Errorf("got %v, and Clp gets %v", got, want)
	}
}

var benchmarkSteps = flag.Int("steps", 60, "how many steps the benchmark runs before Clp is given the last")

// BenchmarkAWarmStepAgainstClp runs the paper's P1 with the default settings, and gives its last step
// to Clp in both forms. It fails unless a cold search to the tolerance is within 0.5% of Clp.
func BenchmarkAWarmStepAgainstClp(b *testing.B) {
	const timed = 10
	steps := max(*benchmarkSteps, timed)
	need.Program(b, "clp")
	for b.Loop() {
		timer, warm := runPaper(b, steps)
		planner := flowplan.NewPlanner(timer.Network, flowplan.DefaultHorizon, flowplan.Together)
		_, cold := planner.Plan(timer.State, qp.Options{Tolerance: 1e-3, Iterations: 100_000})
		problem, names := planner.Export(timer.State)
		optimum, clpSeconds := clp(b, "step.lp", problem.Linear(names).WriteLP, "-dualS", time.Minute)
		// The QP matters only if it is solved sooner. The two seconds are for reading it.
		limit := min(time.Minute, time.Duration((clpSeconds+2)*float64(time.Second)))
		if exact, seconds := clp(b, "step.mps", func(w io.Writer) error { return problem.WriteMPS(w, names) }, "-barrier", limit); !math.IsNaN(exact) {
			optimum, clpSeconds = exact, min(clpSeconds, seconds)
		}
		warmSeconds := hinterland.Sum(timer.took[steps-timed:]) / timed
		b.Logf("Clp %.1f in %.2f s; cold %.1f after %d iterations; warm in %.3f s: %s", optimum, clpSeconds, cold.Objective, cold.Iterations, warmSeconds, timer.reason)
		if !(math.Abs(cold.Objective/optimum-1) <= 0.005) {
			b.Errorf("a cold search gives %v, and Clp %v", cold.Objective, optimum)
		}
		b.ReportMetric(warmSeconds, "s/warm-step")
		b.ReportMetric(clpSeconds, "s/clp")
		b.ReportMetric(clpSeconds/warmSeconds, "times-as-fast")
		b.ReportMetric(100*(warm/optimum-1), "%warm-over-clp")
		b.ReportMetric(100*(cold.Objective/optimum-1), "%cold-over-clp")
	}
}
