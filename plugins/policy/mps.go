package policy

import (
	"context"
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	"github.com/quaytwin/quaytwin/internal/planner/maxplus"
	"github.com/quaytwin/quaytwin/internal/planner/milp"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

type mpsSettings struct {
	Horizon int           `key:"horizon" min:"1" max:"100" doc:"how many of each quay crane's jobs are planned, at most"`
	Effort  int           `key:"effort" min:"1" max:"1e9" doc:"the cycles that the search works out for each new job"`
	Drift   time.Duration `key:"drift" doc:"it plans again when a handover is further than this from its predicted time"`
	Notice  time.Duration `key:"notice" doc:"how long before it is needed a stop is ordered"`
	Solver  string        `key:"solver" doc:"an installed MILP solver, such as cbc, to go on from each native plan"`
	Nodes   int           `key:"nodes" min:"1" max:"1e9" doc:"the solver's node limit for each plan"`
}

var mpsDefaults = mpsSettings{Horizon: 6, Effort: 12_000, Drift: 30 * time.Second, Notice: 20 * time.Second, Nodes: 200}

// mps is the model predictive scheduling of van Boetzelaer et al. It keeps a schedule of the jobs
// in its horizon, and orders each stop only when it is due, since only a breakdown takes an order back.
type mps struct {
	settings mpsSettings
	seed     uint64
	solver   *milp.Solver
	view     transport.View

	// rest is the part of the problem's schedule that has not been ordered.
	problem *maxplus.Problem
	rest    maxplus.Schedule
	reason  string
	// progress has, for each quay crane, its latest ship and how many jobs it has announced for it.
	progress map[int32]craneProgress
}

type craneProgress struct {
	ship string
	jobs int
}

func (*mps) Describe() core.Spec {
	return transportSpec("mps", "schedules the coming containers together, with a max-plus model as predictor", mpsDefaults)
}

func (p *mps) Start(setup core.Setup) (err error) {
	p.settings, p.seed, p.progress = mpsDefaults, setup.Seed, map[int32]craneProgress{}
	if err := sdk.ReadSettings(setup, &p.settings); err != nil || p.settings.Solver == "" {
		return err
	}
	if p.solver, err = milp.Find(p.settings.Solver); err != nil {
		return sdk.Mistake("solver", "%v", err)
	}
	return nil
}

func (p *mps) Step(in core.Input, out *core.Output) error {
	v := &p.view
	if err := v.Update(in); err != nil {
		return err
	}
	if p.count(in.Inbox); v.Disrupted {
		p.rest = maxplus.Schedule{}
	}
	if v.Recall(out) {
		return nil
	}
	for drifted := v.Drift > core.Time(p.settings.Drift); p.hasJobs(); drifted = false {
		problem := maxplus.NewProblem(v, p.settings.Horizon)
		begun := problem.Inherit(p.problem, p.rest)
		schedule := problem.Complete(begun)
		if fresh := len(problem.Jobs) - len(begun.Order)/2; fresh > 0 {
			schedule = p.plan(problem, schedule, fresh*p.settings.Effort, "new jobs")
		} else if drifted {
			schedule = p.plan(problem, schedule, p.settings.Effort/4, "a drift from the prediction")
		}
		now, later, wait := problem.Release(schedule, p.settings.Notice)
		p.problem, p.rest = problem, maxplus.Schedule{Order: later, Vehicle: schedule.Vehicle}
		for _, c := range now {
			v.Order(problem.Jobs[c.Job()], problem.Fleet[schedule.Vehicle[c.Job()]], c.Dropoff())
		}
		if v.Send(out, p.reason); len(now) == 0 { // otherwise further jobs may have come into the horizon
			out.WakeAt(in.Now.Add(wait))
			break
		}
	}
	return nil
}

func (p *mps) hasJobs() bool {
	for crane := range p.view.Queues {
		if len(p.view.Open(crane)) > 0 {
			return true
		}
	}
	return false
}

func (p *mps) count(inbox []core.Message) {
	for i := range inbox {
		if job, ok := inbox[i].Body.(*pb.Job); ok {
			progress := p.progress[job.Crane]
			if progress.ship != job.Ship {
				progress = craneProgress{ship: job.Ship}
			}
			progress.jobs++
			p.progress[job.Crane] = progress
		}
	}
}

// penalise weighs a crane's cycles by how far it is behind the others on its ship. The horizon does
// not show the ship's end, but the crane that is behind is the one that is likely to set it.
func (p *mps) penalise(problem *maxplus.Problem) {
	const perJob, mostJobs = 0.1, 5
	leading := map[string]int{}
	for _, progress := range p.progress {
		leading[progress.ship] = max(leading[progress.ship], progress.jobs)
	}
	for crane, progress := range p.progress {
		problem.Penalty[crane] = 1 + perJob*float64(min(leading[progress.ship]-progress.jobs, mostJobs))
	}
}

func (p *mps) plan(problem *maxplus.Problem, from maxplus.Schedule, effort int, cause string) maxplus.Schedule {
	p.seed++
	p.penalise(problem)
	// The first plan may hold all the work there is. A later one shows that jobs keep coming.
	search := maxplus.Search{Seed: p.seed, Effort: effort, From: from, Open: p.problem != nil}
	if !search.Open {
		search.Effort *= 20
	}
	schedule, remark := search.Run(context.Background(), problem), ""
	if p.solver != nil {
		var err error
		if schedule, err = p.refine(problem, schedule); err != nil {
			remark = fmt.Sprintf("; %s failed, so the native plan stands: %v", p.settings.Solver, err)
		}
	}
	path := problem.CriticalPath(schedule)
	p.reason = fmt.Sprintf("planned %d cycles after %s; the bottleneck is the %s, with %.0f%% of the critical path%s",
		len(schedule.Order), cause, path.Bottleneck(), 100*path.Share(path.Bottleneck()), remark)
	return schedule
}

// refine gives the solver's schedule if that is cheaper, and otherwise the native one.
func (p *mps) refine(problem *maxplus.Problem, native maxplus.Schedule) (maxplus.Schedule, error) {
	model, err := maxplus.Formulate(problem)
	if err != nil {
		return native, err
	}
	start := model.Values(native)
	result, err := p.solver.Solve(context.Background(), &model.Model, milp.Options{Start: start, Nodes: p.settings.Nodes})
	if err != nil || result.Values == nil {
		return native, err
	}
	theirs, cost, err := model.Schedule(result.Values)
	if err != nil || cost >= model.Objective(start)*(1-milp.Tolerance) {
		return native, err
	}
	return theirs, nil
}
