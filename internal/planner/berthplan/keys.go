package berthplan

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// keys is a plan for the paper's problem as GA and HPSO search it: three numbers from 0 to 1 for
// each ship, so that every vector is a possible plan.
type keys struct {
	values []float64
	cost   float64
}

const (
	berthKey      = iota // the ship with the lowest gets the next berth
	priorityKey          // the ship with the lowest gets spare cranes first
	craneShareKey        // how many it takes before the others have their turn
	keysPerShip
)

func (k keys) of(ship, key int) float64 { return k.values[ship*keysPerShip+key] }

func (k *keys) copyFrom(other keys) {
	k.values, k.cost = append(k.values[:0], other.values...), other.cost
}

func byCost(a, b keys) int { return cmp.Compare(a.cost, b.cost) }

// decoder turns keys into schedules, and counts how many.
type decoder struct {
	root, trial     *terminal
	random          *rand.Rand
	cranes, working []int
	budget          int
	best            keys
}

func newDecoder(p *Problem, random *rand.Rand, budget int) *decoder {
	return &decoder{
		root: newTerminal(p), trial: &terminal{}, random: random, cranes: make([]int, len(p.Berths)),
		// A few ships have only so many plans.
		budget: min(budget, 20*len(p.Ships)*len(p.Ships)), best: keys{cost: never},
	}
}

func (d *decoder) score(k *keys) {
	d.budget--
	d.trial.resetTo(d.root)
	d.play(d.trial, *k)
	if k.cost = d.trial.total(); k.cost < d.best.cost {
		d.best.copyFrom(*k)
	}
}

func (d *decoder) plan() Plan {
	t := d.root.recording()
	d.play(t, d.best)
	return t.result()
}

func (d *decoder) play(t *terminal, k keys) {
	for more := true; more; {
		for berth := t.berthToGive(); berth >= 0; berth = t.berthToGive() {
			first := -1
			for ship := range t.p.Ships {
				if t.canTake(berth, ship) && (first < 0 || k.of(ship, berthKey) < k.of(first, berthKey)) {
					first = ship
				}
			}
			t.place(berth, first)
		}
		working, spare, until := t.minimums(d.cranes, d.working[:0])
		d.working = working
		slices.SortFunc(working, func(a, b int) int {
			return cmp.Compare(k.of(t.slots[a].ship, priorityKey), k.of(t.slots[b].ship, priorityKey))
		})
		for _, b := range working {
			least, most := t.slots[b].min, t.maxCranes(b)
			// The upper third of the key's range stands for all that the ship can take.
			spare = topUp(d.cranes, b, min(most, least+int(1.5*k.of(t.slots[b].ship, craneShareKey)*float64(most-least))), spare)
		}
		for _, b := range working {
			spare = topUp(d.cranes, b, t.maxCranes(b), spare)
		}
		t.share(d.cranes)
		more = t.advance(until)
	}
}

// populate gives scored vectors: first come first served, least work first, and the rest at random.
func (d *decoder) populate(size int) []keys {
	ships := d.root.p.Ships
	rank := func(ship int, by func(*Ship) float64) float64 {
		before := 0
		for other := range ships {
			if cmp.Or(cmp.Compare(by(&ships[other]), by(&ships[ship])), other-ship) < 0 {
				before++
			}
		}
		return (float64(before) + 0.5) / float64(len(ships))
	}
	work := make(map[*Ship]float64, len(ships))
	for i := range ships {
		work[&ships[i]] = ships[i].craneHours()
	}
	byWork := func(s *Ship) float64 { return work[s] }
	rules := []func(*Ship) float64{
		func(s *Ship) float64 { return s.Arrival },
		func(s *Ship) float64 { return max(s.Arrival, 0) + work[s]/float64(min(s.Max, d.root.p.Cranes)) },
	}
	population := make([]keys, size)
	for i := range population {
		values := make([]float64, 0, keysPerShip*len(ships))
		for ship := range ships {
			if i < len(rules) {
				values = append(values, rank(ship, rules[i]), rank(ship, byWork), 1)
			} else {
				values = append(values, d.random.Float64(), d.random.Float64(), d.random.Float64())
			}
		}
		population[i].values = values
		d.score(&population[i])
	}
	return population
}
