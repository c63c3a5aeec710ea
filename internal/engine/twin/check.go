package twin

import (
	"context"
	"errors"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// mostWrongPolicies is how many named policies may have mistakes before the rest are left unchecked.
const mostWrongPolicies = 10

// Load reads a scenario, and reports every mistake that the host and the built-in components can
// find without a run. It starts no process.
func Load(ctx context.Context, document *scenario.Document) (*scenario.Scenario, error) {
	s, err := document.Load()
	return s, checkBuiltIn(ctx, s, err)
}

func checkBuiltIn(ctx context.Context, s *scenario.Scenario, loadErr error) error {
	builtIn := slices.DeleteFunc(slices.Clone(s.Components), isOwn)
	_, startErr := start(ctx, s, builtIn, InProcess)
	var kpiErr error
	if !slices.ContainsFunc(s.Components, isOwn) { // or else its figures are not all known until its plugins have started
		kpiErr = checkFigures(ctx, s, nil)
	}
	mistakes := mistake.Split(errors.Join(loadErr, startErr, kpiErr))
	if s.Log == nil { // its columns are not known, so a rule that reads one may well be right
		mistakes = slices.DeleteFunc(mistakes, func(err error) bool { return errors.Is(err, rules.ErrUnknownField) })
	}
	if len(mistakes) > 0 {
		return s.Document.Locate(errors.Join(mistakes...))
	}
	s.Warn(futureWarnings(ctx, s)...)
	s.Warn(missingPlanWarnings(s)...)
	_, trimErr := s.Keep(s.Log.Calls)
	return errors.Join(s.Document.Locate(trimErr), rehearse(ctx, s, independent(s, builtIn)))
}

// independent gives those of the built-in components that can take a step without the user's own.
func independent(s *scenario.Scenario, builtIn []scenario.Component) []scenario.Component {
	var tables []string
	for _, level := range s.Document.Catalog.Levels {
		if dependent, is := level.(Dependent); is && dependent.NeedsOwn(s) {
			return slices.DeleteFunc(builtIn, func(c scenario.Component) bool { return !slices.Contains(tables, c.Name) })
		}
		for _, slot := range level.Slots() {
			tables = append(tables, slot.Table)
		}
	}
	return builtIn
}

// rehearse gives what some components object to in the first instant, with the inputs that levels play.
func rehearse(ctx context.Context, s *scenario.Scenario, components []scenario.Component) (err error) {
	players := scenario.LevelsAs[Player](s.Document.Levels())
	if len(players) == 0 {
		return Survey{Components: components}.Take(ctx, s)
	}
	for _, player := range players {
		err = errors.Join(err, player.Rehearse(ctx, s, components))
	}
	return err
}

// Check is Load, and also starts the user's own plugins to have their settings checked. It goes on
// to each of the scenario's named policies.
func Check(ctx context.Context, document *scenario.Document) (*scenario.Scenario, error) {
	s, err := Load(ctx, document)
	if err := checkOwn(ctx, s, err); err != nil {
		return s, err
	}
	var mistakes []error
	names := document.NamedPolicies()
	for i, name := range names {
		if len(mistakes) == mostWrongPolicies {
			mistakes = append(mistakes, mistake.At(document.File, 0, "%d more named policies were not checked", len(names)-i))
			break
		}
		variant := document.Clone()
		if _, err = variant.UsePolicy(document.File, name); err == nil {
			_, err = CheckVariant(ctx, s, variant)
		}
		if err != nil {
			mistakes = append(mistakes, err)
		}
	}
	return s, errors.Join(mistakes...)
}

// CheckVariant loads a changed copy of a scenario's document, and has all its components check it.
// Its warnings are added to those of base.
func CheckVariant(ctx context.Context, base *scenario.Scenario, document *scenario.Document) (*scenario.Scenario, error) {
	s, err := base.Variant(document)
	err = checkOwn(ctx, s, checkBuiltIn(ctx, s, err))
	base.Warn(s.Warnings...)
	return s, err
}

// CheckOwn is the part of Check that Load leaves out: it starts the user's own plugins.
func CheckOwn(ctx context.Context, s *scenario.Scenario) error { return checkOwn(ctx, s, nil) }

// checkOwn adds the mistakes that the user's own plugins find to those found so far. If there are
// none, it tries their expressions on every ship.
func checkOwn(ctx context.Context, s *scenario.Scenario, soFar error) error {
	own := slices.DeleteFunc(slices.Clone(s.Components), func(c scenario.Component) bool { return c.Command == nil })
	t, err := start(ctx, s, own, Process)
	if err != nil {
		return errors.Join(soFar, err)
	}
	if len(own) > 0 && s.Log != nil { // without a log's columns, an expression that reads one may well be right
		soFar = errors.Join(soFar, s.Document.Locate(checkFigures(ctx, s, t.members)))
	}
	hasExpressions := func(m member) bool { _, has := m.component.(*rules.Evaluator); return has }
	if err := errors.Join(soFar, t.Close()); err != nil || !slices.ContainsFunc(t.members, hasExpressions) {
		return err
	}
	return rehearse(ctx, s, s.Components)
}
