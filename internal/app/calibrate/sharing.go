package calibrate

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// sharing is what the log says of interference and spreads, given when the ships really overlapped.
//
// In a replay a ship's neighbours leave when the twin has them leave, which blurs who shared cranes
// with whom. That is right for prediction, but it passes for more interference and spread than there
// is. So these values are found by maximum likelihood from the recorded stays, with the cranes shared
// in proportion to load.
type sharing struct {
	interference, craneSpread, berthSpread             float64
	interferenceInterval, craneInterval, berthInterval Interval
	// split is that of the shape which it was found for, and unlikeliness is how badly it fits.
	split, unlikeliness float64
}

// mostSpread keeps a wild log from giving random runs in which a ship stays for years.
const mostSpread = 1.5

// worked is how one ship was worked.
type worked struct {
	// hours are by the number of its cranes, first and last are the numbers at either end.
	hours                 []float64
	first, last           int
	load, perHour, fixedH float64
	// split is the share of the fixed time that comes before the work.
	split float64
}

// workedOf shares the cranes among the ships as they were recorded alongside.
func (p *problem) workedOf(f *fit) []worked {
	type change struct {
		at     time.Time
		stay   int
		starts bool
	}
	all, changes := make([]worked, len(p.stays)), []change(nil)
	for i, s := range p.stays {
		values := f.groups[s.group]
		fixedH := min(math.Exp(values[fixed]), 0.9*s.hours)
		split := p.mooringShare(f.shape, math.Exp(values[fixed]))
		starts := s.call.Berthed.Add(core.Hours(split * fixedH))
		all[i] = worked{hours: make([]float64, p.cranes+1), load: s.load, perHour: math.Exp(values[rate]), fixedH: fixedH, split: split}
		changes = append(changes, change{s.call.Berthed, i, true}, change{starts, i, true}, change{starts.Add(core.Hours(s.hours - fixedH)), i, false})
	}
	slices.SortStableFunc(changes, func(a, b change) int { return a.at.Compare(b.at) })
	var alongside, cranes []int
	moored := make([]bool, len(all))
	for c, next := range changes {
		for k, i := range alongside {
			if moored[i] {
				all[i].hours[cranes[k]] += next.at.Sub(changes[c-1].at).Hours()
				all[i].first, all[i].last = cmp.Or(all[i].first, cranes[k]), cmp.Or(cranes[k], all[i].last)
			}
		}
		switch k := slices.Index(alongside, next.stay); {
		case !next.starts:
			alongside = slices.Delete(alongside, k, k+1)
		case k < 0: // it has its cranes while it moors
			alongside = append(alongside, next.stay)
		default:
			moored[next.stay] = true
		}
		cranes = quay.Share(p.cranes, p.claimsOf(f.shape, alongside))
	}
	return slices.DeleteFunc(all, func(w worked) bool { return w.load == 0 || w.last == 0 })
}

func (p *problem) claimsOf(sh shape, stays []int) (claims []quay.Claim) {
	for _, i := range stays {
		s := p.stays[i]
		most := s.most
		if sh.maxCranes != asGiven {
			most = min(sh.maxCranes, cmp.Or(s.call.MaxCranes, sh.maxCranes))
		}
		claims = append(claims, quay.Claim{Weight: s.load, Min: min(cmp.Or(sh.minCranes, s.least), most), Max: most})
	}
	return claims
}

// The unknowns of the likelihood. The shifts are of the logarithms of all rates and fixed times.
const (
	rateShift = iota
	fixedShift
	craneVariance
	berthVariance
	interferenceShift
)

// unlikeliness is minus the log-likelihood of the recorded departures.
func unlikeliness(all []worked, f *fit, fullGang float64, x []float64) (sum float64) {
	interference := f.interference
	if len(x) > interferenceShift {
		interference += x[interferenceShift]
	}
	gangs := make([]float64, len(all[0].hours))
	for n := 1; n < len(gangs); n++ { // a full gang keeps its rate, so that the unknowns stay apart
		gangs[n] = math.Pow(float64(n), 1-interference) * math.Pow(fullGang, interference-f.interference) * math.Exp(x[rateShift])
	}
	fixedFactor := math.Exp(x[fixedShift])
	for _, w := range all {
		// Each further hour of fixed time takes so much off the work at its two ends.
		done, edge := floats.Dot(w.hours, gangs), w.split*gangs[w.first]+(1-w.split)*gangs[w.last]
		done = max(done-(fixedFactor-1)*w.fixedH*edge, done/10)
		fixedShare := fixedFactor * w.fixedH * edge / (w.load / w.perHour)
		variance := max(x[craneVariance]+x[berthVariance]*fixedShare*fixedShare, 1e-8)
		off := math.Log(done * w.perHour / w.load)
		// One stay in fifty is taken to scatter four times as widely, so that a few cannot move the fit.
		// The last factor turns the density of the work into that of the departure.
		z := off * off / variance
		sum -= math.Log((0.98*math.Exp(-z/2) + 0.005*math.Exp(-z/32) + 1e-9) / math.Sqrt(variance) * gangs[w.last] / done)
	}
	// Where the log cannot tell, the shifts are small and the two spreads come out alike.
	apart := (x[craneVariance] - x[berthVariance]) / (0.1 + 4*f.scale*f.scale)
	return sum + 2*x[fixedShift]*x[fixedShift] + 2*(interference-f.interference)*(interference-f.interference) + apart*apart/2
}

// likeliestSharing tries each split of the fixed time that is open, since that moves the overlaps. It keeps
// the scenario's own unless another is clearly likelier, and gives the interference the range of all that are close.
func (p *problem) likeliestSharing(f *fit) sharing {
	splits := []float64{p.given.split}
	if !p.splitSettled {
		splits = append(splits, 0, 0.25, 0.5, 0.75, 1)
	}
	all := make([]sharing, len(splits))
	inParallel(len(splits), func(i int) {
		other := *f
		other.split = splits[i]
		all[i] = p.fitSharing(&other, true)
	})
	const clearly = 2 // about two standard errors
	best := slices.MinFunc(all, func(a, b sharing) int { return cmp.Compare(a.unlikeliness, b.unlikeliness) })
	likely := slices.DeleteFunc(all, func(s sharing) bool { return s.unlikeliness > best.unlikeliness+clearly })
	if len(likely) > 0 && likely[0].split == p.given.split {
		best = likely[0]
	}
	for _, s := range likely {
		best.interferenceInterval = best.interferenceInterval.with(s.interference)
	}
	return best
}

// fitSharing finds the spreads, and the interference too if asked.
func (p *problem) fitSharing(f *fit, withInterference bool) sharing {
	found := sharing{split: f.split, interference: f.interference, interferenceInterval: Interval{0, mostInterference}}
	all := p.workedOf(f)
	if len(all) < fewestCalls || f.scale < 0.002 { // the twin is exact, to the rounding of the log
		found.interferenceInterval = Interval{f.interference, f.interference}
		return found
	}
	fullGang := p.gang(shape{maxCranes: f.maxCranes})
	start := []float64{0, 0, f.scale, f.scale, 0}
	if !withInterference {
		start = start[:interferenceShift]
	}
	squared := func(x []float64) []float64 {
		x = slices.Clone(x)
		x[craneVariance], x[berthVariance] = x[craneVariance]*x[craneVariance], x[berthVariance]*x[berthVariance]
		return x
	}
	objective := func(x []float64) float64 { return unlikeliness(all, f, fullGang, x) }
	best, err := optimize.Minimize(optimize.Problem{Func: func(x []float64) float64 { return objective(squared(x)) }}, start,
		&optimize.Settings{FuncEvaluations: 600, Converger: &optimize.FunctionConverge{Absolute: 1e-3, Iterations: 40}}, &optimize.NelderMead{})
	if err == nil {
		start = best.X
	}
	x := squared(start)
	found.unlikeliness = objective(x)
	margins := marginsOf(objective, x, (x[craneVariance]+x[berthVariance])/200)
	spread := func(i int) (float64, Interval) {
		root := func(variance float64) float64 { return min(math.Sqrt(max(variance, 0)), mostSpread) }
		return root(x[i]), Interval{math.Floor(100*root(x[i]-margins[i])) / 100, math.Ceil(100*root(x[i]+margins[i])) / 100}
	}
	found.craneSpread, found.craneInterval = spread(craneVariance)
	found.berthSpread, found.berthInterval = spread(berthVariance)
	if withInterference {
		at := func(shift float64) float64 {
			return max(0, min(f.interference+x[interferenceShift]+shift, mostInterference))
		}
		found.interference, found.interferenceInterval = at(0), Interval{at(-margins[interferenceShift]), at(margins[interferenceShift])}
	}
	return found
}

// marginsOf gives half of each unknown's 95% interval, from the curvature at the minimum. That takes
// three standard errors and not two, because the likelihood takes a ship's neighbours to be known exactly.
// Where there is no such curvature, the margins are infinite.
func marginsOf(objective func([]float64) float64, x []float64, step float64) []float64 {
	margins := slices.Repeat([]float64{math.Inf(1)}, len(x))
	var curvature, covariance mat.SymDense
	var factors mat.Cholesky
	fd.Hessian(&curvature, objective, x, &fd.Settings{Formula: fd.Central, Step: max(step, 1e-9)})
	if factors.Factorize(&curvature) && factors.InverseTo(&covariance) == nil {
		for i := range margins {
			margins[i] = 3 * math.Sqrt(covariance.At(i, i))
		}
	}
	return margins
}
