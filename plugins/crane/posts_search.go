package crane

import (
	"math"
	"slices"
)

// postSearch finds the posts of greatest worth. Since cranes keep their order, so do their posts, and
// this is a dynamic programme that takes the cranes from left to right.
//
// A first pass from right to left leaves out the gap between cranes, which makes it cheap, and gives
// the most that the remaining cranes could add at each stage. The search proper then drops every
// partial solution that cannot come near the best.
type postSearch struct {
	vacancies
	// ceilings is by crane and then by stage: the most that this crane and the later ones can add.
	ceilings []float64
	// onShip is the first pass's best for a crane on one ship, by the number of cranes before it there.
	onShip   []float64
	postings []posting // crane after crane
	// latest is by stage: the last posting so far for the crane in hand, or 0 for none.
	latest []int
}

// posting is a partial solution: posts for the first few cranes, counted from the start of the quay.
type posting struct {
	stage    int
	opening  int     // that the last of these cranes takes, or noOpening
	position float64 // the least at which that crane can stand
	worth    float64
	// before is the posting that this one extends, and rival the previous one for this crane and stage.
	before, rival int
	beaten        bool
}

const noOpening = -1

// The search first allows solutions to fall short of the ceiling by firstShortfall, which is far
// more than rounding can explain. Where the gap rules out all of those, it allows more and more.
const firstShortfall, shortfallGrowth = 1.0, 64

// bestPosts gives each crane's post.
func (s *postSearch) bestPosts(t *track) []post {
	cranes := len(t.ranges)
	s.setCeilings(cranes)
	var best int
	for shortfall := firstShortfall; ; shortfall *= shortfallGrowth {
		// A solution close to the limit is not trusted, since rounding may have dropped its equal.
		if best = s.bestAbove(s.ceilings[0]-2*shortfall, t); best > 0 && s.postings[best].worth >= s.ceilings[0]-shortfall {
			break
		}
	}
	posts := make([]post, cranes)
	for c := cranes - 1; c >= 0; c, best = c-1, s.postings[best].before {
		posts[c] = post{hold: noHold}
		if opening := s.postings[best].opening; opening != noOpening {
			posts[c] = s.openings[opening].post
		}
	}
	return posts
}

// resized reuses a slice's memory, and does not clear it.
func resized[T any](items []T, n int) []T { return slices.Grow(items[:0], n)[:n] }

func (s *postSearch) ceilingsOf(crane int) []float64 {
	return s.ceilings[crane*len(s.stages):][:len(s.stages)]
}

func (s *postSearch) setCeilings(cranes int) {
	s.ceilings, s.onShip = resized(s.ceilings, (cranes+1)*len(s.stages)), resized(s.onShip, len(s.stages))
	clear(s.ceilingsOf(cranes))
	for c := cranes - 1; c >= 0; c-- {
		s.setCeilingsOf(c)
	}
}

// setCeilingsOf takes the openings from right to left. At each stage the crane can rest, stay with
// the ship of that stage, or be the first on a later ship. No ceiling is below 0, which resting gives.
func (s *postSearch) setCeilingsOf(crane int) {
	ceilings, after, approaches := s.ceilingsOf(crane), s.ceilingsOf(crane+1), s.approachesOf(crane)
	var ship *job
	var onLaterShip, asFirst float64
	for i := len(s.openings) - 1; i >= 0; i-- {
		o, a := &s.openings[i], &approaches[i]
		onShip := s.onShip[:o.wanted+1]
		if o.job != ship {
			ship, onLaterShip = o.job, asFirst
			clear(onShip)
		}
		beyond := 0.0 // the best for the ship's next crane, here or further along
		for n := o.wanted - 1; n >= 0; n-- {
			stage := o.firstStage + n
			ceilings[stage] = greater(greater(after[stage], onLaterShip), beyond)
			beyond = onShip[n]
			if a.possible {
				onShip[n] = greater(beyond, s.stages[stage].worth-a.travel-a.change+after[stage])
			}
			if o.hold == noHold { // a hold takes one crane, and a ship several
				beyond = onShip[n]
			}
		}
		asFirst = greater(asFirst, onShip[0])
	}
	ceilings[0] = greater(after[0], asFirst)
}

// greater is quicker than max, which must mind NaN.
func greater(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

// bestAbove gives the best whole posting of those that are worth at least so much, or 0 for none.
func (s *postSearch) bestAbove(least float64, t *track) (best int) {
	s.postings = append(s.postings[:0], posting{position: math.Inf(-1)})
	s.latest = resized(s.latest, len(s.stages))
	first := 0
	for c := range t.ranges {
		clear(s.latest)
		for end := len(s.postings); first < end; first++ {
			if !s.postings[first].beaten {
				s.extend(first, c, least, t)
			}
		}
	}
	for i := first; i < len(s.postings); i++ {
		if !s.postings[i].beaten && (best == 0 || s.postings[i].worth > s.postings[best].worth) {
			best = i
		}
	}
	return best
}

// extend tries a crane at rest and at each opening that it can take after a posting.
func (s *postSearch) extend(before, crane int, least float64, t *track) {
	from, ceilings, approaches := s.postings[before], s.ceilingsOf(crane+1), s.approachesOf(crane)
	reached, nearest := s.stages[from.stage], from.position+t.gap
	if from.worth+ceilings[from.stage] >= least {
		s.offer(posting{stage: from.stage, opening: noOpening, position: max(t.ranges[crane].From, nearest), worth: from.worth, before: before})
	}
	for i := reached.next; i < len(approaches); i++ {
		o, a, given := &s.openings[i], &approaches[i], 0
		if i < reached.nextShip {
			given = reached.given
		}
		if !a.possible || given == o.wanted || !a.admits(nearest) {
			continue
		}
		stage := o.firstStage + given
		if worth := s.stages[stage].worth - a.travel - a.change + from.worth; worth+ceilings[stage] >= least {
			s.offer(posting{stage: stage, opening: i, position: max(a.within.From, nearest), worth: worth, before: before})
		}
	}
}

// offer keeps a posting unless another is at least as good: it is at the same stage, has no lower
// worth, and leaves no less room for the cranes that follow.
func (s *postSearch) offer(p posting) {
	p.rival = s.latest[p.stage]
	for i := p.rival; i > 0; i = s.postings[i].rival {
		switch rival := &s.postings[i]; {
		case rival.position <= p.position && rival.worth >= p.worth:
			return
		case rival.position >= p.position && rival.worth <= p.worth:
			rival.beaten = true
		}
	}
	s.latest[p.stage] = len(s.postings)
	s.postings = append(s.postings, p)
}
