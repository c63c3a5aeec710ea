package twin

import (
	"context"
	"errors"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/kpi"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// figuresOf gathers the figures that a scenario's runs can have. It takes a component's spec from
// the members that have started, or else asks the built-in one.
func figuresOf(ctx context.Context, s *scenario.Scenario, started []member) (*kpi.Set, error) {
	figures := kpi.NewSet(scenario.LevelsAs[kpi.Level](s.Document.Catalog.Levels), s.Cost.Currency, s.Calls.LoadUnit)
	var mistakes []error
	for _, c := range s.Components {
		var spec core.Spec
		if i := slices.IndexFunc(started, func(m member) bool { return m.Name == c.Name }); i >= 0 {
			spec = started[i].spec
		} else {
			spec, _ = Describe(ctx, s, c) // whoever starts it reports that it is unknown
		}
		mistakes = append(mistakes, figures.Declare(c.Name, spec))
	}
	return figures, errors.Join(append(mistakes, figures.Define(s.KPIs, s.Common()))...)
}

// checkFigures gives a scenario its legend, and reports the mistakes in its figures and in what names them.
func checkFigures(ctx context.Context, s *scenario.Scenario, started []member) error {
	figures, err := figuresOf(ctx, s, started)
	s.Legend = figures.Legend
	return errors.Join(err, s.Tolerances.CheckKPIs(s.Legend))
}

func isOwn(c scenario.Component) bool { return c.Command != nil }

// periodOf is the part of a run that declared figures cover.
func periodOf(s *scenario.Scenario, kept calllog.Kept) kpi.Period {
	period := kpi.Period{From: core.At(s.Start), Until: core.Never}
	if log := s.Log.Calls; len(log) > 0 {
		period.From, period.WarmUp = core.At(log[kept.First].Arrival), s.WarmUp > 0 || s.WarmUpCalls > 0
		if kept.Next >= 0 {
			period.Until = core.At(log[kept.Next].Arrival)
		}
	}
	return period
}
