package yard

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/yard"
	"github.com/quaytwin/quaytwin/sdk"
)

// buildCranes puts each crane at the first bay of its zone.
func (m *model) buildCranes(seed uint64) error {
	m.all, m.zones = make([]crane, len(m.plan.Zones)), make([]zone, len(m.plan.Zones))
	for i := range m.all {
		c := &m.all[i]
		*c = crane{index: int32(i), name: "Y" + strconv.Itoa(i+1), at: m.room.Places[m.room.Zones[i].First], brokeAt: core.Never}
		c.serves, m.zones[i].keeper = []*zone{&m.zones[i]}, c
		c.outages, c.finish = m.settings.Calendar(seed, "breakdowns", c.name), func() { m.finishMove(c) }
	}
	var mistakes []error
	for n, b := range m.settings.Breakdowns {
		if i := slices.IndexFunc(m.all, func(c crane) bool { return strings.EqualFold(b.Crane, c.name) }); i >= 0 {
			m.all[i].outages.Schedule(b.From, b.Duration)
		} else {
			mistakes = append(mistakes, sdk.Mistake("breakdowns."+strconv.Itoa(n)+".crane", "is %q; the yard cranes are Y1 to Y%d", b.Crane, len(m.all)))
		}
	}
	return errors.Join(mistakes...)
}

func (m *model) startCranes() {
	for i := range m.all {
		m.checkHealth(&m.all[i])
	}
}

// checkHealth breaks or repairs a crane. A broken one ends the move in hand, and starts no other.
func (m *model) checkHealth(c *crane) {
	down, next := c.outages.At(m.now)
	if next != core.Never {
		m.diary.Push(next, func() { m.checkHealth(c) })
	}
	switch wasDown := c.brokeAt != core.Never; {
	case down == wasDown:
		return
	case down:
		c.brokeAt = m.now
		m.down++
		m.diary.Push(m.now.Add(m.settings.Recovery), m.shareZones)
	default:
		c.brokeAt = core.Never
		m.down--
	}
	m.sampleCrane(c)
	m.shareZones()
}

// shareZones gives each zone to its own crane, or to the nearest that works once its own has been down for long enough.
func (m *model) shareZones() {
	for i := range m.all {
		m.all[i].serves = m.all[i].serves[:0]
	}
	for i := range m.zones {
		z, keeper := &m.zones[i], &m.all[i]
		if keeper.brokeAt.Add(m.settings.Recovery) <= m.now {
			keeper = m.nearestWorking(keeper)
		}
		z.keeper, keeper.serves = keeper, append(keeper.serves, z)
	}
	for i := range m.all {
		m.work(&m.all[i])
	}
}

// nearestWorking goes by the middles of the zones, and prefers the same block. It gives the broken crane if none works.
func (m *model) nearestWorking(broken *crane) *crane {
	middle := func(c *crane) yard.Place {
		z := m.plan.Zones[c.index]
		return yard.Place{Block: z.Block, Bay: z.FirstBay + z.Bays/2}
	}
	const otherBlockM = 1e6
	nearest, least, here := broken, 0.0, middle(broken)
	for i := range m.all {
		c := &m.all[i]
		metres := m.distance(here, middle(c))
		if middle(c).Block != here.Block {
			metres += otherBlockM
		}
		if c.brokeAt == core.Never && (nearest == broken || metres < least) {
			nearest, least = c, metres
		}
	}
	return nearest
}

// awaitsRepair reports whether some work is waiting for a crane that is down.
func (m *model) awaitsRepair() bool {
	for i := 0; m.down > 0 && i < len(m.all); i++ {
		if c := &m.all[i]; c.brokeAt != core.Never && c.nextZone() != nil {
			return true
		}
	}
	return false
}
