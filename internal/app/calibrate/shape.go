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
	best, err := p.try(ctx, s, start)
	if err != nil {
		return nil, err
	}
	runs := 1
	for stride := 1.0; runs < turns && stride > shortestStride; {
		target := best.refit(p.stays, best.effort, regressionSteps)
		next, err := p.try(ctx, s, best.toward(target, stride))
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

func (p *problem) try(ctx context.Context, s shape, e estimate) (*fit, error) {
	simulated, err := p.simulate(ctx, p.settings(s, e))
	if err != nil {
		return nil, err
	}
	f := &fit{shape: s, estimate: e, effort: make([]float64, len(p.stays))}
	for i, recorded := range p.stays {
		twin, values := simulated[recorded.id], e.groups[recorded.group]
		worked := twin.Departed.Sub(twin.Berthed).Hours() - math.Exp(values[fixed])
		f.effort[i] = max(0, worked) * math.Exp(values[rate])
	}
	f.scale = f.misfit(p.stays, f.effort)
	return f, nil
}
