package crane

import (
	"cmp"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// A post is what a crane is given to do. An idle crane's has no job.
type post struct {
	job  *job
	hold int
}

// What a post is worth, against a metre of travel. A ship's first cranes are worth more than its
// later ones, so that where not every order can be met each ship gets some.
const (
	craneWorth    = 1e9
	fullHoldWorth = 1e6 // the fullest holds go first, since they decide when the ship leaves
)

// An opening is a post that free cranes can take: a ship, or one of its holds.
type opening struct {
	post
	stretch quay.Stretch
	// firstStage is the stage after a ship's first crane has taken this opening, and the stages after
	// each of the others that it wants follow.
	firstStage, wanted int
}

// A stage is how far along the quay a choice of posts has come: the opening last taken, and the
// number of cranes given to its ship. Stage 0 is before any is taken.
type stage struct {
	// The next crane can take an opening from next on. Those before nextShip are on the same ship.
	next, nextShip int
	given          int
	// worth is that of the post that leads to this stage, apart from the crane's travel.
	worth float64
}

// An approach is what it means for one crane to take one opening.
type approach struct {
	possible bool
	within   quay.Stretch // where it can stand to work there
	// travel is the way to the post, and change the penalty for leaving another ship or its rest.
	travel, change float64
}

// vacancies states the choice of posts. It is kept between choices only for its memory.
type vacancies struct {
	openings   []opening // from the start of the quay
	stages     []stage
	approaches []approach // by crane, and then by opening
}

// choosePosts meets as much of the standing order as the rail allows, with the least change and
// travel. It gives each crane's post.
func (r *rail) choosePosts(t *track, now core.Time) []post {
	ships := slices.DeleteFunc(slices.Clone(r.berthed), func(j *job) bool { return j.wanted() <= 0 })
	slices.SortStableFunc(ships, func(a, b *job) int { return cmp.Compare(a.position, b.position) })
	v := &r.search.vacancies
	v.openings, v.stages, v.approaches = v.openings[:0], append(v.stages[:0], stage{}), v.approaches[:0]
	for _, j := range ships {
		v.addShip(j)
	}
	anyNamed := slices.ContainsFunc(r.berthed, func(j *job) bool { return len(j.named) > 0 })
	for _, c := range r.cranes {
		at, within := c.trip.At(now), t.ranges[c.index]
		for i := range v.openings {
			o, a := &v.openings[i], approach{}
			if !c.down && !c.bound && (!anyNamed || r.mayServe(c, o.job)) {
				a.within = quay.Stretch{From: max(within.From, o.stretch.From), To: min(within.To, o.stretch.To)}
				a.possible, a.travel = a.admits(a.within.From), max(0, o.stretch.From-at, at-o.stretch.To)
				if o.job != c.job {
					a.change = r.lengthM
				}
			}
			v.approaches = append(v.approaches, a)
		}
	}
	return r.search.bestPosts(t)
}

// admits reports whether the crane can work if it must stand at a position or beyond.
func (a *approach) admits(position float64) bool { return position <= a.within.To+5*quay.Tolerance }

func (v *vacancies) approachesOf(crane int) []approach {
	return v.approaches[crane*len(v.openings):][:len(v.openings)]
}

// addShip adds the openings of a ship that wants cranes.
func (v *vacancies) addShip(j *job) {
	firstStage := len(v.stages)
	if j.holds == nil {
		v.addOpening(post{j, noHold}, len(v.openings), 0)
	}
	for hold, work := range j.holds {
		if work.Remaining > 0 && !j.boundTo(hold) {
			v.addOpening(post{j, hold}, len(v.openings)+1, fullHoldWorth*work.Remaining/j.call.Load)
		}
	}
	for i := firstStage; i < len(v.stages); i++ {
		v.stages[i].nextShip = len(v.openings)
	}
}

func (v *vacancies) addOpening(p post, next int, holdWorth float64) {
	o := opening{post: p, stretch: p.job.stretch(p.hold), firstStage: len(v.stages), wanted: p.job.wanted()}
	v.openings = append(v.openings, o)
	bound := p.job.bound()
	for given := 1; given <= o.wanted; given++ {
		v.stages = append(v.stages, stage{next: next, given: given, worth: p.job.worthOfCrane(bound+given) + holdWorth})
	}
}

// worthOfCrane is what the ship gains by its nth crane. Fewer than its least can do no work.
func (j *job) worthOfCrane(n int) float64 {
	switch least := int(j.terms.MinCranes); {
	case n == least:
		return 2 * craneWorth * float64(least)
	case n > least:
		return craneWorth * (1 + 1/float64(n))
	}
	return 0
}

// mayServe keeps named cranes to their ship, and that ship to them.
func (r *rail) mayServe(c *crane, j *job) bool {
	names := func(j *job) bool { return slices.Contains(j.named, c.name) }
	return names(j) || (len(j.named) == 0 && !slices.ContainsFunc(r.berthed, names))
}
