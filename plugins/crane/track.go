package crane

import (
	"cmp"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// track holds, for each crane, the stretch of rail in which it can stand, given the limits on the others.
type track struct {
	gap    float64
	ranges []quay.Stretch
}

func (r *rail) emptyTrack() *track {
	t := &track{gap: r.settings.GapM, ranges: make([]quay.Stretch, len(r.cranes))}
	for i := range t.ranges {
		t.ranges[i] = quay.Stretch{From: float64(i) * t.gap, To: r.lengthM - float64(len(t.ranges)-1-i)*t.gap}
	}
	return t
}

// confine keeps a crane within a stretch and makes the others give way, unless they cannot.
func (t *track) confine(crane int, to quay.Stretch) bool {
	from, until := max(t.ranges[crane].From, to.From), min(t.ranges[crane].To, to.To)
	if from > until+10*quay.Tolerance {
		return false
	}
	for i := range t.ranges {
		apart := float64(i-crane) * t.gap
		if i >= crane {
			t.ranges[i].From = max(t.ranges[i].From, from+apart)
		}
		if i <= crane {
			t.ranges[i].To = min(t.ranges[i].To, until+apart)
		}
	}
	return true
}

// settle fixes a crane as near to a position as it can stand, and says where that is.
func (t *track) settle(crane int, near float64) float64 {
	at := max(t.ranges[crane].From, min(near, t.ranges[crane].To))
	t.confine(crane, quay.Stretch{From: at, To: at})
	return at
}

// committed is the track with the cranes that no order can move: those that are down, and those
// that are bound to a hold. It also gives those whose way to their hold is blocked.
func (r *rail) committed(now core.Time) (t *track, blocked []*crane) {
	t = r.emptyTrack()
	for _, c := range r.cranes {
		if c.down || c.begun {
			t.settle(c.index, c.trip.At(now))
		}
	}
	for _, c := range r.cranes {
		if c.bound && !c.begun && !t.confine(c.index, c.job.stretch(c.hold)) {
			blocked = append(blocked, c)
		}
	}
	return t, blocked
}

// arrange gives the free cranes their ships, and sends every crane to where it must be.
func (r *rail) arrange(now core.Time, out *core.Output) {
	t, blocked := r.committed(now)
	for i, post := range r.choosePosts(t, now) {
		if c := r.cranes[i]; !c.bound {
			c.take(post.job, post.hold, now)
		}
	}
	for _, c := range r.cranes {
		if c.job != nil && !c.bound {
			t.confine(c.index, c.job.stretch(c.hold))
		}
	}
	// Cranes that are at their work keep their places first, and idle ones give way to all.
	precedence := func(c *crane) int {
		switch {
		case c.job == nil || slices.Contains(blocked, c):
			return 2
		case c.joined == now:
			return 1
		}
		return 0
	}
	inTurn := slices.Clone(r.cranes)
	slices.SortStableFunc(inTurn, func(a, b *crane) int { return cmp.Compare(precedence(a), precedence(b)) })
	for _, c := range inTurn {
		preferredPosts := [...]func(core.Time) float64{func(core.Time) float64 { return c.trip.To }, c.preferredPosition, c.trip.At}
		r.send(c, t.settle(c.index, preferredPosts[precedence(c)](now)), now, out)
		if c.ready = c.trip.Arrives; slices.Contains(blocked, c) {
			c.ready = core.Never
		}
	}
}

// preferredPosition is where a crane that comes to a ship should stand: where it is, if that is
// alongside, or else at its share of the ship's length.
func (c *crane) preferredPosition(now core.Time) float64 {
	ship, at := c.job.stretch(noHold), c.trip.At(now)
	if ship.From <= at && at <= ship.To {
		return at
	}
	before := count(c.job.cranes, func(other *crane) bool { return other.index < c.index })
	return ship.From + (ship.To-ship.From)*(float64(before)+0.5)/float64(len(c.job.cranes))
}
