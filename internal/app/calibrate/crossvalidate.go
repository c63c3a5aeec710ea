package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	// fewestToChoose is how many stays it takes to tell whether an effect helps.
	fewestToChoose = 40
	// folds is how many periods are predicted, each from the stays before it. They cover the later two thirds.
	folds = 5
	// leastEvidence is how many standard errors an effect must take off the error of those predictions.
	leastEvidence = 1.3
	// leastGainShare keeps out an effect that is real and too small to be worth its table.
	leastGainShare = 0.005
)

// A choice is some effects, and the half-life in calls of the weight of earlier ones, or 0.
type choice struct {
	effects  []effect
	halfLife float64
	// errors are in hours, for each stay that cross-validation has predicted.
	errors []float64
}

// refine adds to a fit the effects that predict later stays better, one at a time.
func (p *problem) refine(ctx context.Context, plain *fit) (*fit, error) {
	unchanged := *plain
	if unchanged.runs = 0; len(p.stays) < fewestToChoose || plain.scale < 0.002 {
		return &unchanged, nil
	}
	base := p.baseEffects(plain)
	first := p.crossValidate(plain, choice{effects: base})
	chosen, notes := p.choose(plain, first)
	if len(notes) == 0 {
		return &unchanged, nil
	}
	// New rates change who shares cranes with whom, so the fit is made a second time.
	refined, lately := plain, 0.0
	for turn := range 2 {
		r := regress(p.stays, refined.effort, plain.groups[0], chosen.effects, len(p.stays), 20)
		e := plain.estimate
		e.groups = slices.Repeat([]pair{plain.groups[0].plus(r.effects[0].values[0])}, len(plain.groups))
		for g := 1; g < len(e.groups); g++ {
			e.groups[g] = e.groups[g].plus(r.effects[1].values[g-1])
		}
		next, err := p.try(ctx, plain.shape, e, r.effects[len(base):])
		if err != nil {
			return nil, err
		}
		if turn == 0 || next.scale < refined.scale {
			refined, lately = next, r.lately(chosen.halfLife)
		}
	}
	for g, values := range refined.groups {
		refined.groups[g] = values.plus(pair{-lately, lately})
	}
	refined.runs, refined.notes, refined.gain = 2, notes, 1-floats.Sum(chosen.errors)/floats.Sum(first.errors)
	return refined, nil
}

// baseEffects are those that every choice has: the values for all, and those of the user's groups.
func (p *problem) baseEffects(plain *fit) []effect {
	all := effect{feature: &feature{names: []string{""}, level: make([]int, len(p.stays))}, scatter: pair{3, 3}}
	groups := effect{feature: &feature{names: p.grouping.names[1:]}, scatter: pair{math.Sqrt(plain.scatter[rate]), math.Sqrt(plain.scatter[fixed])}}
	for _, s := range p.stays {
		groups.level = append(groups.level, s.group-1)
	}
	if plain.ratesOnly {
		all.scatter[fixed], groups.scatter[fixed] = 0, 0
	}
	if len(groups.names) == 0 {
		return []effect{all}
	}
	return []effect{all, groups}
}

// choose gives the best choice, and a sentence for each thing that it adds to the given one.
func (p *problem) choose(plain *fit, chosen choice) (_ choice, notes []string) {
	for candidates := p.candidates(); ; {
		var trials []choice
		for _, e := range candidates {
			if !slices.ContainsFunc(chosen.effects, func(taken effect) bool { return taken.feature == e.feature }) {
				trials = append(trials, choice{effects: append(slices.Clip(chosen.effects), e), halfLife: chosen.halfLife})
			}
		}
		for _, share := range []float64{4, 10, 25} {
			if halfLife := float64(len(p.stays)) / share; chosen.halfLife == 0 && halfLife >= 15 {
				trials = append(trials, choice{effects: chosen.effects, halfLife: halfLife})
			}
		}
		inParallel(len(trials), func(i int) { trials[i] = p.crossValidate(plain, trials[i]) })
		trials = slices.DeleteFunc(trials, func(trial choice) bool { return !trial.beats(chosen) })
		if len(trials) == 0 {
			return chosen, notes
		}
		best := slices.MinFunc(trials, func(a, b choice) int { return cmp.Compare(floats.Sum(a.errors), floats.Sum(b.errors)) })
		words := best.effects[len(best.effects)-1].words
		if best.halfLife != chosen.halfLife {
			words = fmt.Sprintf("more weight on recent calls, halving every %.0f", best.halfLife)
		}
		notes = append(notes, fmt.Sprintf("%s, which took %.1f%% off the error", words, 100*(1-floats.Sum(best.errors)/floats.Sum(chosen.errors))))
		chosen = best
	}
}

func (c choice) beats(other choice) bool {
	gains := floats.SubTo(make([]float64, len(c.errors)), other.errors, c.errors)
	isClear := func(gains []float64, standardErrors float64) bool {
		mean, deviation := stat.MeanStdDev(gains, nil)
		return mean > standardErrors*deviation/math.Sqrt(float64(len(gains))) && mean > leastGainShare*stat.Mean(other.errors, nil)
	}
	// One bad season would speak for recent calls hundreds of times over, and may well pass. So they must
	// do better period after period, as they do where a terminal drifts.
	return isClear(gains, leastEvidence) && (c.halfLife == other.halfLife || isClear(meansByPeriod(gains), 2))
}

// meansByPeriod cuts values that are in order of time into as many periods as there are folds.
func meansByPeriod(values []float64) (means []float64) {
	for fold := range folds {
		means = append(means, stat.Mean(values[len(values)*fold/folds:len(values)*(fold+1)/folds], nil))
	}
	return means
}

func (p *problem) crossValidate(plain *fit, c choice) choice {
	n := len(p.stays)
	edge := func(fold int) int { return n/3 + (n-n/3)*fold/folds }
	for fold := range folds {
		r := regress(p.stays, plain.effort, plain.groups[0], c.effects, edge(fold), 6)
		lately := math.Exp(r.lately(c.halfLife))
		for i := edge(fold); i < edge(fold+1); i++ {
			c.errors = append(c.errors, math.Abs(lately*r.predict(i)-p.stays[i].hours))
		}
	}
	return c
}

// inParallel calls do for each of n indices, on all cores.
func inParallel(n int, do func(i int)) {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range n {
		group.Go(func() error { do(i); return nil })
	}
	_ = group.Wait() // none gives an error
}
