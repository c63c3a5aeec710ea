package policy

import (
	"container/heap"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A ruleQueue finds the ship that the rules put first, and evaluates them for only a few of those waiting.
//
// Each ship is looked at for a period: allow gives one answer throughout it, and order stays above a
// bound. A decision evaluates order only for ships whose bound is below the best value found. A ship's
// period doubles when it runs out, and is halved when its bound was too low to rule the ship out.
type ruleQueue struct {
	*ruleSet
	orderBounds *rules.Bounds[shipEnv]
	allowBounds *rules.Bounds[berthEnv]
	// steady says that order is just waited_h or due_in_h. It ranks the ships alike at all times, so they are
	// ranked as at the epoch, which is the first decision.
	steady bool
	epoch  *core.Time

	// ranked has the ships with the berths that they are allowed, and unexplained with those that they
	// are refused, until that is in the decision log.
	ranked, unexplained quay.Queue
	ships               map[*quay.Ship]*queuedShip
	ends                periodEnds
	// Storage that is used again and again.
	env               berthEnv
	ranges            []rules.Range
	allowed, refusing []*quay.Berth
}

// A queuedShip has the bounds of the rules for a waiting ship, and its present period.
type queuedShip struct {
	*quay.Ship
	order  func(ranges []rules.Range) rules.Range
	allow  []func(ranges []rules.Range) rules.Range // by berth; nil where it does not fit
	period time.Duration
	ends   core.Time
	place  int // in the heap of periodEnds
}

const (
	firstPeriod   = 24 * time.Hour
	longestPeriod = 365 * 24 * time.Hour
)

// newRuleQueue gives nil for rules that must be evaluated for every ship at every decision.
func newRuleQueue(p *ruleSet, common *pb.Common) *ruleQueue {
	q := &ruleQueue{
		ruleSet: p, ships: map[*quay.Ship]*queuedShip{},
		orderBounds: rules.NewBounds[shipEnv, float64](p.settings.Order, common, changesWhileWaiting),
		allowBounds: rules.NewBounds[berthEnv, bool](p.settings.Allow, common, changesWhileWaiting),
		steady:      slices.Contains(changesWhileWaiting.Predictable, strings.TrimPrefix(strings.Trim(p.settings.Order, "- "), "ship.")),
	}
	if q.orderBounds == nil || q.allowBounds == nil {
		return nil
	}
	return q
}

// first is ruleSet.scan without the scan. An error says only that some rule fails for some ship.
func (q *ruleQueue) first(out *core.Output) (best candidate, count int, err error) {
	if err := q.catchUp(); err != nil {
		return best, 0, err
	}
	if err := q.explainRefusals(out); err != nil {
		return best, 0, err
	}
	var tried []*quay.Ship
	ship, bound, count := q.ranked.First()
	for ; ship != nil && (best.ship == nil || candidate{ship: ship, order: bound}.before(best)); ship, bound, _ = q.ranked.First() {
		q.ranked.Remove(ship)
		c := candidate{ship: ship}
		if c.order, err = q.rank(ship); err != nil {
			return best, 0, err
		}
		if tried = append(tried, ship); best.ship == nil || c.before(best) {
			best = c
		}
	}
	for _, ship := range tried {
		if ship == best.ship {
			continue
		}
		if err := q.review(q.ships[ship], q.ships[ship].period, best.order); err != nil {
			return best, 0, err
		}
	}
	if best.ship == nil {
		return best, 0, nil
	}
	q.drop(q.ships[best.ship])
	best, err = q.consider(best.ship, q.envOf(best.ship, q.view.Now), out)
	return best, count, err
}

// catchUp reviews the ships that are new, and those whose period has run out.
func (q *ruleQueue) catchUp() error {
	now := q.view.Now
	if q.epoch == nil {
		q.epoch = &now
	}
	for _, ship := range q.ranked.Follow(&q.view) {
		// A new ship is likely to wait about as long as the one that came first has.
		if err := q.review(q.add(ship), max(firstPeriod, now.Sub(q.view.Waiting[0].Arrival)), math.Inf(-1)); err != nil {
			return err
		}
	}
	for len(q.ends) > 0 && q.ends[0].ends < now {
		if s := q.ends[0]; s.Berth != nil { // by a scan, or without an order
			q.drop(s)
		} else if err := q.review(s, max(2*s.period, time.Second), math.Inf(-1)); err != nil {
			return err
		}
	}
	return nil
}

func (q *ruleQueue) add(ship *quay.Ship) *queuedShip {
	env := q.envOf(ship, q.view.Now)
	s := &queuedShip{Ship: ship, order: q.orderBounds.For(&env.shipEnv), allow: make([]func([]rules.Range) rules.Range, len(q.view.Berths))}
	for i, berth := range q.view.Berths {
		if env.Berth = rules.BerthOf(berth.Berth); ship.Fits(berth) {
			s.allow[i] = q.allowBounds.For(env)
		}
	}
	q.ships[ship], s.ends = s, core.Never
	heap.Push(&q.ends, s)
	return s
}

func (q *ruleQueue) drop(s *queuedShip) {
	heap.Remove(&q.ends, s.place)
	delete(q.ships, s.Ship)
	q.unexplained.Remove(s.Ship)
}

// explainRefusals logs why ships are kept from a berth that is free.
func (q *ruleQueue) explainRefusals(out *core.Output) error {
	var allowedElsewhere []*queuedShip
	for ship, _, _ := q.unexplained.First(); ship != nil; ship, _, _ = q.unexplained.First() {
		if q.unexplained.Remove(ship); ship.Berth != nil {
			continue
		}
		berth, err := q.allowedBerth(ship, q.envOf(ship, q.view.Now), out)
		if err != nil {
			return err
		}
		if berth != nil {
			allowedElsewhere = append(allowedElsewhere, q.ships[ship])
		}
	}
	for _, s := range allowedElsewhere {
		if err := q.review(s, s.period, math.Inf(-1)); err != nil {
			return err
		}
	}
	return nil
}

// rank is the value of order by which ships are compared now.
func (q *ruleQueue) rank(ship *quay.Ship) (float64, error) {
	at := q.view.Now
	if q.steady {
		at = *q.epoch
	}
	return q.order.Run(&q.envOf(ship, at).shipEnv)
}

// envOf fills in only the ship, since rules with bounds read nothing of the terminal.
func (q *ruleQueue) envOf(ship *quay.Ship, at core.Time) *berthEnv {
	q.env.Ship = shipInPort(ship, at, q.zone)
	return &q.env
}
