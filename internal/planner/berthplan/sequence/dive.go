package sequence

import (
	"context"
	"math"
	"slices"
)

// A dive builds an order from the front, one ship at a time, guided by the relaxation. That takes
// account of what a ship's place costs all later ships, so in a crowded port it chooses better than
// the annealing does.
type dive struct {
	// rest is what is left to plan: each berth opens when its last ship leaves.
	rest Problem
	// numbers and multipliers are those of the ships in rest.
	numbers     []int
	multipliers []float64
	order       [][]int
}

// dive gives the next place, over and over, to the ship that most often comes first at a berth
// while the multipliers settle. The order lacks the ships that were left when no berth would have one.
func (p *Problem) dive(ctx context.Context, multipliers []float64, perPlacement ascent, placed func()) [][]int {
	d := dive{
		rest:        Problem{slices.Clone(p.Berths), slices.Clone(p.Ships)},
		multipliers: slices.Clone(multipliers), order: make([][]int, len(p.Berths)),
	}
	for i := range p.Ships {
		d.numbers = append(d.numbers, i)
	}
	perPlacement.enough = math.Inf(1)
	for len(d.numbers) > 0 {
		relaxed, ok := relax(&d.rest, d.rest.horizon())
		if !ok {
			break
		}
		relaxed.ascend(ctx, d.multipliers, perPlacement)
		berth, ship := relaxed.mostOftenFirst()
		if ship < 0 {
			break
		}
		d.place(berth, ship)
		placed()
	}
	return d.order
}

func (d *dive) place(berth, i int) {
	ship, free := d.rest.Ships[i], &d.rest.Berths[berth].Opens
	*free = max(*free, ship.Arrival) + ship.Hours[berth]
	d.order[berth] = append(d.order[berth], d.numbers[i])
	d.rest.Ships = slices.Delete(d.rest.Ships, i, i+1)
	d.numbers, d.multipliers = slices.Delete(d.numbers, i, i+1), slices.Delete(d.multipliers, i, i+1)
}

// mostOftenFirst gives the ship that has most often been first at a berth, and that berth. The ship
// is -1 if no berth has served any.
func (r *relaxation) mostOftenFirst() (berth, ship int) {
	ship = -1
	most := 0.0
	for b, leads := range r.leads {
		for i, weight := range leads {
			if weight > most {
				berth, ship, most = b, i, weight
			}
		}
	}
	return berth, ship
}
