package calibrate

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/roles"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// stay is a recorded time at the berth.
type stay struct {
	id          string
	hours, load float64
	group       int // 0 is for calls in no group
	call        *calllog.Call
	// least and most are its cranes, as the scenario gives them.
	least, most int
}

// problem is a scenario and the stays that it is to match.
type problem struct {
	models
	scenario  *scenario.Scenario
	transport twin.Transport
	calls     []calllog.Call
	stays     []stay
	grouping  grouping
	cranes    int
	terminal  *quay.View
	// given is the shape that the scenario has, and splitSettled says that the log or the berth model settles its split.
	given        shape
	splitSettled bool
	before       map[string]results.Call
	recorded     recordedFixed
}

func newProblem(ctx context.Context, s *scenario.Scenario, o Options) (*problem, error) {
	models, err := modelsOf(ctx, s)
	if err != nil {
		return nil, err
	}
	calls, err := within(s.Log, o)
	if err != nil {
		return nil, err
	}
	p := &problem{models: models, scenario: s, transport: cmp.Or(o.Transport, twin.InProcess), calls: calls}
	outcome, err := p.run(ctx, nil, true)
	if err != nil {
		return nil, err
	}
	p.cranes, p.before = outcome.Facts().Cranes, byID(outcome.Calls)
	recorded := slices.DeleteFunc(slices.Clone(calls), func(call calllog.Call) bool { return !hasStay(call) })
	if p.grouping, err = groupBy(o.By, s.Log, recorded, outcome.Facts().Berths); err != nil {
		return nil, err
	}
	if err := p.checkGrouping(o.By, p.grouping); err != nil {
		return nil, err
	}
	if p.terminal, err = quaylevel.Survey(ctx, s.From(time.Time{}, recorded)); err != nil {
		return nil, err
	}
	for i, call := range recorded {
		p.stays = append(p.stays, stay{
			id: call.ID, hours: call.Departed.Sub(call.Berthed).Hours(), load: call.Load, group: p.grouping.of(call),
			call: &recorded[i], least: p.terminal.Expected[i].MinCranes, most: p.terminal.Expected[i].MaxCranes,
		})
	}
	slices.SortStableFunc(p.stays, func(a, b stay) int { return a.call.Berthed.Compare(b.call.Berthed) })
	p.given, p.recorded = shape{minCranes: asGiven, maxCranes: asGiven}, recordedFixedOf(recorded)
	p.given.split, p.splitSettled = 0.5, p.recorded != recordedFixed{}
	switch {
	case !p.berth.Has(roles.Mooring):
		p.given.split, p.splitSettled, p.recorded = 0, true, recordedFixed{}
	case !p.berth.Has(roles.Unmooring):
		p.given.split, p.splitSettled, p.recorded = 1, true, recordedFixed{}
	case !p.splitSettled:
		p.given.split = configuredSplit(outcome.Calls)
	}
	return p, nil
}

// run simulates the period's calls with some settings changed, and with no random spread.
func (p *problem) run(ctx context.Context, settings map[string]any, replay bool) (*twin.Outcome, error) {
	document := p.scenario.Document.Clone()
	if err := errors.Join(change(document, settings), document.Set("calibrate", "kpis", nil)); err != nil {
		return nil, err
	}
	s, err := p.scenario.Variant(document)
	if err != nil {
		return nil, err
	}
	log := *s.Log
	log.Calls = p.calls
	s.Log, s.Replay, s.Typical = &log, replay, true
	return twin.Simulate(ctx, s, p.transport, twin.Watchers{})
}

func (p *problem) simulate(ctx context.Context, settings map[string]any) (map[string]results.Call, error) {
	outcome, err := p.run(ctx, settings, true)
	if err != nil {
		return nil, err
	}
	return byID(outcome.Calls), nil
}

func change(document *scenario.Document, settings map[string]any) error {
	var mistakes []error
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		mistakes = append(mistakes, document.Set("calibrate", key, settings[key]))
	}
	return errors.Join(mistakes...)
}

func byID(calls []results.Call) map[string]results.Call {
	index := make(map[string]results.Call, len(calls))
	for _, call := range calls {
		index[call.ID] = call
	}
	return index
}

// dropOutliers takes out the calls that are off by a large factor, such as a load with a digit too
// many. The regression would withstand them, but in the twin one such ship holds its cranes for
// weeks and spoils the stays of all the others.
func (p *problem) dropOutliers() (ids []string) {
	const leastFactor, leastScales = 3, 6
	fit := p.firstGuess()
	out := map[string]bool{}
	ids = []string{}
	for _, s := range p.stays {
		if off := math.Abs(fit.residual(s, s.load)); off > max(math.Log(leastFactor), leastScales*fit.scale) {
			out[s.id], ids = true, append(ids, s.id)
		}
	}
	p.stays = slices.DeleteFunc(slices.Clone(p.stays), func(s stay) bool { return out[s.id] })
	p.calls = slices.DeleteFunc(slices.Clone(p.calls), func(call calllog.Call) bool { return out[call.ID] })
	return ids
}

// firstGuess fits the stays without the twin, as if each ship had one crane to itself.
func (p *problem) firstGuess() estimate {
	var hours, load float64
	loads := make([]float64, len(p.stays))
	for i, s := range p.stays {
		loads[i], hours, load = s.load, hours+s.hours, load+s.load
	}
	const workShare = 0.8
	start := pair{math.Log(load / (workShare * hours)), math.Log((1 - workShare) * hours / float64(len(p.stays)))}
	guess := newEstimate(start, len(p.grouping.names))
	if !p.berth.Has(roles.Mooring) && !p.berth.Has(roles.Unmooring) {
		guess = newEstimate(pair{start[rate], math.Log(leastFixedH)}, len(p.grouping.names))
		guess.ratesOnly = true
	}
	return guess.refit(p.stays, loads, 60)
}
