package plan

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/plan/planpage"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/positions"
)

type positionsSolution struct {
	results.PositionsPlan
	problem positions.Problem
	zone    *time.Location
}

func (p *positionsProblem) Solve(ctx context.Context, options Options) (Solution, error) {
	s := &positionsSolution{p.blank, p.Problem, p.zone}
	s.Ships, s.Effort = slices.Clone(s.Ships), cmp.Or(options.Effort, positions.DefaultEffort(len(p.Ships)))
	native := positions.Solve(ctx, p.Problem, s.Effort)
	s.Objective, s.Bound = roundCost(native.Cost), roundCost(native.Bound)
	at, err := refine(ctx, options, s.Head(), native.Positions, p.formulate)
	switch {
	case err != nil:
		return nil, err
	case at != nil:
		s.place(at)
	case math.IsInf(float64(s.Bound), 1):
		s.explain(positions.Explain(ctx, p.Problem, s.Effort))
	default:
		s.Reason = "the search ended before it had fitted every ship; a larger --effort may help"
	}
	return s, nil
}

// roundCost takes out the last digits, in which sums of the same terms differ.
func roundCost(cost float64) results.Number { return results.Number(math.Round(cost*1e6) / 1e6) }

func (p *positionsProblem) formulate() formulation[[]float64] {
	m := positions.NewMILP(p.Problem)
	return formulation[[]float64]{model: &m.Model, start: m.Start, read: func(values []float64) ([]float64, float64, error) {
		at := m.Read(values)
		cost, err := positions.Verify(p.Problem, at)
		return at, float64(roundCost(cost)), err
	}}
}

func (s *positionsSolution) place(at []float64) {
	own := 0.0
	for i, ship := range s.problem.Ships {
		s.Ships[i].PositionM, s.Ships[i].Cost = results.Number(at[i]), roundCost(ship.Cost(at[i]))
		own += ship.Cost(at[i])
	}
	if len(s.problem.Transfers) > 0 {
		s.Transshipment = float64(roundCost(float64(s.Objective) - own))
	}
}

func (s *positionsSolution) explain(c positions.Conflict) {
	const mostNamed = 20
	s.Conflict = &results.QuayConflict{Minimal: c.Minimal, QuayM: c.QuayM, Shortest: c.Shortest}
	var names []string
	for _, i := range c.Ships {
		s.Conflict.Ships, names = append(s.Conflict.Ships, s.Ships[i].ID), append(names, callLabel(s.Ships[i]))
	}
	if len(names) > mostNamed {
		names = append(names[:mostNamed], fmt.Sprint(len(names)-mostNamed, " more"))
	}
	last := len(names) - 1
	s.Reason = fmt.Sprintf("calls %s and %s do not fit together on %s m", strings.Join(names[:last], ", "), names[last], chart.Amount(s.QuayM))
	if c.Minimal {
		s.Reason += ", though they would without any one of them"
	}
	switch {
	case c.QuayM > 0 && c.Shortest:
		s.Reason += fmt.Sprintf("; the shortest quay for all the calls is %s m", chart.Amount(c.QuayM))
	case c.QuayM > 0:
		s.Reason += fmt.Sprintf("; all the calls fit on %s m, and perhaps on less", chart.Amount(c.QuayM))
	case c.Shortest:
		s.Reason += "; no length of quay would do, as calls with a position_m are in each other's way"
	}
}

// callLabel gives a call's id, which may be a mere line number, and its name where that says more.
func callLabel(ship results.Placing) string {
	name := cmp.Or(ship.Service, ship.Name)
	if a, b := strings.ToLower(ship.ID), strings.ToLower(name); strings.Contains(a, b) || strings.Contains(b, a) {
		return ship.ID
	}
	return ship.ID + " (" + name + ")"
}

func (s *positionsSolution) Verify() error {
	at := make([]float64, len(s.Ships))
	for i, ship := range s.Ships {
		at[i] = float64(ship.PositionM)
	}
	cost, err := positions.Verify(s.problem, at)
	if objective := float64(s.Objective); err == nil && (clearlyBelow(cost, objective) || clearlyBelow(objective, cost)) {
		return fmt.Errorf("it costs %v, and not %v", cost, objective)
	}
	return err
}

func (s *positionsSolution) Report(w io.Writer) error {
	return planpage.WritePositions(w, &s.PositionsPlan, s.zone)
}

func (s *positionsSolution) Summary() [][]string { return planpage.PositionsRows(&s.PositionsPlan) }

func (s *positionsSolution) Files() map[string]func(io.Writer) error {
	if !s.Found() {
		return nil
	}
	return map[string]func(io.Writer) error{results.PositionsFile: s.WritePositions}
}
