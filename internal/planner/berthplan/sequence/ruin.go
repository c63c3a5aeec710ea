package sequence

import "slices"

const (
	// The most berths that one round takes ships from, and the most ships from each.
	mostBerthsRuined, longestRun = 3, 4
	// One round in swapOdds starts with two berths trading their later ships.
	swapOdds = 4
)

// ruin takes ships out of the plan. They lie near one another in time, as only such ships can
// trade places to advantage.
func (c *chain) ruin() {
	berth := c.randomBelow(len(c.lines))
	for len(c.lines[berth].stays) == 0 {
		berth = (berth + 1) % len(c.lines)
	}
	stays := c.lines[berth].stays
	time := stays[c.randomBelow(len(stays))].start
	if other := c.randomBelow(len(c.lines)); other != berth && c.randomBelow(swapOdds) == 0 {
		c.swapTails(berth, other, time)
	}
	for range 1 + c.randomBelow(mostBerthsRuined) {
		c.removeRun(berth, time)
		berth = c.randomBelow(len(c.lines))
	}
}

// removeRun takes out a few ships that follow one another at a berth around a time.
func (c *chain) removeRun(berth int, time float64) {
	l := &c.lines[berth]
	length := min(1+c.randomBelow(longestRun), len(l.stays))
	from := min(max(l.firstAfter(time)-c.randomBelow(length+1), 0), len(l.stays)-length)
	for i := from; i < from+length; i++ {
		c.removed = append(c.removed, removedShip{ship: l.stays[i].ship})
	}
	l.stays = slices.Delete(l.stays, from, from+length)
	c.retime(berth)
}

// swapTails has two berths trade all their ships from a time on, which moving a few ships at a time
// would hardly ever come to. It reads the kept lines, so it must be a round's first change.
func (c *chain) swapTails(a, b int, time float64) {
	cutA, cutB := c.kept[a].firstAfter(time), c.kept[b].firstAfter(time)
	c.replaceTail(a, cutA, c.kept[b].stays[cutB:])
	c.replaceTail(b, cutB, c.kept[a].stays[cutA:])
}

// replaceTail removes the ships of the new tail that would take longer here than where they were.
func (c *chain) replaceTail(berth, cut int, tail []stay) {
	l := &c.lines[berth]
	l.stays = l.stays[:cut]
	for i := range tail {
		if ship := tail[i].ship; c.Ships[ship].Hours[berth] <= tail[i].hours {
			l.stays = append(l.stays, c.stay(ship, berth))
		} else {
			c.removed = append(c.removed, removedShip{ship: ship})
		}
	}
	c.retime(berth)
}
