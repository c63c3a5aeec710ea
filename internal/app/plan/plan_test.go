package plan

import (
	"context"
	"errors"
	"io"
	"math"
	"path/filepath"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// claimed is a problem that is its own solution, with whatever figures a test gives it.
type claimed struct {
	results.Plan
	fault error
}

func (*claimed) Name() string                                       { return "claimed" }
func (*claimed) Save(string) error                                  { return nil }
func (c *claimed) Solve(context.Context, Options) (Solution, error) { return c, nil }
func (c *claimed) Verify() error                                    { return c.fault }
func (*claimed) Report(io.Writer) error                             { return nil }

func TestTheStatusIsWhatIsProvenAndAFaultyPlanIsNotWritten(t *testing.T) {
	none := results.Number(math.Inf(1))
	for _, c := range []struct {
		objective, bound results.Number
		fault            error
		want             results.PlanStatus
	}{
		{10, 10, nil, results.PlanOptimal},
		{10, 9, nil, results.PlanFeasible},
		{none, 9, nil, results.PlanUnknown},
		{none, none, nil, results.PlanInfeasible},
		{10, 11, nil, ""},
		{10, 10, errors.New("two ships at one berth"), ""},
	} {
		out := t.TempDir()
		_, err := Run(t.Context(), &claimed{results.Plan{Objective: c.objective, Bound: c.bound}, c.fault}, Options{Out: out})
		var written results.Plan
		readErr := results.ReadJSON(filepath.Join(out, results.PlanFile), &written)
		if refused := c.want == ""; written.Status != c.want || (err != nil) != refused || (readErr != nil) != refused {
			t.Errorf("%v: wrote %q; %v; %v", c, written.Status, err, readErr)
		}
	}
}

func TestAnInterruptedSearchIsWrittenAndMarked(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	out := t.TempDir()
	_, err := Run(ctx, &claimed{Plan: results.Plan{Objective: 10, Bound: 9}}, Options{Out: out})
	var written results.Plan
	readErr := results.ReadJSON(filepath.Join(out, results.PlanFile), &written)
	if !errors.Is(err, context.Canceled) || !written.Interrupted {
		t.Errorf("wrote %+v; %v; %v", written, err, readErr)
	}
}

func solveBenchmark(t testing.TB, kind, name string, options Options) *results.Plan {
	t.Helper()
	path := need.Shared(t, "data/berth-benchmarks/"+name+".txt")
	problem, err := OpenInstance(kind, path)
	if err != nil {
		t.Fatal(err)
	}
	options.Out = t.TempDir()
	result, err := Run(t.Context(), problem, options)
	if err != nil {
		t.Fatal(err)
	}
	return result.Solution.Head()
}

// The values are those that the files' source, github.com/alcebiadesogamas/pab_grasp_sa, logs for
// them in testes_Trabalho2.txt. Mauri (2008) has 1261 and 1129 under the names i02 and i03, which
// cannot be for these files: their shortest handling times alone add up to 1262 and 1260.
func TestCordeauInstancesAreSolvedToOptimality(t *testing.T) {
	for name, want := range map[string]results.Number{"i01": 1409, "i02": 1368, "i03": 1376} {
		if got := solveBenchmark(t, "cordeau", name, Options{Seed: 1}); got.Objective != want || got.Status != results.PlanOptimal {
			t.Errorf("%s: got %+v, want %v", name, got, want)
		}
	}
}

func TestAKramerInstanceComesCloseToItsBoundWithLittleEffort(t *testing.T) {
	need.Slow(t)
	if got := solveBenchmark(t, "kramer", "f200x15-01", Options{Seed: 1, Effort: 20_000}); !got.Found() || got.Gap() > 0.02 {
		t.Errorf("got %+v", got)
	}
}

func BenchmarkKramerInstances(b *testing.B) {
	for _, name := range []string{"f200x15-01", "f200x15-02", "f250x20-01"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				got := solveBenchmark(b, "kramer", name, Options{Seed: 1})
				b.ReportMetric(float64(got.Objective), "objective")
				b.ReportMetric(float64(got.Bound), "bound")
			}
		})
	}
}
