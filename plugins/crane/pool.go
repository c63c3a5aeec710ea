package crane

import (
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

type poolSettings struct {
	gangSettings
	MoveTime time.Duration `key:"move_time" doc:"the time that a crane needs to change ships"`
}

// pool is a set of like cranes, any of which can work any ship.
type pool struct {
	gang
	moveTime time.Duration
}

func (p *pool) Describe() core.Spec {
	return core.Spec{
		Name: "pool", Doc: "like cranes, any of which can work any ship",
		Reads: gangReads, Writes: gangWrites, Settings: sdk.Settings(poolSettings{gangSettings: gangDefaults}),
	}
}

func (p *pool) Start(setup core.Setup) error {
	s := poolSettings{gangSettings: gangDefaults}
	err := sdk.ReadSettings(setup, &s)
	if err = p.start(setup, s.gangSettings, err); err == nil && p.rates.rate.Uses("crane") {
		err = sdk.Mistake("rate_per_hour", `reads crane, but a pool's cranes are alike; their number is cranes, and use = "rail" has single ones`)
	}
	p.moveTime = s.MoveTime
	return err
}

func (p *pool) Step(in core.Input, out *core.Output) error {
	if !p.begun {
		p.begun = true
		sdk.Send(out, &pb.Cranes{Names: names(p.cranes), MoveTime: int64(p.moveTime)})
	}
	for _, c := range p.cranes {
		c.updateBreakdowns(in.Now, out)
	}
	if err := p.read(in.Inbox, out); err != nil {
		return err
	}
	p.finish(in.Now, out)
	p.assign(in.Now)
	p.man(in.Now)
	for _, j := range p.berthed {
		j.updateProgress(in.Now, out)
	}
	for _, c := range p.cranes {
		c.sample(in.Now, out)
	}
	return nil
}

// assign brings each ship to the count last ordered for it. An order stands, so a free crane
// takes the place of one that breaks down, and a repaired one goes back, without a new order.
func (p *pool) assign(now core.Time) {
	for _, j := range p.berthed {
		j.reduceCranesTo(j.ordered, now)
	}
	p.fill(now, p.moveTime)
}

// fill gives free cranes to the ships that have fewer than ordered. Those that need not move are
// placed first, so that no other ship takes them.
func (g *gang) fill(now core.Time, moveTime time.Duration) {
	for _, mayMove := range []bool{false, true} {
		for _, j := range g.berthed {
			for _, c := range g.cranes {
				if !j.lacksCranes() {
					break
				}
				if c.job == nil && !c.down && (mayMove || !c.mustMoveTo(j)) {
					c.join(j, now, moveTime)
				}
			}
		}
	}
}

// lacksCranes counts only those in service. One that is down with a container still takes up room at the ship.
func (j *job) lacksCranes() bool {
	return count(j.cranes, func(c *crane) bool { return !c.down }) < j.ordered && len(j.cranes) < int(j.terms.MaxCranes)
}
