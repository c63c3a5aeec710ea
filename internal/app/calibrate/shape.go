package calibrate

import (
	"context"
	"math"

	"github.com/quaytwin/quaytwin/internal/input/roles"
)

// asGiven stands for a crane limit that is left as the scenario has it.
const asGiven = 0

// A shape is the part of the model that regression cannot fit, because it changes how ships
// share the cranes.
type shape struct {
	minCranes, maxCranes int
	interference         float64
	// split is the share of the fixed time that comes before the work.
	split float64
}

// A fit is a shape with the best estimate for it.
type fit struct {
	shape
	estimate
	// effort is, for each stay, the hours that its work took in the twin times its group's rate.
	effort []float64
	runs   int
	// effects are what cross-validation has added, and notes put them in words.
	effects []effect
	notes   []string
	// gain is the share of the error that they took off in cross-validation.
	gain float64
}

// score is the negative log-likelihood, up to a constant.
func (f *fit) score() float64 { return float64(len(f.effort)) * math.Log(f.scale) }

// gang is the rate of the most cranes that may work a ship, as a multiple of one crane's rate.
func (p *problem) gang(s shape) float64 {
	most := p.cranes
	if s.maxCranes != asGiven {
		most = s.maxCranes
	} else if limit, isNumber := p.scenario.Document.Get(p.crane.Key(roles.MaxCranes)).(int64); isNumber {
		most = min(most, int(limit))
	}
	return math.Pow(float64(most), 1-s.interference)
}

// faster multiplies every rate.
func (e estimate) faster(factor float64) estimate {
	groups := make([]pair, len(e.groups))
	for g, values := range e.groups {
		groups[g] = values.plus(pair{math.Log(factor), 0})
	}
	e.groups = groups
	return e
}

// fitShape takes turns: the twin says how long each ship's work takes with the cranes that it
// gets, and a regression on those times gives better rates. New rates change who shares with whom,
// which the regression does not foresee, so a turn that makes things worse is tried again shorter.
func (p *problem) fitShape(ctx context.Context, s shape, start estimate, turns int) (*fit, error) {
	const regressionSteps, leastGain, shortestStride = 10, 0.2, 0.2
	best, err := p.try(ctx, s, start, nil)
	if err != nil {
		return nil, err
	}
	runs := 1
	for stride := 1.0; runs < turns && stride > shortestStride; {
		target := best.refit(p.stays, best.effort, regressionSteps)
		next, err := p.try(ctx, s, best.toward(target, stride), nil)
		if err != nil {
			return nil, err
		}
		runs++
		gain := best.score() - next.score()
		if gain <= 0 {
			stride /= 2
			continue
		}
		if best = next; gain < leastGain {
			break
		}
	}
	best.runs = runs
	return best, nil
}

func (p *problem) try(ctx context.Context, s shape, e estimate, effects []effect) (*fit, error) {
	simulated, err := p.simulate(ctx, p.settings(s, e, effects))
	if err != nil {
		return nil, err
	}
	f, misfit := &fit{shape: s, estimate: e, effects: effects, effort: make([]float64, len(p.stays))}, 0.0
	for i, recorded := range p.stays {
		twin, values := simulated[recorded.id], f.valuesOf(i, recorded)
		worked := max(0, twin.Departed.Sub(twin.Berthed).Hours()-math.Exp(values[fixed]))
		f.effort[i] = worked * math.Exp(values[rate])
		misfit += math.Abs(math.Log(recorded.hours / (worked + math.Exp(values[fixed]))))
	}
	f.scale = max(misfit/float64(len(p.stays)), leastScale)
	return f, nil
}

// valuesOf gives the logarithms of the rate and the fixed time of the ith stay.
func (f *fit) valuesOf(i int, s stay) pair {
	values := f.groups[s.group]
	for _, e := range f.effects {
		values = values.plus(e.on(i))
	}
	return values
}
