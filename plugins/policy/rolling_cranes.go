package policy

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/craneplan"
)

// A cranePlan is kept so that the next search can start from it.
type cranePlan struct {
	craneplan.Plan
	made  core.Time
	ships []*quay.Ship
}

// A craneRow is each crane's ship, or nil.
type craneRow []*quay.Ship

func (p *rolling) orderCranes(out *core.Output, stays []stay) {
	p.last = p.planCranes(stays)
	row := make(craneRow, len(p.Rail.Names))
	for crane, i := range p.last.Ships[0] {
		if i != craneplan.Idle {
			row[crane] = p.last.ships[i]
		}
	}
	planned := slices.Clone(row)
	for _, ship := range p.Working {
		p.topUp(row, ship)
	}
	names, counts := make([][]string, len(p.Working)), make([]int, len(p.Working))
	for crane, ship := range row {
		if i := slices.Index(p.Working, ship); i >= 0 {
			names[i], counts[i] = append(names[i], p.Rail.Names[crane]), counts[i]+1
		}
	}
	// The plan knows nothing of holds, and a crane that it names might reach none of those left.
	if reason := p.whyCranes(planned, row); slices.ContainsFunc(p.Working, hasHolds) {
		p.OrderCranes(out, p.WithinReach(counts), reason)
	} else {
		p.OrderNamedCranes(out, names, reason)
	}
}

func hasHolds(ship *quay.Ship) bool { return len(ship.Holds) > 0 }

func (p *rolling) planCranes(stays []stay) cranePlan {
	periodH := p.settings.Every.Hours()
	problem := &craneplan.Problem{
		QuayM: p.Berths[0].LengthM, GapM: p.Rail.GapM, Periods: p.settings.periods(), Open: true, Placed: true,
		// An hour of a ship is the unit. Change is the price of leaving the last ship (4.3, 4.4).
		Weights: &craneplan.Weights{Early: periodH, Late: p.settings.LateFactor * periodH, Travel: 0.1, Change: 0.1, Apart: 0.02 * periodH},
	}
	next := cranePlan{made: p.Now}
	for _, s := range stays {
		if ship := p.craneShip(s); !s.ship.Handled && s.ship.Load > 0 && ship.Arrival < problem.Periods {
			problem.Ships, next.ships = append(problem.Ships, ship), append(next.ships, s.ship)
		}
	}
	for i, name := range p.Rail.Names {
		last := slices.IndexFunc(next.ships, func(ship *quay.Ship) bool { return slices.Contains(ship.CraneNames, name) })
		problem.Cranes = append(problem.Cranes, craneplan.Crane{Position: p.Rail.Positions[i], Down: p.Rail.Down[i], Ship: max(last, craneplan.Idle)})
	}
	next.Plan = craneplan.Search(context.Background(), problem, craneplan.Options{
		Effort: p.settings.Effort, Seed: p.random.Uint64(), From: p.last.movedOn(p.periodsTo(-p.hoursTo(p.last.made)), next.ships),
	})
	return next
}

// periodsTo rounds hours to periods. Times far off are all alike to a plan.
func (p *rolling) periodsTo(hours float64) int {
	const far = 1e6
	return int(math.Round(max(-far, min(hours/p.settings.Every.Hours(), far))))
}

func (p *rolling) craneShip(s stay) craneplan.Ship {
	ship, most := s.ship, mostCranes(s.ship)
	if ship.Berth != nil {
		s.position = ship.Position
	}
	c := craneplan.Ship{
		From: s.position, To: s.position + ship.LengthM, Arrival: p.periodsTo(s.moored), Due: p.periodsTo(p.dueIn(ship)),
		MinCranes: ship.MinCranes, MaxCranes: most,
	}
	if ship.Berth == nil || s.moored > p.MoveTime.Hours() {
		c.Arrival = max(c.Arrival, 1) // It takes no crane from a ship that can be worked now.
	}
	rate := p.pace(ship, most) / float64(most) * p.settings.Every.Hours()
	c.Work = max(ship.Work.RemainingAt(p.Now), rate/1000) // The last box, too, needs a crane.
	c.Rates = slices.Repeat([]float64{rate}, len(p.Rail.Names))
	for i, factor := range ship.CraneFactors[:min(len(ship.CraneFactors), len(c.Rates))] {
		c.Rates[i] *= factor
	}
	return c
}

// mostCranes is no more than the holds that are left.
func mostCranes(ship *quay.Ship) int {
	if !hasHolds(ship) {
		return ship.MaxCranes
	}
	left := 0
	for _, load := range ship.HoldsLeft {
		if load > 0 {
			left++
		}
	}
	return max(ship.MinCranes, min(ship.MaxCranes, left))
}

// movedOn gives the plan's rows from a period on, for another list of ships.
func (c cranePlan) movedOn(periods int, ships []*quay.Ship) [][]int {
	var rows [][]int
	for _, old := range c.Ships[min(max(periods, 0), len(c.Ships)):] {
		row := slices.Clone(old)
		for crane, i := range old {
			if i != craneplan.Idle {
				row[crane] = max(slices.Index(ships, c.ships[i]), craneplan.Idle)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// topUp gives a ship the idle cranes that it can use: first its own, then the nearest. A plan in
// whole periods sees no gain in finishing sooner within one, and would leave them standing.
func (p *rolling) topUp(row craneRow, ship *quay.Ship) {
	if ship.Load == 0 {
		return
	}
	distance := func(crane int) float64 {
		if slices.Contains(ship.CraneNames, p.Rail.Names[crane]) {
			return -1
		}
		return math.Abs(p.Rail.Positions[crane] - ship.Position - ship.LengthM/2)
	}
	var idle []int
	for crane, has := range row {
		if has == nil && !p.Rail.Down[crane] {
			idle = append(idle, crane)
		}
	}
	slices.SortStableFunc(idle, func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
	trial := slices.Clone(row)
	for _, crane := range idle {
		if trial.count(ship) >= mostCranes(ship) {
			break
		}
		if trial[crane] = ship; !p.canStand(trial) {
			trial[crane] = nil
		}
	}
	if trial.count(ship) >= ship.MinCranes {
		copy(row, trial)
	}
}

func (r craneRow) count(ship *quay.Ship) (n int) {
	for _, has := range r {
		if has == ship {
			n++
		}
	}
	return n
}

// canStand reports whether every crane can be at its ship at once, with those that are down in place.
func (p *rolling) canStand(row craneRow) bool {
	at := -p.Rail.GapM
	for crane, ship := range row {
		within := quay.Stretch{To: p.Berths[0].LengthM}
		if p.Rail.Down[crane] {
			within = quay.Stretch{From: p.Rail.Positions[crane], To: p.Rail.Positions[crane]}
		} else if ship != nil {
			within = quay.Stretch{From: ship.Position, To: ship.Position + ship.LengthM}
		}
		if at = max(at+p.Rail.GapM, within.From); at > within.To+quay.Tolerance {
			return false
		}
	}
	return true
}
