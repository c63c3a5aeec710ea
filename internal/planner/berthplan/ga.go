package berthplan

import (
	"math/rand/v2"
	"slices"
)

// Genetic holds the settings of the genetic algorithm.
type Genetic struct {
	Budget     int     `key:"budget" min:"1" doc:"the most schedules that are tried for a decision"`
	Population int     `key:"population" min:"4" max:"10000" doc:"the schedules in a generation"`
	Mutations  float64 `key:"mutations" min:"0" doc:"how many of a child's keys are drawn anew, on average"`
}

// Plan solves the paper's problem with a genetic algorithm on random keys: the best of each
// generation live on, and the rest are children of tournament winners, by uniform crossover of
// whole ships and mutation.
func (g Genetic) Plan(p *Problem, random *rand.Rand) Plan {
	d := newDecoder(p, random, g.Budget)
	parents, children := d.populate(g.Population), make([]keys, g.Population)
	for d.budget > 0 {
		slices.SortStableFunc(parents, byCost)
		winner := func() keys { return parents[min(random.IntN(len(parents)), random.IntN(len(parents)))] }
		for i := range children {
			if i <= len(children)/10 {
				children[i].copyFrom(parents[i])
				continue
			}
			g.breed(&children[i], winner(), winner(), random)
			d.score(&children[i])
		}
		parents, children = children, parents
	}
	return d.plan()
}

func (g Genetic) breed(child *keys, mother, father keys, random *rand.Rand) {
	child.copyFrom(mother)
	fromFather := random.Uint64()
	chance := g.Mutations / float64(len(child.values))
	for i := range child.values {
		if random.Float64() < chance {
			child.values[i] = random.Float64()
		} else if shipSet(fromFather).has(i / keysPerShip) {
			child.values[i] = father.values[i]
		}
	}
}
