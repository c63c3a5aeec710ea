package policy

import (
	"container/heap"
	"math"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
)

// review puts a ship in the queues for the longest period, up to a limit, in which allow does not
// change and order stays above a value. For a period of no length, the rules are evaluated as they are.
func (q *ruleQueue) review(s *queuedShip, limit time.Duration, above float64) error {
	now := q.view.Now
	for s.period = min(limit, longestPeriod); ; s.period /= 2 {
		if s.period < time.Second {
			s.period = 0
		}
		s.ends = now.Add(s.period)
		q.ranges = predictableRanges(q.ranges, s.Ship, now, s.ends)
		bound, isAbove := q.bound(s, above)
		if !isAbove {
			continue
		}
		switch settled, err := q.sortBerths(s); {
		case err != nil:
			return err
		case settled:
			q.put(s, bound)
			return nil
		}
	}
}

func (q *ruleQueue) put(s *queuedShip, bound float64) {
	q.ranked.Put(s.Ship, q.allowed, bound)
	if q.unexplained.Remove(s.Ship); len(q.refusing) > 0 && !q.refused[s.Id] {
		q.unexplained.Put(s.Ship, q.refusing, 0)
	}
	if q.keepsRanks() && q.allowBounds.Fixed {
		s.ends = core.Never
	}
	heap.Fix(&q.ends, s.place)
}

func (q *ruleQueue) keepsRanks() bool { return q.orderBounds.Fixed || q.steady }

// bound is the least that a ship's order can be in its period. It is good enough if it is exact, or
// above the given value.
func (q *ruleQueue) bound(s *queuedShip, above float64) (bound float64, goodEnough bool) {
	if s.period > 0 && !q.keepsRanks() {
		values := s.order(q.ranges)
		return values.Low, values.IsKnown() && values.Low > above
	}
	if value, err := q.rank(s.Ship); err == nil {
		return value, true
	}
	return math.Inf(-1), true // so that it is evaluated, and fails, when the ship has room
}

// sortBerths fills allowed and refusing for a ship's period, unless an answer of allow may change in it.
func (q *ruleQueue) sortBerths(s *queuedShip) (settled bool, err error) {
	q.allowed, q.refusing = q.allowed[:0], q.refusing[:0]
	for i, berth := range q.view.Berths {
		if s.allow[i] == nil {
			continue
		}
		answers := s.allow[i](q.ranges)
		yes := answers == rules.True
		if !yes && answers != rules.False {
			if s.period > 0 {
				return false, nil
			}
			env := q.envOf(s.Ship, q.view.Now)
			env.Berth = rules.BerthOf(berth.Berth)
			if yes, err = q.allow.Run(env); err != nil {
				return false, err
			}
		}
		if yes {
			q.allowed = append(q.allowed, berth)
		} else {
			q.refusing = append(q.refusing, berth)
		}
	}
	return true, nil
}

// periodEnds is a heap, with the ship whose period ends first on top.
type periodEnds []*queuedShip

func (h periodEnds) Len() int           { return len(h) }
func (h periodEnds) Less(i, j int) bool { return h[i].ends < h[j].ends }

func (h periodEnds) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].place, h[j].place = i, j
}

func (h *periodEnds) Push(ship any) {
	s := ship.(*queuedShip)
	s.place, *h = len(*h), append(*h, s)
}

func (h *periodEnds) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
