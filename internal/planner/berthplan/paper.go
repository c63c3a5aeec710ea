package berthplan

// The problem of Cahyono et al., section III, which MPA, GA and HPSO all solve: each berth that
// comes free is given to one of the ships in the horizon, and at each event all the cranes are
// split among the ships alongside (their equation (13)).

// canTake reports whether a free berth can be given to a ship, now or when it arrives.
func (t *terminal) canTake(berth, ship int) bool {
	s := &t.p.Ships[ship]
	return t.unberthed.has(ship) && s.fits(berth) && !t.isKeptFrom(berth, s) && t.p.Berths[berth].openFrom(max(t.now, s.Arrival)) < never
}

// berthToGive is the first free berth that some ship can take, or -1.
func (t *terminal) berthToGive() int {
	for b := 0; b < len(t.slots) && t.unberthed != 0; b++ {
		if !t.isFree(b) {
			continue
		}
		for ship := range t.p.Ships {
			if t.canTake(b, ship) {
				return b
			}
		}
	}
	return -1
}

// minimums gives each ship that can be worked its fewest cranes, while they last. It returns the
// berths of those ships, the cranes that are left, and when the next ship can be worked.
func (t *terminal) minimums(cranes, working []int) (_ []int, spare int, next float64) {
	spare, next = t.p.Cranes, never
	for b := range t.slots {
		switch s := &t.slots[b]; {
		case s.ship >= 0 && s.workFrom > t.now:
			cranes[b], next = 0, min(next, s.workFrom)
		case s.ship >= 0 && s.min <= spare:
			cranes[b], spare, working = s.min, spare-s.min, append(working, b)
		default:
			cranes[b] = 0
		}
	}
	return working, spare, next
}

// topUp gives a berth spare cranes until it has the given number, and returns how many are left.
func topUp(cranes []int, berth, upTo, spare int) int {
	more := max(0, min(upTo-cranes[berth], spare))
	cranes[berth] += more
	return spare - more
}

func (t *terminal) maxCranes(berth int) int { return t.p.Ships[t.slots[berth].ship].Max }

// leftNow is the load at a berth that is still to be handled. It takes no account of moves.
func (t *terminal) leftNow(s *slot) float64 {
	return max(0, s.left-s.rate(s.cranes)*max(0, t.now-max(s.since, s.workFrom)))
}
