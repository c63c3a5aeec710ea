package access

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/calendar"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// soundingPeriod is how often the water level is recorded.
const soundingPeriod = time.Hour

// channel lets ships sail in the order in which they ask, except that one which must wait for the
// tide or the light holds up no other.
type channel struct {
	// Fixed at the start. Tide and daylight may be nil.
	settings accessSettings
	zone     *time.Location
	tide     *tide
	daylight *daylight
	weather  calendar.Closures

	begun, closed bool
	ships         map[string]*ship
	// renewed is when the low waters, by level, and the nights were worked out.
	renewed  core.Time
	lowWater map[float64]calendar.Periods
	nights   calendar.Periods

	requests []*request
	underWay []passage
	pilots   []core.Time // when each is free
	nextOff  core.Time   // when the headway lets the next ship go
	sounded  core.Time
	sampled  state
}

type request struct {
	*ship
	way     direction
	takes   time.Duration
	asked   core.Time
	heldFor string
}

type passage struct {
	way  direction
	ends core.Time
}

// state is what is recorded of the channel.
type state struct {
	held     [2]int
	underWay int
	closed   bool
}

func (c *channel) Step(in core.Input, out *core.Output) error {
	now, first := in.Now, !c.begun
	if s := &c.settings; first {
		c.begun, c.nextOff, c.sounded = true, now, -core.Never
		sdk.Send(out, &pb.Access{Pilots: int32(s.Pilots), PilotReturn: int64(s.PilotReturn), OneWay: s.OneWay, Headway: int64(s.Headway)})
		out.Sample("passage", "channel", core.Float("entry_held_h", 0), core.Float("exit_held_h", 0))
	}
	var failures []error
	for _, message := range in.Inbox {
		if departed, is := message.Body.(*pb.Departed); is { // before the renewal, since policies have forgotten it
			delete(c.ships, departed.Call)
		}
	}
	if first || now >= c.renewed.Add(renewal) {
		c.renewTerms(now, out)
	}
	for _, message := range in.Inbox {
		failures = append(failures, c.receive(now, message.Body, out))
	}
	closed, changes := c.weather.At(now)
	if closed != c.closed {
		c.closed = closed
		sdk.Send(out, &pb.AccessStatus{Closed: closed})
	}
	out.WakeAt(min(changes, c.renewed.Add(renewal)))
	failures = append(failures, c.letSail(now, out))
	c.sample(now, first, out)
	return errors.Join(failures...)
}

func (c *channel) receive(now core.Time, body any, out *core.Output) error {
	switch body := body.(type) {
	case *pb.Announced:
		return c.announce(body.GetCall())
	case *pb.BerthTerms:
		if s := c.ships[body.Call]; s != nil {
			for _, option := range body.Options {
				s.lasts = max(s.lasts, time.Duration(option.Passage))
			}
			c.sendTerms(s, out)
			return c.checkCanSail(s)
		}
	case *pb.PassageRequest:
		r := &request{ship: c.ships[body.Call], takes: time.Duration(body.Lasts), asked: now}
		if r.ship == nil {
			return fmt.Errorf("was asked for a passage of the unknown call %q", body.Call)
		}
		if body.Outbound {
			r.way = outward
		}
		c.requests = append(c.requests, r)
	}
	return nil
}

// letSail grants the requests that nothing stands in the way of, and says what holds each of the others.
func (c *channel) letSail(now core.Time, out *core.Output) (err error) {
	// queued is what holds the first ship that could otherwise go. Those behind it keep their turn, or
	// a stream of ships one way would keep it waiting for ever.
	queued := ""
	c.requests = slices.DeleteFunc(c.requests, func(r *request) bool {
		cause, until := c.barred(r, now)
		if cause == "" && queued == "" {
			queued, until = c.busy(r, now)
		}
		if cause = cmp.Or(cause, queued); cause != r.heldFor {
			r.heldFor = cause
			sdk.Send(out, &pb.Held{Call: r.Id, Cause: cause})
		}
		if cause == "" {
			err = errors.Join(err, c.grant(r, now, out))
		}
		out.WakeAt(until)
		return cause == ""
	})
	return err
}

// barred says what keeps a ship in, whatever the others do, and when that may next change.
func (c *channel) barred(r *request, now core.Time) (cause string, changes core.Time) {
	shallow, tideChanges := r.shallow[r.way].At(now)
	dark, lightChanges := r.dark.At(now)
	switch {
	case c.closed:
		cause = "weather"
	case dark:
		cause = "daylight"
	case shallow:
		cause = "tide"
	}
	return cause, min(tideChanges, lightChanges)
}

// busy says what other ships have taken that this one needs, and when it must be looked at again.
func (c *channel) busy(r *request, now core.Time) (cause string, until core.Time) {
	_, changes := c.barred(r, now)
	if len(c.pilots) > 0 && slices.Min(c.pilots) > now {
		return "pilot", min(changes, slices.Min(c.pilots))
	}
	free := c.nextOff
	for _, other := range c.underWay {
		if c.settings.OneWay && other.way != r.way {
			free = max(free, other.ends)
		}
	}
	if free > now {
		return "channel", min(changes, free)
	}
	return "", core.Never
}

func (c *channel) grant(r *request, now core.Time, out *core.Output) error {
	ends := now.Add(r.takes)
	if t := c.tide; t != nil && r.needsLevel[r.way] > t.lowest && (!t.covers(now) || !t.covers(ends)) {
		const layout = "2006-01-02 15:04"
		return sdk.Mistake("tide_file", "runs from %s to %s, and %s needs the tide at %s; add those levels", t.readings[0].At.In(c.zone).Format(layout),
			t.readings[len(t.readings)-1].At.In(c.zone).Format(layout), quay.Label(r.Call), now.In(c.zone).Format(layout))
	}
	if len(c.pilots) > 0 {
		c.pilots[slices.Index(c.pilots, slices.Min(c.pilots))] = ends.Add(c.settings.PilotReturn)
	}
	c.underWay, c.nextOff = append(c.underWay, passage{r.way, ends}), now.Add(c.settings.Headway)
	sdk.Send(out, &pb.PassageGranted{Call: r.Id})
	out.Sample("passage", "channel", core.Float([]string{"entry_held_h", "exit_held_h"}[r.way], now.Sub(r.asked).Hours()))
	return nil
}

func (c *channel) sample(now core.Time, first bool, out *core.Output) {
	c.underWay = slices.DeleteFunc(c.underWay, func(p passage) bool { return p.ends <= now })
	for _, p := range c.underWay {
		out.WakeAt(p.ends)
	}
	s := state{underWay: len(c.underWay), closed: c.closed}
	for _, r := range c.requests {
		s.held[r.way]++
	}
	if first || s != c.sampled {
		c.sampled = s
		out.Sample("access", "channel", core.Int("held_at_anchor", int64(s.held[inward])), core.Int("held_at_berth", int64(s.held[outward])),
			core.Int("under_way", int64(s.underWay)), core.Bool("closed", s.closed))
	}
	if c.tide == nil {
		return
	}
	if now >= c.sounded.Add(soundingPeriod) {
		if c.sounded = now - now%core.Time(soundingPeriod); c.tide.covers(now) {
			out.Sample("water", "channel", core.Float("depth_m", math.Round(1000*(c.tide.DepthM+c.tide.level(now)))/1000))
		}
	}
	out.WakeAt(c.sounded.Add(soundingPeriod))
}
