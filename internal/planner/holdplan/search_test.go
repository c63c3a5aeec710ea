package holdplan

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"
)

// fiveVessels is Table 1 of Idris and Zainuddin, with sections of one metre.
func fiveVessels(signed bool) *Problem {
	p := &Problem{QuayM: 7, SectionM: 1, CraneGapM: 1, Signed: signed, Period: time.Hour}
	for q, cost := range []float64{0.10, 0.20, 0.15, 0.25} {
		p.Cranes = append(p.Cranes, Crane{Name: fmt.Sprint(q + 1), Cost: cost})
	}
	arrival, due, penalty := []float64{2, 1, 3, 1, 4}, []float64{8, 4, 9, 5, 11}, []float64{3, 4, 3, 3, 4}
	for i, holds := range [][]int{{3, 4}, {2, 2, 2}, {2, 4, 1}, {3, 1, 0, 1}, {3, 2, 2, 4}} {
		ship := Ship{ID: fmt.Sprint(i + 1), Arrival: arrival[i], Due: due[i], Penalty: penalty[i], LengthM: float64(len(holds)), MaxCranes: 4}
		ship.Holds = make([]Hold, len(holds))
		for k, periods := range holds {
			if periods > 0 {
				ship.Holds[k] = slices.Repeat([]int{periods}, 4)
			}
		}
		p.Ships = append(p.Ships, ship)
	}
	return p
}

// randomProblem has all that the paper's case lacks: gaps, mooring, holds that are no whole
// sections, cranes of several speeds, limits on cranes, and empty ships.
func randomProblem(seed uint64, ships, cranes, mostHolds int) *Problem {
	random := rand.New(rand.NewPCG(seed, 0))
	p := &Problem{
		QuayM: float64(50 * (2*cranes + random.IntN(2))), SectionM: 50, Period: 30 * time.Minute, Signed: random.IntN(2) == 0,
		ShipGapM: float64(10 * random.IntN(2)), CraneGapM: float64(30 + 20*random.IntN(3)),
	}
	slow := random.IntN(2 * cranes)
	for q := range cranes {
		p.Cranes = append(p.Cranes, Crane{Name: fmt.Sprint(q + 1), Cost: float64(random.IntN(6)) / 10})
	}
	for i := range ships {
		holds := make([]Hold, 1+random.IntN(mostHolds))
		for k := range holds {
			if periods := random.IntN(5); periods > 0 {
				holds[k] = slices.Repeat([]int{periods}, cranes)
				if slow < cranes {
					holds[k][slow]++
				}
			}
		}
		arrival := float64(random.IntN(2*ships)) / 2
		p.Ships = append(p.Ships, Ship{
			ID: fmt.Sprint(i + 1), Arrival: arrival, Due: arrival + float64(random.IntN(8)), Penalty: float64(random.IntN(4)),
			LengthM: float64(len(holds) * (40 + 10*random.IntN(3))), Holds: holds, MaxCranes: 1 + random.IntN(cranes),
			Mooring: random.IntN(3) / 2, Unmooring: random.IntN(3) / 2,
		})
	}
	return p
}

// scoreOf fails the test for a plan that breaks a rule.
func scoreOf(tb testing.TB, p *Problem, plan Plan) float64 {
	tb.Helper()
	if violations := p.Violations(plan); violations != nil {
		tb.Fatalf("%q\nin %+v\nfor %+v", violations, plan, p)
	}
	return p.Score(plan).Total()
}

func TestFiveVesselsIsProven(t *testing.T) {
	for signed, want := range map[bool]float64{true: 15.45, false: 28.45} {
		p := fiveVessels(signed)
		plan, bound, proven := Search{Seed: 1, Effort: 20_000}.Run(t.Context(), p)
		if got := scoreOf(t, p, plan); got != want || !proven || math.Abs(bound-want) > 1e-9 {
			t.Errorf("signed %v: got %v with bound %v, proven %v; want %v", signed, got, bound, proven, want)
		}
		if other, _, _ := (Search{Seed: 2, Effort: 25_000}).Run(t.Context(), p); !reflect.DeepEqual(plan, other) {
			t.Errorf("signed %v: another seed proves another plan", signed)
		}
	}
}

func TestASearchThatIsCutShortProvesNothing(t *testing.T) {
	p := fiveVessels(true)
	plan, bound, proven := Search{Effort: 1}.Run(t.Context(), p)
	if got := scoreOf(t, p, plan); proven || bound > 15.45 || got < 15.45 {
		t.Errorf("got %v with bound %v, proven %v", got, bound, proven)
	}
}

func TestTensOfShipsGetAPlanThatBeatsTheRules(t *testing.T) {
	p := randomProblem(1, 40, 8, 6)
	plan, bound, _ := Search{Effort: 5000}.Run(t.Context(), p)
	got := scoreOf(t, p, plan)
	if bound > got {
		t.Errorf("the bound %v is above the plan's %v", bound, got)
	}
	for _, rule := range Rules {
		if byRule := scoreOf(t, p, rule.Plan(p)); got >= byRule {
			t.Errorf("%s costs %v, and the search %v", rule.Name, byRule, got)
		}
	}
}

func TestRulesTakeShipsInTheirOrder(t *testing.T) {
	p := &Problem{QuayM: 3, SectionM: 1, Period: time.Hour, Cranes: []Crane{{}}, Ships: []Ship{
		{Arrival: 0, LengthM: 2, MaxCranes: 1, Holds: []Hold{{9}}},
		{Arrival: 1, LengthM: 3, MaxCranes: 1, Holds: []Hold{{5}}},
		{Arrival: 2, LengthM: 2, MaxCranes: 1, Holds: []Hold{{3}}},
	}}
	for r, want := range [][]int{{9, 14, 17}, {15, 6, 18}, {19, 10, 5}} {
		plan := Rules[r].Plan(p)
		if got := []int{plan[0].Departs, plan[1].Departs, plan[2].Departs}; !slices.Equal(got, want) {
			t.Errorf("%s: the ships depart at %v, want %v", Rules[r].Name, got, want)
		}
	}
}

func TestWhatIsUnderWayIsKept(t *testing.T) {
	for seed := range uint64(60) {
		p := randomProblem(seed, 3, 3, 3)
		first := &p.Ships[0]
		first.Alongside, first.PositionM, first.Arrival, first.Mooring, first.Holds[0] = true, 7, -2, 0, nil
		p.Cranes[0].Busy = &Commitment{Until: 3, FromM: first.HoldM(7, 0), ToM: first.HoldM(7, 0), Ship: 0}
		p.Cranes[2].Busy = &Commitment{Until: 5, FromM: 200, ToM: 230, Ship: NoShip}
		plan, _, proven := Search{Effort: 2000}.Run(t.Context(), p)
		annealed := anneal(t.Context(), newSite(p), rand.New(rand.NewPCG(seed, 1)), 2000).plan
		if got, other := scoreOf(t, p, plan), scoreOf(t, p, annealed); !proven || got > other {
			t.Errorf("seed %d: got %v, proven %v, and annealing alone %v", seed, got, proven, other)
		}
	}
}

func BenchmarkSearch(b *testing.B) {
	for name, p := range map[string]*Problem{"five-vessels": fiveVessels(true), "40-ships": randomProblem(1, 40, 8, 6)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				plan, bound, _ := Search{Seed: 1, Effort: DefaultEffort}.Run(b.Context(), p)
				b.ReportMetric(scoreOf(b, p, plan), "objective")
				b.ReportMetric(bound, "bound")
				b.ReportMetric(scoreOf(b, p, Rules[0].Plan(p)), "first-come")
			}
		})
	}
}
