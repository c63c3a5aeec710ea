package plan

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/quaytwin/quaytwin/internal/app/plan/planpage"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/transport/transportlevel"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/maxplus"
)

var transportPlanner = planner{
	name: "transport", doc: "which vehicle carries each container that the quay cranes announce first, and in what order",
	settings: func() opener { return &transportSettings{} },
}

type transportSettings struct{}

// The model's matrices have a row and a column for each cycle and each machine.
const (
	mostTransportJobs     = 400
	mostTransportMachines = 1000
)

type transportProblem struct{ *maxplus.Problem }

func (*transportSettings) open(ctx context.Context, s *scenario.Scenario) (solvable, error) {
	if s.Document.Get("crane.jobs_file") == nil && s.Document.Get("crane.jobs_per_crane") == nil {
		return nil, mistake.In("plan.use", `transport plans a list of jobs; set crane.use to "cycles", with jobs_file or jobs_per_crane`)
	}
	view, err := transportlevel.Survey(ctx, s)
	if err != nil {
		return nil, err
	}
	p := maxplus.NewProblem(view, math.MaxInt)
	switch machines := p.Places + p.Vehicles(); {
	case len(p.Jobs) == 0:
		return nil, mistake.In("plan.use", "no job is announced at the start; transport needs the built-in crane and truck models")
	case len(p.Jobs) > mostTransportJobs:
		return nil, mistake.In("crane.lookahead", "has %d jobs announced at once, and a plan takes at most %d", len(p.Jobs), mostTransportJobs)
	case machines > mostTransportMachines:
		return nil, mistake.In("plan.use", "there are %d cranes and vehicles, and a plan takes at most %d", machines, mostTransportMachines)
	}
	return transportProblem{p}, nil
}

func (p transportProblem) Solve(ctx context.Context, options Options) (Solution, error) {
	const jobsAtFullEffort = 80
	s := &transportSolution{problem: p.Problem}
	s.Effort = cmp.Or(options.Effort, maxplus.DefaultEffort*min(len(p.Jobs), jobsAtFullEffort))
	greedy, err := p.ReadyTimes(p.Complete(maxplus.Schedule{}))
	if err != nil {
		return nil, err
	}
	native, bound := maxplus.Plan(ctx, p.Problem, options.Seed, s.Effort)
	ready, err := p.ReadyTimes(native)
	if err != nil {
		return nil, err
	}
	s.Greedy, s.Objective, s.Bound = p.Cost(greedy), results.Number(p.Cost(ready)), results.Number(bound)
	if s.schedule, err = p.refine(ctx, options, &s.Plan, native); err != nil {
		return nil, err
	}
	s.showCycles()
	s.showPath()
	return s, nil
}

func (p transportProblem) refine(ctx context.Context, options Options, head *results.Plan, native maxplus.Schedule) (maxplus.Schedule, error) {
	if options.Solver == "" && options.Export == "" {
		return native, nil
	}
	model, err := maxplus.Formulate(p.Problem)
	if err != nil {
		return native, options.cannotFormulate(ctx, head, err)
	}
	return refine(ctx, options, head, native, func() formulation[maxplus.Schedule] {
		return formulation[maxplus.Schedule]{model: &model.Model, start: model.Values, read: model.Schedule}
	})
}

type transportSolution struct {
	results.TransportPlan
	problem  *maxplus.Problem
	schedule maxplus.Schedule
}

func (s *transportSolution) vehicleName(c maxplus.Cycle) string {
	return fmt.Sprint("V", s.schedule.Vehicle[c.Job()]+1)
}

func (s *transportSolution) showCycles() {
	p := s.problem
	timings := p.Timings(s.schedule)
	for _, c := range s.schedule.Order {
		job, t := p.Jobs[c.Job()], timings[c]
		s.Cycles = append(s.Cycles, results.PlannedCycle{
			Job: job.Id, Ship: job.Ship, Dropoff: c.Dropoff(), Crane: p.PlaceName(p.Place(c)), Vehicle: s.vehicleName(c),
			DepartsS: t.Departs.Seconds(), ArrivesS: t.Arrives.Seconds(), BeginsS: t.Begins.Seconds(), PreparedS: t.Prepared.Seconds(),
			StartsS: t.Starts.Seconds(), EndsS: t.Ends.Seconds(), ReadyS: t.Ready.Seconds(),
		})
	}
}

func (s *transportSolution) showPath() {
	p := s.problem
	path := p.CriticalPath(s.schedule)
	s.Bottleneck = path.Bottleneck().String()
	for i, time := range path.Time {
		e := maxplus.Equipment(i)
		s.Critical = append(s.Critical, results.CriticalShare{Equipment: e.String(), Seconds: time.Seconds(), Share: path.Share(e)})
	}
	for ship, links := range path.Ships {
		for _, link := range links {
			machine := p.PlaceName(p.Place(link.Cycle))
			if link.By == maxplus.Vehicles {
				machine = s.vehicleName(link.Cycle)
			}
			s.CriticalPath = append(s.CriticalPath, results.CriticalLink{
				Ship: p.Ships[ship], Job: p.Jobs[link.Cycle.Job()].Id, Machine: machine, FromS: link.From.Seconds(), ToS: link.To.Seconds(),
			})
		}
	}
}

// Verify checks the times that are shown against those of equation (7).
func (s *transportSolution) Verify() error {
	ready, err := s.problem.ReadyTimes(s.schedule)
	if err != nil {
		return err
	}
	for i, c := range s.schedule.Order {
		if shown := s.Cycles[i]; shown.ReadyS != ready[c].Seconds() {
			return fmt.Errorf("%s is ready after job %d at %v s, and not at %v s", shown.Crane, shown.Job, ready[c].Seconds(), shown.ReadyS)
		}
	}
	return nil
}

func (s *transportSolution) Summary() [][]string {
	var shares []string
	for _, c := range s.Critical {
		shares = append(shares, fmt.Sprintf("%s %.0f%%", c.Equipment, 100*c.Share))
	}
	rows := [][]string{
		{"Jobs", fmt.Sprintf("%d, which is each crane's first, up to crane.lookahead", len(s.problem.Jobs))},
		{"By greedy", chart.Amount(s.Greedy)}, {"Bottleneck", s.Bottleneck}, {"Critical time", strings.Join(shares, ", ")},
	}
	for i, link := range s.CriticalPath {
		if i == 0 || link.Ship != s.CriticalPath[i-1].Ship {
			rows = append(rows, []string{"Critical path", link.Machine})
		} else if link.Machine != s.CriticalPath[i-1].Machine {
			rows[len(rows)-1][1] += " > " + link.Machine
		}
		if i+1 == len(s.CriticalPath) || link.Ship != s.CriticalPath[i+1].Ship {
			rows[len(rows)-1][1] += fmt.Sprintf(", to %s s", chart.Amount(link.ToS))
			if link.Ship != "" {
				rows[len(rows)-1][1] += fmt.Sprintf(" for ship %q", link.Ship)
			}
		}
	}
	return rows
}

func (s *transportSolution) Report(w io.Writer) error {
	return planpage.WriteTransport(w, &s.TransportPlan)
}
