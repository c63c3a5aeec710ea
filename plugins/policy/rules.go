package policy

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

type ruleSettings struct {
	Order   string        `key:"order" type:"formula" doc:"the ship with the lowest value berths first; ties go to the earliest arrival"`
	Allow   string        `key:"allow" doc:"whether this ship may take this free berth now"`
	Cranes  string        `key:"cranes" type:"formula" doc:"cranes are shared in proportion to this"`
	Recheck time.Duration `key:"recheck" doc:"how often allow is asked again, where it depends on the time"`
}

// defaultRules decide as fcfs-dbqa does.
var defaultRules = ruleSettings{Order: "-ship.waited_h", Allow: "true", Cranes: "ship.load", Recheck: 15 * time.Minute}

// preset is the rules policy with another order by default.
func preset(name, doc, order string) *ruleSet {
	p := &ruleSet{name: name, doc: doc, defaults: defaultRules}
	p.defaults.Order = order
	return p
}

// ruleSet decides by the user's expressions.
type ruleSet struct {
	name, doc string
	defaults  ruleSettings

	// Fixed at the start.
	settings      ruleSettings
	order, cranes *rules.Program[shipEnv, float64]
	allow         *rules.Program[berthEnv, bool]
	zone          *time.Location

	view    quay.View
	refused map[string]bool // the waiting ships whose refusal is in the decision log
	queue   *ruleQueue      // nil where every decision needs a scan
}

func (p *ruleSet) Describe() core.Spec { return quaySpec(p.name, p.doc, p.defaults) }

func (p *ruleSet) Start(setup core.Setup) error {
	p.settings, p.zone, p.refused = p.defaults, sdk.Zone(setup), map[string]bool{}
	readErr := sdk.ReadSettings(setup, &p.settings)
	var orderErr, allowErr, cranesErr, recheckErr error
	p.order, orderErr = rules.Setting[shipEnv, float64]("order", p.settings.Order, sdk.Common(setup))
	p.allow, allowErr = rules.Setting[berthEnv, bool]("allow", p.settings.Allow, sdk.Common(setup))
	p.cranes, cranesErr = rules.Setting[shipEnv, float64]("cranes", p.settings.Cranes, sdk.Common(setup))
	if readErr == nil && p.settings.Recheck < time.Minute {
		recheckErr = sdk.Mistake("recheck", "must be at least 1m")
	}
	p.queue = newRuleQueue(p, sdk.Common(setup))
	return errors.Join(readErr, orderErr, allowErr, cranesErr, recheckErr)
}

func (p *ruleSet) Step(in core.Input, out *core.Output) error {
	if err := p.view.Update(in); err != nil {
		return err
	}
	for berthed := true; berthed && p.mayBerth(); {
		var err error
		if berthed, err = p.berthNext(out); err != nil {
			return err
		}
	}
	if p.mayBerth() && p.allow.Uses(passingTime...) {
		out.WakeAt(in.Now.Add(p.settings.Recheck))
	}
	if out.WakeAt(p.view.NextLapse()); !p.view.Reshare {
		return nil
	}
	return p.shareCranes(out)
}

func (p *ruleSet) mayBerth() bool {
	return len(p.view.Waiting) > 0 && slices.ContainsFunc(p.view.Berths, (*quay.Berth).Free)
}

// candidate is a waiting ship, the first free berth that it is allowed, and its value of order.
type candidate struct {
	ship  *quay.Ship
	berth *quay.Berth
	order float64
}

func (c candidate) before(other candidate) bool {
	return c.order < other.order || c.order == other.order && c.ship.Turn < other.ship.Turn
}

// berthNext berths the ship that comes first in order among those that are allowed a berth.
func (p *ruleSet) berthNext(out *core.Output) (berthed bool, err error) {
	first, count, err := p.choose(out)
	if err != nil || count == 0 {
		return false, err
	}
	delete(p.refused, first.ship.Id)
	p.view.OrderBerth(out, first.ship, first.berth, fmt.Sprintf("lowest order (%.6g) of %d that may berth; waited %s",
		first.order+0, count, hours(p.view.Now.Sub(first.ship.Arrival))))
	return true, nil
}

func (p *ruleSet) choose(out *core.Output) (first candidate, count int, err error) {
	if p.queue != nil && p.view.Reach() == nil && !p.view.HasPins() {
		if first, count, err = p.queue.first(out); err == nil {
			return first, count, nil
		}
		// The queue also asks about berths that are not free. Only a scan shows whether the failure matters.
		p.queue = nil
	}
	return p.scan(out)
}

// scan counts the ships that are allowed a berth, and finds the first in order.
func (p *ruleSet) scan(out *core.Output) (first candidate, count int, err error) {
	env := berthEnv{shipEnv: terminalEnv(&p.view, p.zone)}
	for _, ship := range p.view.Waiting {
		env.Ship = shipInPort(ship, p.view.Now, p.zone)
		c, err := p.consider(ship, &env, out)
		if err != nil {
			return first, 0, err
		}
		if c.berth == nil {
			continue
		}
		if count++; count == 1 || c.before(first) {
			first = c
		}
	}
	return first, count, nil
}

// consider evaluates the rules for a ship. The candidate has no berth if it is allowed none.
func (p *ruleSet) consider(ship *quay.Ship, env *berthEnv, out *core.Output) (c candidate, err error) {
	c.ship = ship
	if c.berth, err = p.allowedBerth(ship, env, out); c.berth == nil {
		return c, err
	}
	if c.order, err = p.order.Run(&env.shipEnv); err != nil {
		return c, p.failed("order", ship, err)
	}
	return c, nil
}

func (p *ruleSet) allowedBerth(ship *quay.Ship, env *berthEnv, out *core.Output) (*quay.Berth, error) {
	refused := false
	for _, berth := range p.view.FreeBerths(ship) {
		env.Berth = rules.BerthOf(berth.Berth)
		allowed, err := p.allow.Run(env)
		if err != nil {
			return nil, p.failed("allow", ship, err)
		}
		if allowed {
			return berth, nil
		}
		refused = true
	}
	if refused && !p.refused[ship.Id] {
		p.refused[ship.Id] = true
		sdk.Send(out, &pb.Remark{Call: ship.Id, Reason: "kept waiting: allow (" + p.settings.Allow + ") is false at every free berth"})
	}
	return nil, nil
}

func (p *ruleSet) shareCranes(out *core.Output) error {
	env := terminalEnv(&p.view, p.zone)
	claims := make([]quay.Claim, len(p.view.Working))
	for i, ship := range p.view.Working {
		env.Ship = shipInPort(ship, p.view.Now, p.zone)
		weight, err := p.cranes.Run(&env)
		if err == nil && (weight < 0 || weight > math.MaxFloat32) {
			err = fmt.Errorf("the result is %g, and a share must be finite and not negative", weight)
		}
		if err != nil {
			return p.failed("cranes", ship, err)
		}
		claims[i] = quay.Claim{Weight: weight, Min: ship.MinCranes, Max: ship.MaxCranes}
	}
	p.view.OrderCranes(out, p.view.Share(claims), "in proportion to "+p.settings.Cranes)
	return nil
}

func (p *ruleSet) failed(key string, ship *quay.Ship, err error) error {
	return sdk.Mistake(key, "fails for %s at %s: %v", quay.Label(ship.Call), p.view.Now.In(p.zone).Format(time.RFC3339), err)
}
