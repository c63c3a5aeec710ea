package calibrate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/progress"
)

const (
	mostInterference = 0.6
	roughTurns       = 5
	fineTurns        = 12
)

// search tries shapes on all cores. Its result does not depend on how many there are.
type search struct {
	*problem
	progress *progress.Meter
	tried    []*fit
	runs     int

	planned int
	done    atomic.Int64
}

// run tries a grid of crane limits and interference, which trade off against each other, and then
// moves from the best in ever smaller steps.
func (s *search) run(ctx context.Context) (*fit, error) {
	grid := s.grid()
	strides := []float64{0.1, 0.05, 0.02}
	s.planned = len(grid) + len(strides)*len(s.neighbours(s.given, 0))
	lone := &fit{shape: shape{maxCranes: 1}, estimate: s.firstGuess()}
	if err := s.tryAll(ctx, grid, lone, roughTurns); err != nil {
		return nil, err
	}
	for _, stride := range strides {
		best := s.best()
		if err := s.tryAll(ctx, s.neighbours(best.shape, stride), best, roughTurns); err != nil {
			return nil, err
		}
	}
	best := s.simplest()
	polished, err := s.fitShape(ctx, best.shape, best.estimate, fineTurns)
	if err == nil {
		s.runs += polished.runs
	}
	return polished, err
}

func (s *search) grid() []shape {
	limits := []int{asGiven}
	for most := 1; most <= s.cranes; most += 1 + most/8 {
		limits = append(limits, most)
	}
	var shapes []shape
	for _, most := range limits {
		for _, interference := range []float64{0, 0.2, 0.4} {
			shapes = append(shapes, shape{maxCranes: most, interference: interference, split: s.given.split})
		}
	}
	return shapes
}

// neighbours has the shape itself too, so that it is refitted as often as its rivals.
func (s *search) neighbours(from shape, stride float64) []shape {
	shapes := []shape{from}
	for _, sign := range []int{-1, 1} {
		interference, most, least, split := from, from, from, from
		interference.interference = max(0, min(math.Round(100*(from.interference+float64(sign)*stride))/100, mostInterference))
		most.maxCranes = max(1, min(cmp.Or(from.maxCranes, s.cranes)+sign, s.cranes))
		least.minCranes = max(1, min(cmp.Or(from.minCranes, 1)+sign, s.cranes))
		both := most
		both.interference = interference.interference
		shapes = append(shapes, interference, most, both, least)
		if !s.splitSettled {
			split.split = max(0, min(from.split+float64(sign)*5*stride, 1))
			shapes = append(shapes, split)
		}
	}
	return shapes
}

// tryAll fits each shape, starting from rates at which its ships are as fast as in an earlier fit.
func (s *search) tryAll(ctx context.Context, shapes []shape, from *fit, turns int) error {
	fits, failures := make([]*fit, len(shapes)), make([]error, len(shapes))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, candidate := range shapes {
		group.Go(func() (err error) {
			defer core.Recover(&err)
			if slices.Index(shapes, candidate) == i && s.canTake(candidate) {
				fits[i], failures[i] = s.fitShape(ctx, candidate, from.faster(s.gang(from.shape)/s.gang(candidate)), turns)
			}
			if _, panicked := errors.AsType[*core.PanicError](failures[i]); panicked {
				return failures[i]
			}
			s.progress.Set(int(s.done.Add(1)), s.planned)
			return context.Cause(ctx)
		})
	}
	// Limits that some ship cannot meet only rule their shape out. The first shape has none such.
	if err := cmp.Or(group.Wait(), failures[0]); err != nil {
		return err
	}
	for _, f := range fits {
		if f != nil {
			s.tried, s.runs = append(s.tried, f), s.runs+f.runs
		}
	}
	return nil
}

func (s *search) best() *fit {
	return slices.MinFunc(s.tried, func(a, b *fit) int { return cmp.Compare(a.score(), b.score()) })
}

// rivals lists the fits that are within so many standard errors of the best.
func (s *search) rivals(standardErrors float64) []*fit {
	best := s.best()
	return slices.DeleteFunc(slices.Clone(s.tried), func(f *fit) bool { return s.behind(f, best) > standardErrors })
}

// behind says by how many standard errors one fit is worse than another. The error is that of the
// paired differences between their residuals, which holds even where the model is wrong.
func (s *search) behind(f, best *fit) float64 {
	differences := make([]float64, len(s.stays))
	for i, recorded := range s.stays {
		differences[i] = math.Abs(f.residual(recorded, f.effort[i])) - math.Abs(best.residual(recorded, best.effort[i]))
	}
	return (f.score() - best.score()) / max(1, stat.StdDev(differences, nil)*math.Sqrt(float64(len(differences)))/best.scale)
}

// simplest is, of the fits about as good as the best, the one that departs least from the scenario.
func (s *search) simplest() *fit {
	departures := func(f *fit) (n int) {
		for _, departs := range []bool{f.minCranes != asGiven, f.maxCranes != asGiven, f.interference != 0, f.split != s.given.split} {
			if departs {
				n++
			}
		}
		return n
	}
	return slices.MinFunc(s.rivals(1), func(a, b *fit) int {
		return cmp.Or(departures(a)-departures(b), cmp.Compare(a.score(), b.score()))
	})
}

// settleInterference takes the interference and the split that the recorded overlaps of the ships show, unless the
// twin is clearly worse with it. It gives what those overlaps show, or nil if that is so.
func (s *search) settleInterference(ctx context.Context, best *fit) (*fit, *sharing, error) {
	if !s.rateReadsCranes() || s.gang(shape{maxCranes: best.maxCranes}) == 1 {
		return best, nil, nil
	}
	seen, settled := s.likeliestSharing(best), best.shape
	settled.split = seen.split
	if settled.interference = hundredths(seen.interference); seen.interferenceInterval[0] <= 0 {
		settled.interference = 0 // the log does not show that there is any
	}
	if settled == best.shape {
		return best, &seen, nil
	}
	f, err := s.fitShape(ctx, settled, best.faster(s.gang(best.shape)/s.gang(settled)), fineTurns)
	if err != nil {
		return nil, nil, err
	}
	if s.runs += f.runs; s.behind(f, best) > 2 {
		return best, nil, nil
	}
	return f, &seen, nil
}
