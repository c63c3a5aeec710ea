package positions

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/planner/milp"
	"github.com/quaytwin/quaytwin/internal/planner/milp/milptest"
)

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-6*max(1, min(math.Abs(a), math.Abs(b)))
}

// solved also has the verifier agree with the plan and its cost.
func solved(t testing.TB, p Problem, effort int) Plan {
	t.Helper()
	plan := Solve(t.Context(), p, effort)
	if plan.Positions != nil {
		if cost, err := Verify(p, plan.Positions); err != nil || !near(cost, plan.Cost) {
			t.Fatalf("%+v costs %v; %v", plan, cost, err)
		}
	}
	return plan
}

// table22 is the thesis's Table 2.2.
func table22(quayM float64) Problem {
	return Problem{QuayM: quayM, Cycle: 7, Ships: []Ship{
		{LengthM: 100, From: 2, To: 4}, {LengthM: 150, From: 0, To: 3}, {LengthM: 200, From: 3, To: 6},
		{LengthM: 100, From: 5, To: 7}, {LengthM: 150, From: 6, To: 9},
	}}
}

// The five ships meet in a ring, so some three in a row lie in order: 100, 150 and 150 m at least.
func TestTable22NeedsFourHundredMetres(t *testing.T) {
	for quayM, fits := range map[float64]bool{350: false, 399.9: false, 400: true} {
		if plan := solved(t, table22(quayM), 0); (plan.Positions != nil) != fits || plan.Bound != plan.Cost {
			t.Errorf("on %v m: %+v", quayM, plan)
		}
	}
	p := table22(350)
	if c := Explain(t.Context(), p, 0); len(c.Ships) != 5 || !c.Minimal || c.QuayM != 400 || !c.Shortest {
		t.Errorf("got %+v", c)
	}
	if got := p.Utilisation(); math.Round(100*got) != 78 { // 1,900 of 2,450, which the thesis cuts to 0.77
		t.Errorf("utilisation is %v", got)
	}
	if p.Cycle = 0; solved(t, p, 0).Positions == nil {
		t.Error("a week that does not repeat should fit")
	}
}

// tiny problems have whole numbers and even lengths, so that some optimum is in whole metres.
var tiny = rapid.Custom(func(t *rapid.T) Problem {
	draw := func(low, high int) float64 { return float64(rapid.IntRange(low, high).Draw(t, "n")) }
	p := Problem{QuayM: draw(6, 12), GapM: draw(0, 1), Cycle: 5 * draw(0, 1)}
	for i := range int(draw(2, 5)) {
		ship := Ship{LengthM: 2 * draw(1, 2), From: draw(-2, 4), PreferredM: draw(0, 12), Weight: draw(0, 3) / 3}
		if ship.To = ship.From + draw(1, 5); draw(0, 6) == 3 {
			ship.Fixed = new(draw(0, 2))
		}
		if draw(0, 1) == 1 {
			curve := Curve{{2, 9}, {4, 9 + 2*draw(-4, 1)}, {7, 20}}
			ship.Hauls = []Haul{{draw(0, 3), curve[:int(draw(1, 3))]}}
		}
		p.Ships, p.Transfers = append(p.Ships, ship), append(p.Transfers, Transfer{i, int(draw(0, i)), draw(0, 2) * draw(0, 1)})
	}
	return p
})

// bruteForce has the verifier try every whole position of each further ship.
func bruteForce(p Problem, at []float64) float64 {
	cost, err := Verify(p.only(p.everyShip()[:len(at)]), at)
	if err != nil {
		return math.Inf(1)
	}
	if len(at) == len(p.Ships) {
		return cost
	}
	least := math.Inf(1)
	for position := 0.0; position < p.QuayM; position++ {
		least = min(least, bruteForce(p, append(at, position)))
	}
	return least
}

func TestTheSearchAndItsExplanationsAgreeWithBruteForce(t *testing.T) {
	for seed := range need.Sweep(20, 100) {
		p := tiny.Example(seed)
		plan, want := solved(t, p, 0), bruteForce(p, nil)
		if !near(plan.Cost, want) || plan.Bound != plan.Cost {
			t.Fatalf("seed %d: got %+v, want %v", seed, plan, want)
		}
		if plan.Positions != nil {
			continue
		}
		fits := func(p Problem, quayM float64) bool {
			p.QuayM = quayM
			return !math.IsInf(bruteForce(p, nil), 1)
		}
		c := Explain(t.Context(), p, 0)
		right := c.Minimal && c.Shortest && !fits(p.only(c.Ships), p.QuayM)
		for i := range c.Ships {
			right = right && fits(p.only(slices.Concat(c.Ships[:i], c.Ships[i+1:])), p.QuayM)
		}
		if c.QuayM > 0 {
			right = right && fits(p, c.QuayM) && !fits(p, c.QuayM-1)
		} else {
			right = right && !fits(p, 16)
		}
		if !right {
			t.Fatalf("seed %d: %+v is wrong for %+v", seed, c, p)
		}
	}
}

func TestTheSearchEqualsTheMILP(t *testing.T) {
	problems := []Problem{table22(350), table22(400)}
	for seed := range uint64(need.Sweep(2, 12)) {
		p := fleet{quayM: 900, gapM: 12.5, hours: 60, cyclic: seed%2 == 0, meanM: 250, meanHours: 18}.generate(seed, ships(8))
		if seed%3 == 0 {
			p = withCarriers(seed, p)
		}
		if seed%4 == 1 {
			p.Ships[0].Fixed = new(33.3)
		}
		problems = append(problems, p)
	}
	for i, p := range problems {
		plan, m := solved(t, p, 0), NewMILP(p)
		want := milptest.Solve(t, &m.Model)
		if !near(plan.Cost, want.Objective) || plan.Bound != plan.Cost {
			t.Errorf("problem %d: got %+v, and CBC %v", i, plan, want.Objective)
		}
		if want.Values == nil {
			continue
		}
		if cost, err := Verify(p, m.Read(want.Values)); err != nil || !near(cost, want.Objective) {
			t.Errorf("problem %d: CBC's plan costs %v, not %v; %v", i, cost, want.Objective, err)
		}
		if start := m.Start(plan.Positions); m.Check(start) != nil || !near(m.Objective(start), plan.Cost) {
			t.Errorf("problem %d: the start costs %v; %v", i, m.Objective(start), m.Check(start))
		}
	}
}

var thesisSize = fleet{quayM: 1750, hours: 251, meanM: 250, meanHours: 18}

func TestWithTooLittleEffortTheOptimumLiesBetweenBoundAndCost(t *testing.T) {
	p := thesisSize.generate(1, ships(38))
	const optimum = 8191.99 // proven by CBC
	for _, effort := range []int{1, 100, 3000, 10_000, 0} {
		plan := solved(t, p, effort)
		if plan.Bound > optimum+1e-6 || plan.Cost < optimum-1e-6 || (effort == 0 && plan.Bound != plan.Cost) {
			t.Errorf("with effort %d: %v to %v", effort, plan.Bound, plan.Cost)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if plan := Solve(ctx, p, 0); plan.Positions != nil || plan.Bound > optimum {
		t.Errorf("after an interruption: %+v", plan)
	}
}

// The two searches share only the list of pairs.
func TestPackingAndBranchingAgreeOnCrowdedWeeks(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(30) {
		p := fleet{quayM: 1000, hours: 168, cyclic: true, meanM: 350, meanHours: 26}.generate(seed, utilisation(0.75))
		at, impossible := p.fit(t.Context(), 1e6, new(0))
		if bound := newTree(t.Context(), p).search(1e7); math.IsInf(bound, 1) != impossible {
			t.Errorf("seed %d: the bound is %v, and impossible is %v", seed, bound, impossible)
		}
		if _, err := Verify(p, at); (err != nil) != impossible {
			t.Errorf("seed %d: %v", seed, err)
		}
		outcomes[impossible]++
	}
	if len(outcomes) < 2 {
		t.Errorf("all weeks were alike: %v", outcomes)
	}
}

func TestTheVerifierRefusesEachBrokenRule(t *testing.T) {
	p := Problem{QuayM: 100, GapM: 5, Cycle: 10, Ships: []Ship{{LengthM: 30, From: 8, To: 12, Fixed: new(10.0)}, {LengthM: 30, From: 1, To: 3}}}
	if _, err := Verify(p, []float64{10, 45}); err != nil {
		t.Error(err)
	}
	for _, at := range [][]float64{{10}, {10, 44}, {10, 71}, {9, 45}, {10, math.NaN()}} {
		if _, err := Verify(p, at); err == nil {
			t.Errorf("%v passed", at)
		}
	}
}

// BenchmarkAgainstCBC gives CBC no start, and 2,000 nodes. A gap below zero is a lead over CBC.
func BenchmarkAgainstCBC(b *testing.B) {
	const instances = 3
	for _, objective := range []string{"preferred", "carriers"} {
		b.Run(objective, func(b *testing.B) {
			var ours, theirs time.Duration
			var gap, provenByUs, provenByCBC float64
			for i := range uint64(b.N * instances) {
				p := thesisSize.generate(100+i, ships(38))
				if objective == "carriers" {
					p = withCarriers(i, p)
				}
				began := time.Now()
				plan := solved(b, p, 0)
				ours, began = ours+time.Since(began), time.Now()
				rival, err := milptest.Need(b).Solve(b.Context(), &NewMILP(p).Model, milp.Options{Nodes: 2000})
				if theirs += time.Since(began); err != nil || rival.Values == nil {
					b.Fatalf("CBC gave %v, %v", rival.Status, err)
				}
				b.Logf("native %.0f, CBC %.0f (%s); so far %v and %v", plan.Cost, rival.Objective, rival.Status, ours, theirs)
				if gap += plan.Cost/rival.Objective - 1; plan.Bound == plan.Cost {
					provenByUs++
				}
				if rival.Status == milp.Optimal {
					provenByCBC++
				}
			}
			count := float64(b.N * instances)
			b.ReportMetric(100*gap/count, "gap-%")
			b.ReportMetric(ours.Seconds()/theirs.Seconds(), "time-ratio")
			b.ReportMetric(ours.Seconds()/count, "native-s")
			b.ReportMetric(provenByUs/count, "native-proven")
			b.ReportMetric(provenByCBC/count, "cbc-proven")
		})
	}
}

// BenchmarkTwoDays is the size of problem that a rolling plan meets each hour.
func BenchmarkTwoDays(b *testing.B) {
	p := fleet{quayM: 1000, hours: 48, meanM: 250, meanHours: 18}.generate(1, ships(7))
	for b.Loop() {
		Solve(b.Context(), p, 0)
	}
}
