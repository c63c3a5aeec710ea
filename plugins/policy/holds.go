package policy

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/holdplan"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

type holdsSettings struct {
	holdplan.Settings
	Horizon int           `key:"horizon" min:"1" max:"48" doc:"how many ships without a berth are planned"`
	Effort  int           `key:"effort" min:"1" max:"1e9" doc:"the rounds of search for each plan"`
	Repair  time.Duration `key:"repair" doc:"how much longer a crane that is down is expected to stay so"`
}

var holdsDefaults = holdsSettings{Settings: holdplan.Defaults, Horizon: 8, Effort: 2000, Repair: 4 * time.Hour}

// holds drives the twin hold by hold, from the planner of Idris and Zainuddin.
//
// It follows the order of its plan and not the clock: a ship or a crane goes as soon as all that
// the plan has in its way is done. So the first thing in a plan can always go, and where nothing
// disturbs it, all keep their planned times or better them.
type holds struct {
	settings holdsSettings
	common   *pb.Common
	seed     uint64

	view     quay.View
	terminal *holdplan.Problem
	checked  map[*quay.Ship]bool
	plan     *holdsPlan
}

func (*holds) Describe() core.Spec {
	return quaySpec("holds", "plans berthing and each hold's crane together, on a continuous quay with a rail", holdsDefaults)
}

func (p *holds) Start(setup core.Setup) error {
	p.settings, p.common, p.seed = holdsDefaults, sdk.Common(setup), setup.Seed
	return sdk.ReadSettings(setup, &p.settings)
}

func (p *holds) Step(in core.Input, out *core.Output) error {
	if err := p.view.Update(in); err != nil {
		return err
	}
	if err := p.check(); err != nil {
		return err
	}
	p.view.BerthOnTime(out)
	if p.recallBlocked(out); !p.hasDecisions() {
		return nil
	}
	ships := p.horizon()
	if cause := p.plan.outdated(&p.view, ships); cause != "" {
		p.plan = p.replan(ships)
		sdk.Send(out, &pb.Remark{Reason: fmt.Sprintf("a new plan, because %s; ships in it: %d", cause, len(ships))})
	}
	p.plan.berthShips(&p.view, out)
	p.plan.startHolds(&p.view, out)
	out.WakeAt(min(p.plan.nextReview(&p.view), p.view.NextLapse()))
	return nil
}

// check looks at the terminal and at each ship, once.
func (p *holds) check() (err error) {
	v := &p.view
	if p.terminal == nil {
		terminal, err := p.settings.Terminal(v, p.common)
		if err != nil {
			return err
		}
		p.terminal, p.checked = terminal, map[*quay.Ship]bool{}
	}
	for _, ship := range slices.Concat(v.Working, v.Waiting, v.Expected) {
		if p.checked[ship] {
			continue
		}
		fault := p.settings.Check(p.terminal, ship, v.Berths[0])
		if fault == nil {
			fault = p.checkPin(ship)
		}
		p.checked[ship], err = true, errors.Join(err, fault)
	}
	for ship := range p.checked {
		if ship.Handled {
			delete(p.checked, ship)
		}
	}
	return err
}

// recallBlocked frees the cranes whose way to their hold a broken one has blocked.
func (p *holds) recallBlocked(out *core.Output) {
	rail := p.view.Rail
	for q, h := range rail.Holding {
		if h.Ship == nil || h.Started {
			continue
		}
		post, _ := keptPost(rail, q)
		for other, down := range rail.Down {
			if blocker, _ := keptPost(rail, other); down && p.terminal.Clash(post, blocker) {
				p.view.RecallCrane(out, q, "crane "+rail.Names[other]+" has broken down in its way")
				break
			}
		}
	}
}

// hasDecisions reports whether a ship waits for a berth, or a hold for a crane. Until then, no plan is needed.
func (p *holds) hasDecisions() bool {
	for _, ship := range p.view.Working {
		for hold := range ship.HoldsLeft {
			if needsCrane(&p.view, ship, hold) {
				return true
			}
		}
	}
	return len(p.view.Waiting) > 0
}

func needsCrane(v *quay.View, ship *quay.Ship, hold int) bool {
	return ship.HoldsLeft[hold] > 0 && !slices.ContainsFunc(v.Rail.Holding, func(h quay.Holding) bool { return h.Ship == ship && h.Hold == hold })
}
