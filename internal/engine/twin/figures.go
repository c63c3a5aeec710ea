package twin

import (
	"context"
	"errors"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/kpi"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// figuresOf gathers the figures that a scenario's runs can have. It takes a component's spec from
// the members that have started, or else asks the built-in one.
func figuresOf(ctx context.Context, s *scenario.Scenario, started []member) (*kpi.Set, error) {
	figures := kpi.NewSet(catalog.FigureLevels, s.Cost.Currency, s.Calls.LoadUnit)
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
