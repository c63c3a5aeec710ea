package twin

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/traffic"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

const (
	// rehearsalSize is how many calls the models are asked about at once. They remember each.
	rehearsalSize = 500
	// mostObjections is how many ships are named, since one wrong setting may hit them all.
	mostObjections = 10
	// mostWrongPolicies is how many named policies may have mistakes before the rest are left unchecked.
	mostWrongPolicies = 10
)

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
		mistakes = slices.DeleteFunc(mistakes, func(err error) bool { return strings.Contains(err.Error(), ": unknown field ") })
	}
	if len(mistakes) > 0 {
		return s.Document.Locate(errors.Join(mistakes...))
	}
	s.Warn(futureWarnings(ctx, s)...)
	if slices.ContainsFunc(s.Components, func(c scenario.Component) bool { return c.Name == "crane" && c.Command != nil }) {
		// Vehicles can take no step without the cranes that they serve.
		builtIn = slices.DeleteFunc(builtIn, func(c scenario.Component) bool { return c.Name != "berth" && c.Name != "policy.quay" })
	}
	_, trimErr := s.Keep(s.Log.Calls)
	return errors.Join(s.Document.Locate(errors.Join(trimErr, checkStateBerths(ctx, s))), rehearse(ctx, s, builtIn))
}

// checkStateBerths finds the misspelt berths of a state, for which a berth model would choose others.
func checkStateBerths(ctx context.Context, s *scenario.Scenario) error {
	if len(s.State.Alongside) == 0 {
		return nil
	}
	survey, err := Survey(ctx, s.From(time.Time{}, nil))
	if err != nil {
		return err
	}
	var names []string
	for _, berth := range survey.Berths {
		names = append(names, berth.Name)
	}
	for i, lies := range s.State.Alongside {
		if lies.Berth != "" && !slices.Contains(names, lies.Berth) {
			err = errors.Join(err, mistake.In(fmt.Sprintf("state.alongside.%d.berth", i), "there is no berth %q; %s", lies.Berth, mistake.Hint(lies.Berth, names)))
		}
	}
	return err
}

// rehearse announces every ship to the components, which object to one that they cannot serve.
func rehearse(ctx context.Context, s *scenario.Scenario, components []scenario.Component) error {
	for first := 0; first == 0 || first < len(s.Log.Calls); first += rehearsalSize {
		calls := s.Log.Calls[first:min(first+rehearsalSize, len(s.Log.Calls))]
		t, err := start(ctx, s, components, InProcess)
		if err != nil {
			return err
		}
		objections := mistake.Split(errors.Join(t.firstInstant(ctx, calls), t.Close()))
		if len(objections) > mostObjections {
			objections = append(objections[:mostObjections], mistake.New("and more ships like these"))
		}
		if len(objections) > 0 {
			return errors.Join(objections...)
		}
	}
	return nil
}

// firstInstant announces some calls, and stops once the components have answered.
func (t *Twin) firstInstant(ctx context.Context, calls []calllog.Call) error {
	if err := t.play(ctx, traffic.Rehearsal(calls), curtain{}); !errors.Is(err, errCurtain) {
		return err
	}
	return nil
}

// curtain ends a run after its first instant.
type curtain struct{}

var errCurtain = errors.New("the rehearsal is over")

func (curtain) Stepped(core.Time, *core.Output) error { return nil }
func (curtain) Settled(core.Time) error               { return errCurtain }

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
