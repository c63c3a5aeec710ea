package holdplan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// A slot is a hold of a ship.
type slot struct{ ship, hold int }

// An assignment is a valid way to give cranes to the first so many jobs, as a list from the last back.
type assignment struct {
	cost    float64
	crane   int
	before  *assignment
	running []task
}

// mostAssignments bounds the memory of AssignCranes. Twenty cranes, half of them at work, stay within it.
const mostAssignments = 200_000

// AssignCranes gives each job with NoCrane the crane that makes the plan cheapest, and its end.
// Where no assignment is valid, the plan stays as it is and stuck says why.
//
// It takes the jobs in order of their start. What can follow depends only on those still running,
// so for each assignment of those, only the cheapest assignment of the earlier jobs is kept.
func (p *Problem) AssignCranes(ctx context.Context, plan Plan) (stuck string, err error) {
	slots := p.slotsByStart(plan)
	if !slices.ContainsFunc(slots, func(s slot) bool { return plan[s.ship].Jobs[s.hold].Crane == NoCrane }) {
		return "", nil
	}
	ways := []*assignment{{}}
	for _, s := range slots {
		extended := p.extendAssignments(plan, s, ways, p.fits)
		if extended == nil && plan[s.ship].Jobs[s.hold].Crane != NoCrane {
			// The user's own crane is kept whatever it breaks, and the verifier names that.
			extended = p.extendAssignments(plan, s, ways, func(task, []task) bool { return true })
		}
		switch ways = extended; {
		case ctx.Err() != nil:
			return "", context.Cause(ctx)
		case len(ways) > mostAssignments:
			return "", ErrTooManyWays
		case len(ways) == 0:
			return fmt.Sprintf("no crane can work hold %d of ship %q from its start, however the earlier holds are shared out",
				s.hold+1, p.Ships[s.ship].ID), nil
		}
	}
	way := slices.MinFunc(ways, func(a, b *assignment) int { return cmp.Compare(a.cost, b.cost) })
	for _, s := range slices.Backward(slots) {
		job := &plan[s.ship].Jobs[s.hold]
		job.Crane, job.End = way.crane, job.Start+p.Ships[s.ship].Holds[s.hold][way.crane]
		way = way.before
	}
	return "", nil
}

// ErrTooManyWays says that AssignCranes has given up.
var ErrTooManyWays = errors.New("the cranes can be shared out in too many ways to try; name the crane of more holds")

func (p *Problem) slotsByStart(plan Plan) []slot {
	var slots []slot
	for i, ship := range p.Ships {
		for k, hold := range ship.Holds {
			if hold != nil {
				slots = append(slots, slot{i, k})
			}
		}
	}
	slices.SortStableFunc(slots, func(a, b slot) int { return plan[a.ship].Jobs[a.hold].Start - plan[b.ship].Jobs[b.hold].Start })
	return slots
}

// extendAssignments extends each way by each crane that can do one more job.
func (p *Problem) extendAssignments(plan Plan, s slot, ways []*assignment, fits func(task, []task) bool) []*assignment {
	ship, stay := &p.Ships[s.ship], &plan[s.ship]
	job, hold := stay.Jobs[s.hold], ship.Holds[s.hold]
	// A slow crane may overstay. Where even the fastest does, the fault is not in the choice of crane.
	latestEnd := max(stay.Departs-ship.Unmooring, job.Start+slices.Min(hold))
	cheapest := map[string]*assignment{}
	for _, way := range ways {
		running := slices.DeleteFunc(slices.Clone(way.running), func(t task) bool { return t.end <= job.Start })
		for q, periods := range hold {
			t := task{ship.PostAt(stay.PositionM, s.hold, q), s.ship, job.Start, job.Start + periods}
			if job.Crane != q && (job.Crane != NoCrane || t.end > latestEnd) || !fits(t, running) {
				continue
			}
			next := &assignment{way.cost + p.jobCost(q, periods), q, way, append(slices.Clip(running), t)}
			key := fmt.Sprint(next.running)
			if known := cheapest[key]; known == nil || next.cost < known.cost-tolerance {
				cheapest[key] = next
			}
		}
	}
	var extended []*assignment
	for _, key := range slices.Sorted(maps.Keys(cheapest)) {
		extended = append(extended, cheapest[key])
	}
	return extended
}
