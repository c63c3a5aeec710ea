package berthplan

import "math/rand/v2"

// Swarm holds the settings of the hybrid particle swarm.
type Swarm struct {
	Budget    int     `key:"budget" min:"1" doc:"the most schedules that are tried for a decision"`
	Particles int     `key:"particles" min:"2" max:"10000" doc:"the size of the swarm"`
	Inertia   float64 `key:"inertia" min:"0" max:"1" doc:"how much of its velocity a particle keeps"`
	Local     int     `key:"local_steps" min:"0" doc:"the steps of local search on the best schedule after each flight"`
}

const (
	// attraction pulls a particle to its own best and the swarm's. It is the usual value, which
	// goes with an inertia of about 0.73.
	attraction = 1.49
	topSpeed   = 0.5
)

// Plan solves the paper's problem with a particle swarm on random keys. The hybrid part is a local
// search after each move of the swarm, which tries to improve its best plan one key at a time.
func (s Swarm) Plan(p *Problem, random *rand.Rand) Plan {
	d := newDecoder(p, random, s.Budget)
	particles := d.populate(s.Particles)
	own, velocities := make([]keys, len(particles)), make([][]float64, len(particles))
	for i, particle := range particles {
		own[i].copyFrom(particle)
		velocities[i] = make([]float64, len(particle.values))
	}
	var neighbour keys
	for d.budget > 0 {
		for i := range particles {
			s.moveParticle(particles[i].values, velocities[i], own[i].values, d.best.values, random)
			if d.score(&particles[i]); particles[i].cost < own[i].cost {
				own[i].copyFrom(particles[i])
			}
		}
		for range min(s.Local, d.budget) {
			neighbour.copyFrom(d.best)
			neighbour.values[random.IntN(len(neighbour.values))] = random.Float64()
			d.score(&neighbour)
		}
	}
	return d.plan()
}

func (s Swarm) moveParticle(position, velocity, own, best []float64, random *rand.Rand) {
	for i, x := range position {
		v := s.Inertia*velocity[i] + attraction*(random.Float64()*(own[i]-x)+random.Float64()*(best[i]-x))
		velocity[i] = max(-topSpeed, min(v, topSpeed))
		position[i] = max(0, min(x+velocity[i], 1))
	}
}
