package policy

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/sdk"
	"github.com/quaytwin/quaytwin/sdk/yard"
)

type stackingSettings struct {
	AllowZone  string `key:"allow_zone" doc:"whether a container that is coming may go to this zone"`
	ChooseZone string `key:"choose_zone" type:"formula" doc:"of the zones with an allowed pile, the lowest gets it; ties go to the first"`
	Allow      string `key:"allow" doc:"whether a container may go on this pile"`
	Choose     string `key:"choose" type:"formula" doc:"of the zone's allowed piles, the lowest gets it; ties go to the one with the fewest containers, then to the first"`
}

// defaultStacking decides as lowest does.
var defaultStacking = stackingSettings{
	AllowZone: "true", ChooseZone: "zone.lowest * 1e6 + zone.work", Allow: "true", Choose: "container.in_way ? pile.bays_away : 0",
}

// stackingRules stacks by the user's expressions. It is a policy of the SDK that compiles them as it starts.
type stackingRules struct {
	core.Component
	settings   stackingSettings
	allowZone  *rules.Program[zoneEnv, bool]
	chooseZone *rules.Program[zoneEnv, float64]
	allow      *rules.Program[pileEnv, bool]
	choose     *rules.Program[pileEnv, float64]
	timeZone   *time.Location
	// readsContainers says that the expressions need what is on a pile, which takes time to look up.
	readsContainers bool

	env   pileEnv
	zones []choice
}

func newStackingRules() core.Component {
	p := &stackingRules{settings: defaultStacking}
	p.Component = yard.Policy("rules", "your own expressions say which zone a container goes to, and which pile", &p.settings, p.decide)
	return p
}

func (p *stackingRules) Start(setup core.Setup) error {
	readErr := p.Component.Start(setup)
	s, common := p.settings, sdk.Common(setup)
	var errs [4]error
	p.allowZone, errs[0] = rules.Setting[zoneEnv, bool]("allow_zone", s.AllowZone, common)
	p.chooseZone, errs[1] = rules.Setting[zoneEnv, float64]("choose_zone", s.ChooseZone, common)
	p.allow, errs[2] = rules.Setting[pileEnv, bool]("allow", s.Allow, common)
	p.choose, errs[3] = rules.Setting[pileEnv, float64]("choose", s.Choose, common)
	if err := errors.Join(readErr, errors.Join(errs[:]...)); err != nil {
		return err
	}
	p.timeZone, p.readsContainers = sdk.Zone(setup), p.allow.Uses("top", "first_due_h") || p.choose.Uses("top", "first_due_h")
	return nil
}

// Watch lets the policy be a fallback, as any of the SDK can.
func (p *stackingRules) Watch(in core.Input, orders []core.Message) error {
	return p.Component.(interface {
		Watch(core.Input, []core.Message) error
	}).Watch(in, orders)
}

func (p *stackingRules) decide(y *yard.Yard, request yard.Request) (int, error) {
	p.env.Now, p.env.Container = y.Now().In(p.timeZone), ruleContainerOf(request.Container, y.Now())
	if _, p.env.Container.InWay = request.InWayOf(); p.env.Container.InWay {
		from := y.Pile(request.Pile())
		return p.pileIn(y, request, from.Zone, from.Bay)
	}
	if err := p.rankZones(y, request); err != nil {
		return yard.NoPile, err
	}
	for _, zone := range p.zones {
		if pile, err := p.pileIn(y, request, zone.number, y.Zone(zone.number).CraneBay); pile != yard.NoPile || err != nil {
			return pile, err
		}
	}
	return yard.NoPile, nil
}

func (p *stackingRules) rankZones(y *yard.Yard, request yard.Request) error {
	env := &p.env.zoneEnv
	p.zones = p.zones[:0]
	for zone := range y.Zones() {
		if y.CountCandidates(request, zone) == 0 {
			continue
		}
		env.Zone = ruleZoneOf(y, request, zone)
		allowed, err := p.allowZone.Run(env)
		if err != nil {
			return sdk.Mistake("allow_zone", "fails for %s: %v", env, err)
		}
		if !allowed {
			continue
		}
		value, err := p.chooseZone.Run(env)
		if err != nil {
			return sdk.Mistake("choose_zone", "fails for %s: %v", env, err)
		}
		p.zones = append(p.zones, choice{zone, value})
	}
	slices.SortStableFunc(p.zones, func(a, b choice) int { return cmp.Compare(a.cost, b.cost) })
	return nil
}

func (p *stackingRules) pileIn(y *yard.Yard, request yard.Request, zone, craneBay int) (int, error) {
	env, best := &p.env, noChoice
	env.Zone = ruleZoneOf(y, request, zone)
	for number := range y.Candidates(request, zone) {
		pile := y.Pile(number)
		env.Pile = rulePile{Bay: pile.Bay + 1, Row: pile.Row + 1, Height: pile.Taken, BaysAway: max(pile.Bay-craneBay, craneBay-pile.Bay)}
		if p.readsContainers {
			env.Pile.describeContainers(y, number)
		}
		allowed, err := p.allow.Run(env)
		if err != nil {
			return yard.NoPile, sdk.Mistake("allow", "fails for %s: %v", env, err)
		}
		if !allowed {
			continue
		}
		value, err := p.choose.Run(env)
		if err != nil {
			return yard.NoPile, sdk.Mistake("choose", "fails for %s: %v", env, err)
		}
		if best.number == yard.NoPile || value < best.cost {
			best = choice{number, value}
		}
	}
	return best.number, nil
}
