package plan

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/milp"
	"github.com/quaytwin/quaytwin/internal/planner/milp/milptest"
)

// cheapest asks for the least whole number from 3 to 9, though its verifier will not have 4.
func cheapest() formulation[float64] {
	m := &milp.Model{}
	m.Minimise(m.Integer("the_number", 3, 9).Times(1))
	return formulation[float64]{
		model: m, start: func(plan float64) []float64 { return []float64{plan} },
		read: func(values []float64) (float64, float64, error) {
			if values[0] == 4 {
				return 0, 0, errors.New("4 is unlucky")
			}
			return values[0], values[0], nil
		},
	}
}

func TestTheBetterVerifiedPlanIsKeptAndTheResultSaysWhatHappened(t *testing.T) {
	says := func(status, value string) string {
		return `echo 'Lower bound: 2'; printf '` + status + `\n0 the_number ` + value + ` 0\n1 constant_one 1 0\n' > solution.sol`
	}
	none := math.Inf(1)
	for _, c := range []struct {
		script              string
		native, plan, bound float64
		outcome, message    string
	}{
		{says("Optimal", "3"), 7, 3, 3, "optimal", "did better"},
		{says("Optimal", "3"), none, 3, 3, "optimal", "did better"},
		{says("Optimal", "3"), 3, 3, 3, "optimal", "no better plan"},
		{says("Stopped on iterations", "5"), 7, 5, 2, "node-limit", "and then ran out of nodes (--nodes 6)"},
		{says("Stopped on iterations", "8"), 7, 7, 2, "node-limit", "ran out of nodes (--nodes 6). The native result stands"},
		{says("Infeasible", "0"), none, none, none, "infeasible", "proved that there is no plan"},
		{says("Infeasible", "0"), 7, 7, 1, "failed", "ruled out the native plan"},
		{says("Optimal", "8"), 7, 7, 1, "failed", "ruled out the native plan"},
		{says("Optimal", "4"), 7, 7, 1, "failed", "4 is unlucky"},
		{says("Optimal", "2"), 7, 7, 1, "failed", "breaks the model"},
		{"exit 139", 7, 7, 1, "failed", "crashed (exit status 139). The native result stands"},
	} {
		milptest.Imitate(t, "cbc", c.script)
		head := results.Plan{Objective: results.Number(c.native), Bound: 1}
		plan, err := refine(t.Context(), Options{Solver: "cbc", Nodes: 6}, &head, c.native, cheapest)
		if err != nil || plan != c.plan || float64(head.Objective) != c.plan || float64(head.Bound) != c.bound ||
			head.Solver.Outcome != c.outcome || !strings.Contains(head.Solver.Message, c.message) {
			t.Errorf("%s from %v: got %v, bound %v, %+v, %v", c.script, c.native, plan, head.Bound, head.Solver, err)
		}
	}
}

func TestAnInterruptedSolverLeavesTheNativePlan(t *testing.T) {
	milptest.Imitate(t, "cbc", "exec sleep 3600")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	head := results.Plan{Objective: 7, Bound: 1}
	if plan, err := refine(ctx, Options{Solver: "cbc"}, &head, 7, cheapest); err != nil || plan != 7 || head.Solver.Outcome != "interrupted" {
		t.Errorf("got %v, %+v, %v", plan, head.Solver, err)
	}
}
