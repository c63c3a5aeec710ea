package crane

import (
	"cmp"
	"math"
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

// posting is a partial solution: posts for the first few cranes, counted from the start of the quay.
type posting struct {
	progress
	position float64 // the least at which that crane can stand
	worth    float64
	post     post
	before   *posting
}

// progress is how far along the quay a posting has come: the ship, its last hold taken, and the
// cranes given to it.
type progress struct{ ship, hold, given int }

// choosePosts meets as much of the standing order as the rail allows, with the least change and
// travel. Since cranes keep their order, so do their posts, and this is a dynamic programme that
// takes the cranes from left to right.
func (r *rail) choosePosts(t *track, now core.Time) []post {
	ships := slices.DeleteFunc(slices.Clone(r.berthed), func(j *job) bool { return j.wanted() <= 0 })
	slices.SortStableFunc(ships, func(a, b *job) int { return cmp.Compare(a.position, b.position) })
	postings := []*posting{{progress: progress{hold: noHold}, position: math.Inf(-1)}}
	for _, c := range r.cranes {
		step := postingStep{rail: r, crane: c, track: t, now: now}
		for _, from := range postings {
			step.offer(from, from.progress, post{hold: noHold}, 0)
			for i := from.ship; i < len(ships) && !c.down && !c.bound; i++ {
				step.offerShip(from, i, ships[i])
			}
		}
		postings = step.postings
	}
	best := slices.MaxFunc(postings, func(a, b *posting) int { return cmp.Compare(a.worth, b.worth) })
	posts := make([]post, len(r.cranes))
	for i := len(posts) - 1; i >= 0; i, best = i-1, best.before {
		posts[i] = best.post
	}
	return posts
}

// postingStep extends postings by one crane.
type postingStep struct {
	*rail
	crane    *crane
	track    *track
	now      core.Time
	postings []*posting
}

func (s *postingStep) offerShip(from *posting, ship int, j *job) {
	next := progress{ship: ship, hold: noHold, given: 1}
	if ship == from.ship {
		next.hold, next.given = from.hold, from.given+1
	}
	cranes := next.given + j.bound()
	if next.given > j.wanted() || !s.mayServe(j) {
		return
	}
	worth := 0.0
	if least := int(j.terms.MinCranes); cranes == least {
		worth = 2 * craneWorth * float64(least)
	} else if cranes > least {
		worth = craneWorth * (1 + 1/float64(cranes))
	}
	if j.holds == nil {
		s.offer(from, next, post{j, noHold}, worth)
	}
	for next.hold++; next.hold < len(j.holds); next.hold++ {
		if left := j.holds[next.hold].Remaining; left > 0 && !j.boundTo(next.hold) {
			s.offer(from, next, post{j, next.hold}, worth+fullHoldWorth*left/j.call.Load)
		}
	}
}

// mayServe keeps named cranes to their ship, and that ship to them.
func (s *postingStep) mayServe(j *job) bool {
	names := func(j *job) bool { return slices.Contains(j.named, s.crane.name) }
	return names(j) || (len(j.named) == 0 && !slices.ContainsFunc(s.berthed, names))
}

// offer keeps a posting unless another is at least as good: it has the same progress, no lower
// worth, and leaves no less room for the cranes that follow.
func (s *postingStep) offer(from *posting, next progress, p post, worth float64) {
	c, within := s.crane, s.track.ranges[s.crane.index]
	if p.job != nil {
		stretch, at := p.job.stretch(p.hold), c.trip.At(s.now)
		within = quay.Stretch{From: max(within.From, stretch.From), To: min(within.To, stretch.To)}
		worth -= max(0, stretch.From-at, at-stretch.To)
		if p.job != c.job {
			worth -= s.lengthM
		}
	}
	position := max(within.From, from.position+s.track.gap)
	if p.job != nil && position > within.To+5*quay.Tolerance {
		return
	}
	worth += from.worth
	if slices.ContainsFunc(s.postings, func(o *posting) bool { return o.progress == next && o.position <= position && o.worth >= worth }) {
		return
	}
	s.postings = slices.DeleteFunc(s.postings, func(o *posting) bool { return o.progress == next && o.position >= position && o.worth <= worth })
	s.postings = append(s.postings, &posting{progress: next, position: position, worth: worth, post: p, before: from})
}
