package policy

import (
	"errors"
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/sdk"
)

type rollingSettings struct {
	Every           time.Duration `key:"every" doc:"the time between re-plans, and the length of a period of the crane plan"`
	PositionHorizon time.Duration `key:"position_horizon" doc:"how far ahead positions are planned"`
	CraneHorizon    time.Duration `key:"crane_horizon" doc:"how far ahead cranes are planned"`
	LateFactor      float64       `key:"late_factor" min:"0" max:"1e6" doc:"how many further hours each hour past a ship's due time counts"`
	Effort          int           `key:"effort" min:"1" max:"1e9" doc:"the most changes that each search of a re-plan tries"`
}

var rollingDefaults = rollingSettings{
	Every: time.Hour, PositionHorizon: 48 * time.Hour, CraneHorizon: 16 * time.Hour, LateFactor: 1, Effort: 200,
}

// These bound the time that a re-plan takes.
const (
	mostPeriods   = 200
	mostUnberthed = 24
)

func (s rollingSettings) periods() int { return int((s.CraneHorizon-1)/s.Every) + 1 }

func (s rollingSettings) check() error {
	switch {
	case s.Every < time.Minute:
		return sdk.Mistake("every", "must be at least 1m")
	case s.CraneHorizon <= 0 || s.CraneHorizon > s.PositionHorizon:
		return sdk.Mistake("crane_horizon", "must be above 0, and no longer than position_horizon, which is %s", hours(s.PositionHorizon))
	case s.periods() > mostPeriods:
		return sdk.Mistake("crane_horizon", "is %d periods of every, and at most %d are planned; shorten it or lengthen every", s.periods(), mostPeriods)
	}
	return nil
}

// rolling is the operational allocation of Karsemakers (2008), section 4.2. It plans time windows,
// then positions, then cranes, carries out what the plan has for now, and soon plans again.
type rolling struct {
	settings rollingSettings
	name     string
	predictive

	// replans counts all, and timed those that the clock called for.
	replans, timed int64
	last           cranePlan
	// waitsFor is the cause last given for each ship's wait.
	waitsFor map[*quay.Ship]string
}

func (*rolling) Describe() core.Spec {
	return quaySpec("rolling", "re-plans positions and rail cranes every hour, near a weekly plan (Karsemakers)", rollingDefaults)
}

func (p *rolling) Start(setup core.Setup) error {
	p.start(setup)
	p.settings, p.name, p.waitsFor = rollingDefaults, setup.Name, map[*quay.Ship]string{}
	if err := sdk.ReadSettings(setup, &p.settings); err != nil {
		return err
	}
	return p.settings.check()
}

func (p *rolling) Step(in core.Input, out *core.Output) error {
	if err := errors.Join(p.Update(in), p.checkTerminal()); err != nil {
		return err
	}
	if p.Rail == nil || len(p.Berths) == 0 {
		return nil
	}
	if timed := p.Now >= p.review; p.BerthOnTime(out) || timed || p.News {
		p.replan(out, timed)
		p.review = p.nextReview()
	}
	out.WakeAt(min(p.review, p.NextLapse()))
	return nil
}

func (p *rolling) checkTerminal() error {
	if len(p.Berths) > 0 && !p.Berths[0].Continuous || p.Cranes > 0 && p.Rail == nil {
		return sdk.Mistake("use", `rolling needs a continuous quay and cranes on a rail; set berth.use = "continuous" and crane.use = "rail", or use balanced`)
	}
	return nil
}

// nextReview keeps to whole multiples of every, for as long as any ship is known.
func (p *rolling) nextReview() core.Time {
	if len(p.Expected)+len(p.Waiting)+len(p.Working) == 0 {
		return core.Never
	}
	every := p.settings.Every
	past := (time.Duration(p.Now)%every + every) % every
	return p.Now.Add(every - past)
}

func (p *rolling) replan(out *core.Output, timed bool) {
	stays := p.planStays()
	if len(stays) == 0 {
		return
	}
	if p.replans++; timed {
		p.timed++
	}
	out.Sample("policy", p.name, core.Int("replans", p.replans), core.Int("timed_replans", p.timed))
	for _, s := range stays {
		if ship := s.ship; ship.Arrived && ship.Berth == nil {
			p.berthOrRemark(out, s, stays)
		}
	}
	p.orderCranes(out, stays)
}

// berthOrRemark carries out a waiting ship's part of the plan.
func (p *rolling) berthOrRemark(out *core.Output, s stay, stays []stay) {
	berth := p.Berths[0]
	// Room takes out any rounding by which the plan would put the ship too close to another.
	position, fits := berth.Room(s.ship, s.position)
	if s.from > 0 || !fits || !berth.Open {
		p.remarkOnWait(out, s, stays, fits)
		return
	}
	delete(p.waitsFor, s.ship)
	p.OrderBerthAt(out, s.ship, berth, position, p.because("%s; planned to leave in %.1f h", whyThere(s.ship, position), s.to))
}

// because numbers a reason with its re-plan.
func (p *rolling) because(format string, args ...any) string {
	return fmt.Sprintf("re-plan %d: ", p.replans) + fmt.Sprintf(format, args...)
}
