package positions

import "math"

// A Problem asks for a position for each ship, at the least cost, such that ships that are
// alongside together lie at least GapM apart.
type Problem struct {
	QuayM, GapM float64
	// Cycle, unless it is zero, is the time after which every stay repeats. No stay is longer.
	Cycle     float64
	Ships     []Ship
	Transfers []Transfer
}

// A Ship is alongside from From until To. Another may take its place at To.
type Ship struct {
	LengthM  float64
	From, To float64
	// Fixed, if set, is where the ship must lie.
	Fixed *float64
	// Weight is the cost of each metre from PreferredM (equation 2.4). It is not negative.
	PreferredM, Weight float64
	// Hauls cost their containers times their distance (equation 2.9).
	Hauls []Haul
}

// A Haul is a ship's containers of one kind, and how far each is driven.
type Haul struct {
	Containers float64
	Distance   Curve
}

// A Curve gives a driving distance by the position of a ship's centre. Its points are in order along
// the quay, and it is convex. Beyond them it runs on as it was going; a lone point is a constant.
type Curve []Point

// A Point of a Curve.
type Point struct{ CentreM, DistanceM float64 }

// A Transfer is transshipment between two ships, by index. It costs its containers times the
// distance between their centres.
type Transfer struct {
	From, To   int
	Containers float64
}

// A Plan is what a search found.
type Plan struct {
	// Positions has one for each ship. It is nil where no plan was found, and Cost is then +Inf.
	Positions []float64
	Cost      float64
	// Bound is a cost that no plan can beat: Cost for a proven optimum, +Inf where nothing can fit.
	Bound float64
}

// slope is that of the piece from the ith point to the next.
func (c Curve) slope(i int) float64 {
	if len(c) == 1 {
		return 0
	}
	return (c[i+1].DistanceM - c[i].DistanceM) / (c[i+1].CentreM - c[i].CentreM)
}

// FirstConcavePoint gives the index of a point at which the curve bends downwards, or -1 if it is convex.
func (c Curve) FirstConcavePoint() int {
	for i := 1; i < len(c)-1; i++ {
		if c.slope(i) < c.slope(i-1)-1e-12 {
			return i
		}
	}
	return -1
}

// Utilisation is the share of the quay's metres and time that the ships take (equation 2.8), over
// the cycle or else from the first arrival to the last departure.
func (p Problem) Utilisation() float64 {
	first, last, area := math.Inf(1), math.Inf(-1), 0.0
	for _, ship := range p.Ships {
		first, last = min(first, ship.From), max(last, ship.To)
		area += ship.LengthM * (ship.To - ship.From)
	}
	if p.Cycle > 0 {
		first, last = 0, p.Cycle
	}
	return area / (p.QuayM * (last - first))
}

// timeTolerance is the time below which two times are the same, so that rounding makes no ships meet.
const timeTolerance = 1e-9

// phase is the time from the start of a cycle, or the time itself if there is no cycle.
func (p Problem) phase(time float64) float64 {
	if p.Cycle == 0 {
		return time
	}
	return time - p.Cycle*math.Floor(time/p.Cycle)
}

// meetsOnArrival reports whether ship j is alongside when ship i arrives.
func (p Problem) meetsOnArrival(i, j int) bool {
	a, b := &p.Ships[i], &p.Ships[j]
	since := p.phase(a.From - b.From + timeTolerance)
	return since >= 0 && since < b.To-b.From
}

// A pair is two ships that are alongside together: a member of the thesis's set U.
type pair [2]int

// pairs are in the order of the later of their ships.
func (p Problem) pairs() []pair {
	var pairs []pair
	for j := range p.Ships {
		for i := range j {
			if p.meetsOnArrival(i, j) || p.meetsOnArrival(j, i) {
				pairs = append(pairs, pair{i, j})
			}
		}
	}
	return pairs
}

// only is the problem of some of the ships, in the order given.
func (p Problem) only(ships []int) Problem {
	part := Problem{QuayM: p.QuayM, GapM: p.GapM, Cycle: p.Cycle}
	index := make(map[int]int, len(ships))
	for i, ship := range ships {
		part.Ships, index[ship] = append(part.Ships, p.Ships[ship]), i
	}
	for _, t := range p.Transfers {
		from, hasFrom := index[t.From]
		if to, hasTo := index[t.To]; hasFrom && hasTo {
			part.Transfers = append(part.Transfers, Transfer{from, to, t.Containers})
		}
	}
	return part
}
