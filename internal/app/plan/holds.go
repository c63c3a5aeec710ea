package plan

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/holdplan"
)

var holdsPlanner = planner{
	name: "holds", doc: "berthing and each hold's crane and time, together",
	settings: func() opener { return &holdsSettings{Settings: holdplan.Defaults} },
}

type holdsSettings struct {
	holdplan.Settings
	File string `key:"file" doc:"a table with a plan of your own, to be checked and scored"`
}

type holdsProblem struct {
	*holdplan.Problem
	// given is the user's own plan, if there is one, from file.
	given holdplan.Plan
	file  string
	// callsFile is where the pins are from.
	callsFile string
}

// mostHoldsShips is where a round of the search, whose time grows with their square, gets too slow.
const mostHoldsShips = 300

func (keys *holdsSettings) open(ctx context.Context, s *scenario.Scenario) (solvable, error) {
	problem, err := keys.problem(ctx, s)
	if err != nil || keys.File == "" {
		return &holdsProblem{Problem: problem, callsFile: s.Log.File}, err
	}
	t, err := s.Table("plan.file", holdplan.ScheduleColumns...)
	if err != nil {
		return nil, mistake.Map(err, underCallsUnlessPlan)
	}
	given, err := problem.ReadPlan(t)
	return &holdsProblem{problem, given, t.File, s.Log.File}, mistake.Under("calls", err)
}

// underCallsUnlessPlan completes the key of a mistake in reading a table, whose settings are the call log's.
func underCallsUnlessPlan(m *mistake.Mistake) {
	if !strings.Contains(m.Key, ".") {
		m.Key = "calls." + m.Key
	}
}

func (keys *holdsSettings) problem(ctx context.Context, s *scenario.Scenario) (*holdplan.Problem, error) {
	calls := s.Log.Calls
	if len(calls) == 0 || len(calls) > mostHoldsShips {
		return nil, mistake.In("plan.use", "holds plans from 1 to %d ships, and there are %d; choose some with calls.where", mostHoldsShips, len(calls))
	}
	view, err := quaylevel.Survey(ctx, s)
	if err != nil {
		return nil, err
	}
	p, err := keys.Terminal(view, s.Common())
	if err != nil {
		return nil, mistake.Under("plan", err)
	}
	p.Origin = firstPeriodStart(calls, p.Period, s.Zone)
	var mistakes []error
	for _, ship := range view.Expected {
		if err := keys.Check(p, ship, view.Berths[0]); err != nil {
			mistakes = append(mistakes, err)
			continue
		}
		call := &calls[ship.Index]
		p.Ships = append(p.Ships, pinned(p, keys.Ship(p, ship, view.Berths[0], call.Arrival), call.Plan))
	}
	for _, fault := range p.CheckPins() {
		mistakes = append(mistakes, mistake.At(s.Log.File, 0, "%v", fault))
	}
	const mostShown = 10
	if len(mistakes) > mostShown {
		mistakes = append(mistakes[:mostShown], mistake.In("use", "and %d more ships like these", len(mistakes)-mostShown))
	}
	return p, mistake.Under("plan", errors.Join(mistakes...))
}

// pinned gives a ship the pins of its call. A time is rounded up to a whole period, as an arrival is.
func pinned(p *holdplan.Problem, ship holdplan.Ship, plan calllog.Plan) holdplan.Ship {
	if plan.BerthPinned {
		ship.PinnedM = plan.Position
	}
	if plan.TimePinned && !plan.Berthing.IsZero() {
		period := p.Whole(plan.Berthing.Sub(p.Origin))
		ship.PinnedBerthing = &period
	}
	return ship
}

func (p *holdsProblem) Solve(ctx context.Context, options Options) (Solution, error) {
	s := &holdsSolution{problem: p.Problem}
	if err := p.check(ctx, s); err != nil {
		return nil, err
	}
	best, err := p.optimise(ctx, options, &s.Plan)
	if err != nil {
		return nil, err
	}
	s.score("optimiser", best)
	for _, rule := range holdplan.Rules {
		if byRule := rule.Plan(p.Problem); p.MissedPins(byRule) == nil {
			s.score(rule.Name, byRule)
		}
	}
	if p.given != nil {
		best, s.Objective = p.given, results.Number(s.Scores[0].Objective)
	}
	if s.Violations != nil {
		s.Status, s.Objective, s.Reason = results.PlanInvalid, results.Unknown(), strings.Join(s.Violations, "; ")
	}
	s.show(best)
	return s, nil
}

// check completes, verifies and scores the user's plan.
func (p *holdsProblem) check(ctx context.Context, s *holdsSolution) error {
	if p.given == nil {
		return nil
	}
	stuck, err := p.AssignCranes(ctx, p.given)
	if errors.Is(err, holdplan.ErrTooManyWays) {
		return mistake.At(p.file, 0, "%v", err)
	} else if err != nil {
		return err
	}
	s.Checked, s.Violations = p.file, p.Violations(p.given)
	if stuck != "" {
		s.Violations = append(s.Violations, stuck)
	}
	s.score("your plan", p.given)
	return nil
}

// optimise runs the native search and any solver, and leaves the objective and the bound in head.
func (p *holdsProblem) optimise(ctx context.Context, options Options, head *results.Plan) (holdplan.Plan, error) {
	const shipsAtFullEffort = 40
	head.Effort = cmp.Or(options.Effort, holdplan.DefaultEffort*shipsAtFullEffort/max(shipsAtFullEffort, len(p.Ships)))
	native, bound, proven := holdplan.Search{Seed: options.Seed, Effort: head.Effort, Thorough: true}.Run(ctx, p.Problem)
	if missed := p.MissedPins(native); missed != nil {
		return nil, cmp.Or(context.Cause(ctx), mistake.At(p.callsFile, 0, "%v", missed))
	}
	head.Objective, head.Bound = results.Number(p.Score(native).Total()), results.Number(bound)
	if proven {
		head.Bound = head.Objective
	}
	if options.Solver == "" && options.Export == "" {
		return native, nil
	}
	model, err := holdplan.Formulate(p.Problem, float64(head.Objective))
	if err != nil {
		return native, options.cannotFormulate(ctx, head, err)
	}
	return refine(ctx, options, head, native, func() formulation[holdplan.Plan] {
		return formulation[holdplan.Plan]{model: &model.Model, start: model.Values, read: func(values []float64) (holdplan.Plan, float64, error) {
			theirs := model.Plan(values)
			return theirs, p.Score(theirs).Total(), verifyHolds(p.Problem, theirs)
		}}
	})
}
