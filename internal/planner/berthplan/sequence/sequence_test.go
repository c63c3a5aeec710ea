package sequence

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
)

// randomProblem has whole numbers throughout. A tight one has deadlines and closing times, which
// often leave no plan at all.
func randomProblem(seed uint64, ships, berths int, tight bool) Problem {
	random := rand.New(rand.NewPCG(seed, 7))
	draw := func(low, high int) float64 { return float64(low + random.IntN(high-low+1)) }
	limit := func(low, high int) float64 {
		if tight && random.IntN(2) == 0 {
			return draw(low, high)
		}
		return math.Inf(1)
	}
	var p Problem
	for range berths {
		p.Berths = append(p.Berths, Berth{Opens: draw(0, 10), Closes: limit(40, 90)})
	}
	for range ships {
		ship := Ship{Arrival: draw(0, 7*ships/berths), Weight: draw(1, 4)}
		ship.Deadline = ship.Arrival + limit(15, 45)
		for range berths {
			ship.Hours = append(ship.Hours, draw(2, 20))
		}
		if berths > 1 && random.IntN(3) == 0 {
			ship.Hours[random.IntN(berths)] = math.Inf(1)
		}
		p.Ships = append(p.Ships, ship)
	}
	return p
}

// bruteForce tries every order at every berth, and gives +Inf where none is feasible.
func bruteForce(p Problem) float64 {
	var fill func(berth int, free float64, left uint) float64
	fill = func(berth int, free float64, left uint) float64 {
		if left == 0 {
			return 0
		}
		least := math.Inf(1)
		if berth+1 < len(p.Berths) {
			least = fill(berth+1, p.Berths[berth+1].Opens, left)
		}
		for i, ship := range p.Ships {
			end := max(free, ship.Arrival) + ship.Hours[berth]
			if left&(1<<i) != 0 && !math.IsInf(end, 1) && end <= min(ship.Deadline, p.Berths[berth].Closes) {
				least = min(least, ship.Weight*(end-ship.Arrival)+fill(berth, end, left&^(1<<i)))
			}
		}
		return least
	}
	return fill(0, p.Berths[0].Opens, 1<<len(p.Ships)-1)
}

func smallProblem(seed uint64) Problem {
	return randomProblem(seed, 1+int(seed%7), 1+int(seed%3), seed%2 == 0)
}

func TestSolveEqualsBruteForce(t *testing.T) {
	infeasible := 0
	for seed := range uint64(300) {
		p := smallProblem(seed)
		want, plan := bruteForce(p), Solve(t.Context(), p, seed, 1500)
		if math.IsInf(want, 1) {
			infeasible++
		}
		if plan.Feasible == math.IsInf(want, 1) || (plan.Feasible && plan.Cost != want) {
			t.Errorf("seed %d: cost %v, feasible %v; brute force gives %v", seed, plan.Cost, plan.Feasible, want)
		}
		if served := slices.Concat(plan.Order...); len(served) != len(p.Ships) {
			t.Errorf("seed %d: %d ships are served as %v", seed, len(p.Ships), plan.Order)
		}
	}
	if infeasible == 0 {
		t.Error("no problem was infeasible, so that case went untested")
	}
}

func TestQuickEffortComesCloseOnSmallProblems(t *testing.T) {
	var got, want float64
	for seed := range uint64(100) {
		p := randomProblem(seed, 6, 2, false)
		got, want = got+Solve(t.Context(), p, seed, QuickEffort).Cost, want+bruteForce(p)
	}
	if got > 1.005*want {
		t.Errorf("the plans cost %v in all, and the best ones %v", got, want)
	}
}

func TestABerthIsHeldForAShortShipAboutToArrive(t *testing.T) {
	never := math.Inf(1)
	p := Problem{[]Berth{{0, never}}, []Ship{{0, never, 1, []float64{10}}, {1, never, 1, []float64{1}}}}
	want := Plan{Order: [][]int{{1, 0}}, Start: []float64{2, 1}, Cost: 12 + 1, Feasible: true}
	if got := Solve(t.Context(), p, 1, QuickEffort); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestAShipThatIsAllowedNowhereIsLeftOut(t *testing.T) {
	never := math.Inf(1)
	p := Problem{[]Berth{{0, never}}, []Ship{{0, never, 1, []float64{never}}, {1, never, 2, []float64{3}}}}
	want := Plan{Order: [][]int{{1}}, Start: []float64{never, 1}, Cost: 6}
	if got := Solve(t.Context(), p, 1, QuickEffort); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if !Solve(t.Context(), Problem{}, 1, QuickEffort).Feasible {
		t.Error("a problem with no ships has no feasible plan")
	}
	if Solve(t.Context(), Problem{Ships: []Ship{{}}}, 1, QuickEffort).Feasible {
		t.Error("a ship is served with no berths")
	}
}

func TestThePlanDoesNotDependOnTheCores(t *testing.T) {
	p := randomProblem(1, 60, 5, false)
	search := Search{Seed: 3, Effort: 4000}
	attempted := false
	search.Progress = func(int, int) { attempted = true }
	onAll, _ := search.Run(t.Context(), p)
	if !attempted {
		t.Fatal("the problem is so easy that nothing ran in parallel")
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if onOne, _ := search.Run(t.Context(), p); !reflect.DeepEqual(onOne, onAll) {
		t.Errorf("on one core %+v, on all %+v", onOne, onAll)
	}
}

func TestAnInterruptedSearchStillGivesAPlan(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if plan, bound := (Search{Effort: math.MaxInt}).Run(ctx, randomProblem(1, 30, 3, false)); !plan.Feasible || bound > plan.Cost {
		t.Errorf("got %+v with the bound %v", plan, bound)
	}
}

func BenchmarkQuickEffort(b *testing.B) {
	for _, ships := range []int{2, 5, 10, 20} {
		b.Run(fmt.Sprint(ships, "ships"), func(b *testing.B) {
			p := randomProblem(1, ships, 4, false)
			b.ReportAllocs()
			for b.Loop() {
				Solve(b.Context(), p, 1, QuickEffort)
			}
		})
	}
}

func TestAPanicInAnAttemptReachesTheCaller(t *testing.T) {
	search := Search{Seed: 3, Effort: 4000, Progress: func(int, int) { panic("aground") }}
	err := core.Catch(func() error { search.Run(t.Context(), randomProblem(1, 60, 5, false)); return nil })
	if err == nil || !strings.HasPrefix(err.Error(), "panic: aground") || !strings.Contains(err.Error(), "Search.attempt") {
		t.Errorf("got %v, want the attempt's panic", err)
	}
}
