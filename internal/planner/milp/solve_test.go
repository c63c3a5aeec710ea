package milp_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/planner/milp"
	"github.com/quaytwin/quaytwin/internal/planner/milp/milptest"
)

// knapsack has room for 10 and items of sizes 6, 5 and 5, worth 7, 5 and 4. The last two are best.
func knapsack() *milp.Model {
	m := &milp.Model{Constant: 100}
	a, b, c := m.Binary("take_a"), m.Binary("take_b"), m.Binary("take_c")
	m.AtMost("room", 10, a.Times(6), b.Times(5), c.Times(5))
	m.Minimise(a.Times(-7), b.Times(-5), c.Times(-4))
	return m
}

func TestCBCFindsTheOptimumFromColdAndFromAnyStart(t *testing.T) {
	for _, start := range [][]float64{nil, {1, 0, 0}, {0, 1, 1}} {
		got, err := milptest.Need(t).Solve(t.Context(), knapsack(), milp.Options{Start: start})
		if err != nil || got.Status != milp.Optimal || got.Objective != 91 || got.Bound != 91 || !slices.Equal(got.Values, []float64{0, 1, 1}) {
			t.Errorf("from %v: got %+v, %v", start, got, err)
		}
	}
}

// awkward has names and rows that the LP format does not take as they are. Its optimum is -20.25.
func awkward() *milp.Model {
	var m milp.Model
	for _, name := range []string{"free", "free", "End", "3 ships", "e1_x", "inf_1", "", "constant_one", "Zoë: <=", strings.Repeat("long_", 90)} {
		v := m.Integer(name, math.Inf(-1), math.Inf(1))
		m.AtLeast(name, -5, v.Times(1), v.Times(1)) // so it is -2
		m.Minimise(v.Times(1))
	}
	m.Minimise(m.Continuous("low_1", -0.25, 7).Times(1), m.Continuous("unused_1", 1, 1).Times(0))
	m.AtMost("empty", 0)
	return &m
}

func TestAwkwardNamesAndRowsSurviveTheFormat(t *testing.T) {
	if got := milptest.Solve(t, awkward()); got.Objective != -20.25 {
		t.Errorf("got %+v", got)
	}
	if got := milptest.Solve(t, &milp.Model{Constant: -3}); got.Objective != -3 {
		t.Errorf("an empty model gave %+v", got)
	}
}

func TestCBCProvesInfeasibility(t *testing.T) {
	for _, total := range []float64{1, 5} { // only the first has a solution in fractions
		var m milp.Model
		m.Exactly("odd", total, m.Binary("a").Times(2), m.Binary("b").Times(2))
		if got := milptest.Solve(t, &m); got.Status != milp.Infeasible || got.Values != nil || !math.IsInf(got.Bound, 1) {
			t.Errorf("got %+v", got)
		}
	}
}

// marketSplit is a kind of model that branch and bound is known to be bad at. With slack, it has
// the solution that is given.
func marketSplit(slack float64) (*milp.Model, []float64) {
	m, random := &milp.Model{Constant: 10}, rand.New(rand.NewPCG(1, 2))
	for range 30 {
		m.Binary("item")
	}
	start := make([]float64, m.Vars())
	for range 4 {
		missed := m.Continuous("missed", 0, slack)
		terms, half := []milp.Term{missed.Times(1)}, 0
		for v := range milp.Var(30) {
			size := random.IntN(100)
			terms, half = append(terms, v.Times(float64(size))), half+size/2
		}
		m.Exactly("split", float64(half), terms...)
		m.Minimise(missed.Times(1))
		start = append(start, float64(half))
	}
	return m, start
}

func TestTheNodeLimitLeavesABound(t *testing.T) {
	m, start := marketSplit(math.Inf(1))
	got, err := milptest.Need(t).Solve(t.Context(), m, milp.Options{Start: start, Nodes: 2})
	if err != nil || got.Status != milp.Feasible || got.Objective > m.Objective(start) || math.Abs(got.Bound-10) > 0.01 {
		t.Errorf("got %+v, %v", got, err)
	}
	m, _ = marketSplit(0)
	got, err = milptest.Need(t).Solve(t.Context(), m, milp.Options{Nodes: 2})
	if err != nil || got.Status != milp.Unknown || got.Values != nil {
		t.Errorf("without slack: got %+v, %v", got, err)
	}
}

func TestAFaultySolverIsNotBelievedAndLeavesNoFiles(t *testing.T) {
	for script, want := range map[string]string{
		`echo out of memory; exit 9`:    `it crashed (exit status 9) after saying "out of memory"`,
		`true`:                          "it wrote no solution",
		`echo Unbounded > solution.sol`: `it ended with "Unbounded"`,
		`printf 'Optimal\n0 take_a 1 0\n' > solution.sol`:                                   "cut short",
		`printf 'Optimal\n0 take_a\n' > solution.sol`:                                       "has the line",
		`printf 'Optimal\n0 take_a 0.5 0\n3 constant_one 1 0\n' > solution.sol`:             "not whole",
		`printf 'Optimal\n0 take_a nan 0\n3 constant_one 1 0\n' > solution.sol`:             "outside 0 to 1",
		`printf 'Optimal\n0 take_a 1 0\n1 take_b 1 0\n3 constant_one 1 0\n' > solution.sol`: "x_room comes to 11, and must be <= 10",
	} {
		solver, temp := milptest.Imitate(t, "cbc", script), t.TempDir()
		t.Setenv("TMPDIR", temp)
		_, err := solver.Solve(t.Context(), knapsack(), milp.Options{})
		if left, _ := os.ReadDir(temp); err == nil || !strings.Contains(err.Error(), want) || len(left) > 0 {
			t.Errorf("%s: got %v, and left %v", script, err, left)
		}
	}
}

func TestASolverEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := milptest.Imitate(t, "cbc", "exec sleep 3600").Solve(ctx, knapsack(), milp.Options{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestAMissingSolverIsAMistakeThatSaysWhatToInstall(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for name, want := range map[string]string{"cbc": "apt install coinor-cbc", "highs": "install highs", "cbd": "did you mean cbc?"} {
		if _, err := milp.Find(name); !mistake.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// The imitation follows the manual of HiGHS. It insists on the options and the start.
func TestAnImitationOfHiGHSIsUnderstood(t *testing.T) {
	const insist = `[ "$*" = "--model_file model.lp --options_file options.txt --solution_file solution.sol --read_solution_file start.sol" ] &&
grep -qx 'mip_max_nodes = 7' options.txt && grep -qx 'threads = 1' options.txt && grep -qx 'take_a 1' start.sol || exit 9
echo '  Dual bound        89'
`
	const found = `Feasible\nObjective 91\n# Columns 4\ntake_a 0\ntake_b 1\ntake_c 1\nconstant_one 1\n# Rows 2\nx_room 10\nconstant_is_one 1`
	for _, c := range []struct {
		status, primal, exit string
		want                 milp.Result
	}{
		{"Optimal", found, "0", milp.Result{Status: milp.Optimal, Objective: 91, Bound: 91}},
		{"Solution limit reached", found, "1", milp.Result{Status: milp.Feasible, Objective: 91, Bound: 89}},
		{"Optimal", strings.Replace(found, "# Columns", `Objective_bound 91\nMIP_rel_gap 0\n# Columns`, 1), "0", milp.Result{Status: milp.Optimal, Objective: 91, Bound: 91}},
		{"Solution limit reached", "None", "1", milp.Result{Status: milp.Unknown, Objective: math.Inf(1), Bound: 89}},
		{"Infeasible", "None", "0", milp.Result{Status: milp.Infeasible, Objective: math.Inf(1), Bound: math.Inf(1)}},
	} {
		script := insist + `printf 'Model status\n` + c.status + `\n\n# Primal solution values\n` + c.primal + `\n\n# Dual solution values\nNone\n' > solution.sol; exit ` + c.exit
		got, err := milptest.Imitate(t, "highs", script).Solve(t.Context(), knapsack(), milp.Options{Start: []float64{1, 0, 0}, Nodes: 7})
		if err != nil || got.Status != c.want.Status || got.Objective != c.want.Objective || got.Bound != c.want.Bound {
			t.Errorf("%s: got %+v, %v", c.status, got, err)
		}
	}
}
