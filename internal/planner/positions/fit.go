package positions

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// busiest gives the ships that are alongside together and take the most quay, and its length.
func (p Problem) busiest() (ships []int, metres float64) {
	var together []int
	for i := range p.Ships {
		total := -p.GapM
		together = together[:0]
		for j := range p.Ships {
			if i == j || p.meetsOnArrival(i, j) {
				together, total = append(together, j), total+p.Ships[j].LengthM+p.GapM
			}
		}
		if total > metres {
			ships, metres = slices.Clone(together), total
		}
	}
	return ships, metres
}

// fit looks for any positions at all, whatever they cost, and adds what that took to work. It may
// neither find them nor prove them impossible.
func (p Problem) fit(ctx context.Context, effort int, work *int) (at []float64, impossible bool) {
	if _, metres := p.busiest(); metres > p.QuayM+toleranceM {
		return nil, true
	}
	p.Transfers = nil // they are only a cost
	at, found := make([]float64, len(p.Ships)), true
	for _, ships := range p.parts() {
		k := newPacker(ctx, p.only(ships))
		packed, impossible := k.pack(effort)
		if *work, effort, found = *work+k.work, effort-k.work, found && packed; impossible {
			return nil, true
		}
		for i, position := range k.low {
			at[ships[i]] = position
		}
	}
	if !found {
		return nil, false
	}
	return at, false
}

// A Conflict says why the ships do not fit.
type Conflict struct {
	// Ships cannot all lie at the quay, even without the others. If Minimal, it is proven that they
	// could without any one of them.
	Ships   []int
	Minimal bool
	// QuayM is a length in whole metres on which every ship of the problem fits, or zero if none was
	// found. If Shortest, it is proven that a metre less would not do or, for zero, that no length would.
	QuayM    float64
	Shortest bool
}

// Explain finds the conflict in a problem that is known to have no plan. Each of its two questions
// may take about so much effort, or the default for zero.
func Explain(ctx context.Context, p Problem, effort int) Conflict {
	effort = cmp.Or(effort, DefaultEffort(len(p.Ships)))
	var c Conflict
	c.Ships, c.Minimal = p.conflictingShips(ctx, effort)
	c.QuayM, c.Shortest = p.shortestQuay(ctx, effort)
	return c
}

// tries is how many of the searches for one answer can end in doubt before its effort is spent.
const tries = 2

// conflictingShips leaves out ships for as long as the rest still cannot fit: many at a time, then fewer,
// and at last each alone.
func (p Problem) conflictingShips(ctx context.Context, effort int) (ships []int, minimal bool) {
	ships, metres := p.busiest()
	if metres <= p.QuayM+toleranceM {
		ships = p.everyShip()
	}
	work := 0
	for size := (len(ships) + 1) / 2; ; size = (size + 1) / 2 {
		minimal = true
		for first := 0; first < len(ships); {
			rest := slices.Concat(ships[:first], ships[min(first+size, len(ships)):])
			if at, impossible := p.only(rest).fit(ctx, (effort-work)/tries, &work); impossible {
				ships = rest
			} else {
				first, minimal = first+size, minimal && at != nil
			}
		}
		if size <= 1 {
			return ships, minimal
		}
	}
}

// shortestQuay bisects between a length that is too short and one that is long enough.
func (p Problem) shortestQuay(ctx context.Context, effort int) (metres float64, shortest bool) {
	_, busiest := p.busiest()
	short, long := max(math.Floor(p.QuayM), math.Ceil(busiest-toleranceM)-1), p.QuayM
	for _, ship := range p.Ships { // room for all in a row, beyond any that are fixed
		if long += ship.LengthM + p.GapM; ship.Fixed != nil {
			long += *ship.Fixed
		}
	}
	work, shortest := 0, true
	p.QuayM = math.Ceil(long)
	if at, impossible := p.fit(ctx, effort, &work); at == nil {
		return 0, impossible
	}
	long = p.QuayM
	for step := 1.0; long-short > 1; step *= 4 { // the answer tends to be near the short end
		p.QuayM = min(short+step, math.Floor((short+long)/2))
		if at, impossible := p.fit(ctx, (effort-work)/tries, &work); at != nil {
			long = p.QuayM
		} else {
			short, shortest = p.QuayM, impossible
		}
	}
	return long, shortest
}
