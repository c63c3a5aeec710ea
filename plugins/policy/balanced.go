package policy

import (
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/berthplan"
)

// newBalanced is the planner with a longest wait for each ship, which it sets as the ship arrives.
func newBalanced() *planner {
	return &planner{name: "balanced", doc: "the planner, with no ship waiting much longer than under first come, first served (recommended)", fair: &fairness{}}
}

// fairness sets each ship's longest wait from what first come, first served would have given it. Its
// measures are the terminal's own waits and stays, so it needs no setting.
type fairness struct {
	// worstH is the longest wait that first come, first served has been predicted to give.
	worstH float64
	// stayH adds up the stays that it has been predicted to give, of so many ships.
	stayH float64
	ships int
}

// note takes in the wait and the stay that a new ship would have if it kept its turn.
func (f *fairness) note(waitH, stayH float64) {
	f.worstH, f.stayH, f.ships = max(f.worstH, waitH), f.stayH+stayH, f.ships+1
}

// limitH is the longest wait of a ship that would have waited so long. It may wait three usual stays
// more, but little longer than the worst wait so far. Half a stay is never too long.
func (f *fairness) limitH(waitH float64) float64 {
	usualStayH := f.stayH / float64(f.ships)
	return min(waitH+3*usualStayH, max(1.2*f.worstH, usualStayH/2))
}

// longestWaitH is +Inf for a ship that has no limit.
func (p *planner) longestWaitH(ship *quay.Ship) float64 {
	limit := math.Inf(1)
	if p.settings.MaxWait > 0 {
		limit = p.settings.MaxWait.Hours()
	}
	if inTurn := p.known[ship].waitInTurnH; inTurn != nil {
		limit = min(limit, p.fair.limitH(*inTurn))
	}
	return limit
}

// predictTurns finds how long the ships that have joined the queue would wait if each kept its turn.
func (p *planner) predictTurns() error {
	isNew := func(ship *quay.Ship) bool { return p.known[ship].waitInTurnH == nil && p.canBeServed(ship) }
	if p.fair == nil || !slices.ContainsFunc(p.Waiting, isNew) {
		return nil
	}
	queue := slices.DeleteFunc(slices.Clone(p.Waiting), func(ship *quay.Ship) bool { return !p.canBeServed(ship) })
	planned := queue[:max(0, min(len(queue), berthplan.MostShips-len(p.Working)))]
	problem, err := p.problem(planned)
	if err != nil {
		return err
	}
	p.addWhatIsKnown(problem)
	visits := berthplan.FirstCome(problem).Visits[len(p.Working):]
	for i, ship := range queue {
		if !isNew(ship) || len(visits) == 0 {
			continue
		}
		visit := visits[min(i, len(visits)-1)]
		if math.IsInf(visit.Departed, 1) {
			continue
		}
		// A queue too long to plan is taken to move on as its head does.
		berthsIn := visit.Berthed * max(1, float64(i+1)/float64(len(visits)))
		waitH := berthsIn - p.hoursTo(ship.Arrival)
		p.known[ship].waitInTurnH = &waitH
		p.fair.note(waitH, visit.Departed-visit.Berthed)
	}
	return nil
}
