package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/quaytwin/quaytwin/internal/app/plan/planpage"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/berthplan/sequence"
	"github.com/quaytwin/quaytwin/internal/planner/instance"
)

// instanceProblem is a benchmark file of discrete berth allocation.
type instanceProblem struct {
	*instance.Instance
	kind, name string
	text       []byte
}

// OpenInstance reads a benchmark file of one of instance.Kinds.
func OpenInstance(kind, path string) (Problem, error) {
	text, err := os.ReadFile(path)
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		return nil, mistake.At(path, 0, "cannot be read: %v", pathErr.Err)
	}
	in, err := instance.Parse(kind, path, text)
	if err != nil {
		return nil, err
	}
	return &instanceProblem{in, kind, filepath.Base(path), text}, nil
}

func (p *instanceProblem) Name() string { return p.name }

func (p *instanceProblem) Save(dir string) error {
	return os.WriteFile(filepath.Join(dir, p.name), p.text, 0o644)
}

func (p *instanceProblem) Solve(ctx context.Context, options Options) (Solution, error) {
	meter := progress.New(options.Log, "percent searched")
	defer meter.Close()
	search := sequence.Search{Seed: options.Seed, Effort: cmp.Or(options.Effort, defaultEffort(len(p.Ships))), Progress: meter.Set}
	best, bound := search.Run(ctx, p.sequencing())
	return p.solution(best, bound, search.Effort), nil
}

// defaultEffort is ample for 60 ships, and keeps larger instances to some seconds.
func defaultEffort(ships int) int { return min(20_000*ships, 1_200_000) }

func (p *instanceProblem) sequencing() sequence.Problem {
	var problem sequence.Problem
	for _, berth := range p.Berths {
		problem.Berths = append(problem.Berths, sequence.Berth{Opens: float64(berth.Opens), Closes: float64(berth.Closes)})
	}
	for _, ship := range p.Ships {
		hours := slices.Repeat([]float64{math.Inf(1)}, len(p.Berths))
		for berth, handling := range ship.Handling {
			if handling != instance.NotAllowed {
				hours[berth] = float64(handling)
			}
		}
		problem.Ships = append(problem.Ships, sequence.Ship{
			Arrival: float64(ship.Arrival), Deadline: float64(ship.Deadline), Weight: float64(ship.Weight), Hours: hours,
		})
	}
	return problem
}

func (p *instanceProblem) solution(best sequence.Plan, bound float64, effort int) *instanceSolution {
	s := &instanceSolution{problem: p.Instance}
	s.Instance, s.Ships = p.kind, []results.Berthing{}
	s.Objective, s.Bound, s.Effort = results.Number(best.Cost), results.Number(bound), effort
	if !best.Feasible {
		s.Objective, s.Reason = results.Number(math.Inf(1)), p.whyNoPlan(bound)
		return s
	}
	for berth, ships := range best.Order {
		for _, i := range ships {
			start := int(best.Start[i])
			s.Ships = append(s.Ships, results.Berthing{Ship: i + 1, Berth: berth + 1, Start: start, End: start + p.Ships[i].Handling[berth]})
		}
	}
	slices.SortFunc(s.Ships, func(a, b results.Berthing) int { return cmp.Compare(a.Ship, b.Ship) })
	return s
}

func (p *instanceProblem) whyNoPlan(bound float64) string {
	if !math.IsInf(bound, 1) {
		return "every plan tried misses a latest departure or a closing time; a larger --effort may help"
	}
	for i, ship := range p.Ships {
		if !p.fitsAlone(ship) {
			return fmt.Sprintf("ship %d has no berth that is allowed and can serve it in time, even with the port to itself", i+1)
		}
	}
	return "the ships cannot all be served before their latest departures and the berths' closing times"
}

func (p *instanceProblem) fitsAlone(ship instance.Ship) bool {
	for i, berth := range p.Berths {
		handling := ship.Handling[i]
		if handling != instance.NotAllowed && max(ship.Arrival, berth.Opens)+handling <= min(ship.Deadline, berth.Closes) {
			return true
		}
	}
	return false
}

type instanceSolution struct {
	results.InstancePlan
	problem *instance.Instance
}

func (s *instanceSolution) Verify() error { return s.problem.Verify(s.Ships, float64(s.Objective)) }

func (s *instanceSolution) Report(w io.Writer) error {
	return planpage.WriteInstance(w, s.problem, &s.InstancePlan)
}
