package crane

import (
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// man shares the gangs on duty among the cranes that could work now, in proportion to each ship's
// number of them. Call it before the ships' progress is updated.
func (g *gang) man(now core.Time) {
	if g.onDuty == nil {
		return
	}
	claims := make([]quay.Claim, len(g.berthed))
	for i, j := range g.berthed {
		if ready := count(j.cranes, func(c *crane) bool { return c.isReady(now) }); j.moored && ready >= int(j.terms.MinCranes) {
			claims[i] = quay.Claim{Weight: float64(ready), Min: int(j.terms.MinCranes), Max: ready}
		}
	}
	for i, gangs := range quay.Share(int(g.onDuty.OnDuty), claims) {
		j := g.berthed[i]
		for _, wasWorking := range []bool{true, false} { // a gang stays with its crane
			for _, c := range j.cranes {
				if slices.Contains(j.working, c) != wasWorking {
					continue
				}
				if c.unmanned = gangs == 0 || !c.isReady(now); !c.unmanned {
					gangs--
				}
			}
		}
	}
}

// isReady reports whether the crane is at its ship and in service.
func (c *crane) isReady(now core.Time) bool { return c.ready <= now && !c.down }
