package craneplan

import (
	"context"
	"slices"
)

// Cutting says how Cut divides a problem, and solves the pieces.
type Cutting struct {
	// A piece has from MinShips to MaxShips ships, and ends at a time that no ship's window spans.
	// Where there is no such time, it is Periods long.
	MinShips, MaxShips, Periods int
	// Solve gives a plan for a piece, which is an Open problem.
	Solve func(ctx context.Context, piece *Problem) Plan
}

const (
	// mostPasses limits how often a cycle is solved again for the ships that run over its end.
	mostPasses = 3
	// undoneCost is the price in a piece of a period's work that is late, over the greatest weight.
	undoneCost = 1000
)

// Cut is the heuristic of sections 3.4.3 and 3.6.3. It solves a problem piece by piece, each for twice
// its own length, and hands on the work that is left, and each crane's position and ship. It also
// gives the periods at which the pieces start. The problem must not be Open, and one of fewer than
// MinShips ships is not cut.
func Cut(ctx context.Context, p *Problem, c Cutting) (plan Plan, starts []int) {
	cutter := &cutter{Problem: p, Cutting: c, rows: make([][]int, p.Periods)}
	cutter.chooseOrigin()
	cuts := cutter.cuts()
	if len(cuts) <= 2 {
		return c.Solve(ctx, p), []int{0}
	}
	carried := make([]float64, len(p.Ships))
	for range mostPasses { // Algorithm 1
		left, again := cutter.pass(ctx, cuts, carried), false
		for v := range left {
			if p.Cyclic && left[v] > carried[v]+epsilon {
				carried[v], again = left[v], true
			}
		}
		if !again {
			break
		}
	}
	for _, cut := range cuts[:len(cuts)-1] {
		starts = append(starts, (cut+cutter.origin)%p.Periods)
	}
	// Idle cranes make up any work that the passes left undone.
	s := newSearch(p, 0)
	s.begin(cutter.rows)
	for v := range s.jobs {
		s.trim(v)
	}
	return s.plan(), starts
}

// A cutter counts time from origin, so that in a cycle as few ships as may be run over the end.
type cutter struct {
	*Problem
	Cutting
	origin int
	// ships have their windows in that time, and rows are by the problem's own periods.
	ships []Ship
	rows  [][]int
}

// chooseOrigin chooses the origin, as in Figure 3.2.
func (c *cutter) chooseOrigin() {
	c.ships = c.Ships
	if !c.Cyclic {
		return
	}
	cycle, fewest := c.Problem.Periods, len(c.Ships)+1
	for origin := range cycle {
		ships := slices.Clone(c.Ships)
		for v, ship := range ships {
			ships[v].Arrival = (ship.Arrival - origin + cycle) % cycle
			ships[v].Due += ships[v].Arrival - ship.Arrival
		}
		if n := countInWindow(ships, cycle, cycle); n < fewest {
			c.origin, c.ships, fewest = origin, ships, n
		}
	}
}

// countInWindow counts the ships that arrive before to and are due after from.
func countInWindow(ships []Ship, from, to int) (n int) {
	for _, ship := range ships {
		if ship.Arrival < to && ship.Due > from {
			n++
		}
	}
	return n
}

// cuts gives the start of each piece, and the end of the last. Pieces are as large as may be.
func (c *cutter) cuts() []int {
	cuts, end := []int{0}, c.Problem.Periods
	for from := 0; from < end; {
		to := end
		if countInWindow(c.ships, from, end) > max(c.MaxShips, c.MinShips-1) {
			to = min(from+max(c.Cutting.Periods, 1), end)
			for quiet := from + 1; quiet < end; quiet++ {
				if n := countInWindow(c.ships, from, quiet); countInWindow(c.ships, quiet, quiet) == 0 && c.MinShips <= n && n <= c.MaxShips {
					to = quiet
				}
			}
		}
		cuts, from = append(cuts, to), to
	}
	return cuts
}

// A part is what remains of a ship, whose index is v.
type part struct {
	Ship
	v int
}

// pass solves each piece in turn, given the work that each ship brings over from the cycle before. It
// gives the work that is left at the end.
func (c *cutter) pass(ctx context.Context, cuts []int, carried []float64) (left []float64) {
	var parts []*part
	for v, ship := range c.ships {
		parts = append(parts, &part{ship, v})
	}
	for v, ship := range c.ships {
		ship.Arrival, ship.Due, ship.Work = ship.Arrival-c.Problem.Periods, ship.Due-c.Problem.Periods, carried[v]
		parts = append(parts, &part{ship, v})
	}
	cranes := slices.Clone(c.Cranes) // whose Ship is an index of parts
	for n, to := range cuts[1:] {
		from := cuts[n]
		piece, members := c.piece(parts, cranes, from, to)
		plan := c.Solve(ctx, piece)
		for period, row := range plan.Ships[:to-from] {
			whole := idleRow(len(row))
			for i, member := range row {
				if cranes[i].Ship, cranes[i].Position = Idle, plan.Positions[period][i]; member != Idle {
					part := parts[members[member]]
					part.Work -= part.Rates[i]
					whole[i], cranes[i].Ship = part.v, members[member]
				}
			}
			c.rows[(c.origin+from+period)%c.Problem.Periods] = whole
		}
	}
	for _, part := range parts[:len(c.ships)] {
		left = append(left, part.Work)
	}
	return left
}

// piece states the problem of the time between two cuts. Its ships are the members of parts.
func (c *cutter) piece(parts []*part, cranes []Crane, from, to int) (piece *Problem, members []int) {
	weights := c.prices()
	piece = &Problem{
		QuayM: c.QuayM, GapM: c.GapM, Cranes: slices.Clone(cranes), Periods: 2 * (to - from),
		Open: true, OnTime: c.OnTime, Placed: c.Placed || from > 0, Weights: &weights,
	}
	if c.Weights == nil || c.OnTime {
		weights.Late = undoneCost * max(weights.Early, weights.Peak, weights.Travel, weights.Change, weights.Apart, epsilon)
	}
	for n, part := range parts {
		if part.Work <= epsilon || part.Arrival >= to {
			continue
		}
		ship := part.Ship
		if c.Weights == nil { // (3.20), (3.21)
			ship.Weight = 1 / ship.window()
		}
		ship.Arrival, ship.Due = ship.Arrival-from, ship.Due-from
		piece.Ships, members = append(piece.Ships, ship), append(members, n)
	}
	if c.OnTime { // nothing happens after the last due time but that the cranes stop
		last := 0
		for _, ship := range piece.Ships {
			last = max(last, ship.Due)
		}
		piece.Periods = min(piece.Periods, max(last+1, to-from))
	}
	for i, crane := range cranes {
		piece.Cranes[i].Ship = slices.Index(members, crane.Ship) // Idle if it is none of them
	}
	return piece, members
}
