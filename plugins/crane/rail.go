package crane

import (
	"errors"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

type railSettings struct {
	gangSettings
	GapM       float64   `key:"gap_m" min:"0" doc:"the least distance between two cranes"`
	Speed      float64   `key:"speed_m_per_min" min:"0.01" doc:"how fast a crane travels; in no time by default"`
	PositionsM []float64 `key:"positions_m" min:"0" doc:"where each crane stands at the start; evenly spread by default"`
}

// mostOnARail keeps the search for which crane goes where small.
const mostOnARail = 64

// rail is single cranes on one rail along a continuous quay. They cannot pass each other.
type rail struct {
	gang
	settings railSettings
	lengthM  float64
	// underWay says of each crane whether it was travelling when it was last sampled.
	underWay []bool
	search   postSearch
}

func (r *rail) Describe() core.Spec {
	return core.Spec{
		Name: "rail", Doc: "single cranes on one rail along a continuous quay, which cannot pass each other",
		Reads:    slices.Concat(gangReads, sdk.Topics(&pb.HoldOrder{})),
		Writes:   slices.Concat(gangWrites, sdk.Topics(&pb.CraneMoved{}, &pb.HoldDone{})),
		Settings: sdk.Settings(railSettings{gangSettings: gangDefaults}),
	}
}

func (r *rail) Start(setup core.Setup) error {
	r.settings = railSettings{gangSettings: gangDefaults}
	err := r.startWith(setup, sdk.ReadSettings(setup, &r.settings))
	if err == nil {
		r.rates.byHold = true
	}
	return err
}

func (r *rail) startWith(setup core.Setup, readErr error) error {
	if err := r.start(setup, r.settings.gangSettings, readErr); err != nil {
		return err
	}
	r.rates.onRail, r.rates.gapM, r.underWay = true, r.settings.GapM, make([]bool, len(r.cranes))
	return r.settings.checkPositions()
}

func (s railSettings) checkPositions() error {
	switch {
	case s.Count > mostOnARail:
		return sdk.Mistake("count", "is %d, and a rail carries at most %d cranes", s.Count, mostOnARail)
	case s.PositionsM != nil && len(s.PositionsM) != s.Count:
		return sdk.Mistake("positions_m", "has %d positions, and count is %d", len(s.PositionsM), s.Count)
	}
	for i := 1; i < len(s.PositionsM); i++ {
		if s.PositionsM[i] < s.PositionsM[i-1]+s.GapM {
			return sdk.Mistake("positions_m", "must rise by at least gap_m from crane to crane, and crane %d does not", i+1)
		}
	}
	return nil
}

// lay puts the cranes on the quay that the berth model has described in its first step.
func (r *rail) lay(in core.Input, out *core.Output) error {
	for _, message := range in.Inbox {
		if q, ok := message.Body.(*pb.Quay); ok && len(q.Berths) == 1 && q.Berths[0].Continuous {
			r.lengthM = q.Berths[0].LengthM
		}
	}
	s, spacing := &r.settings, r.lengthM/float64(len(r.cranes))
	switch {
	case r.lengthM == 0:
		return sdk.Mistake("use", `a rail needs a continuous quay; set berth.use = "continuous"`)
	case spacing < s.GapM-quay.Tolerance:
		return sdk.Mistake("gap_m", "%d cranes with a gap of %g m cannot reach all of a quay of %g m", s.Count, s.GapM, r.lengthM)
	case s.PositionsM != nil && slices.Max(s.PositionsM) > r.lengthM:
		return sdk.Mistake("positions_m", "has a crane beyond the end of the quay, at %g m", r.lengthM)
	}
	for i, c := range r.cranes {
		if len(s.PositionsM) == i {
			s.PositionsM = append(s.PositionsM, spacing*(float64(i)+0.5))
		}
		c.trip, r.underWay[i] = quay.Trip{From: s.PositionsM[i], To: s.PositionsM[i], Departs: in.Now, Arrives: in.Now}, true
	}
	sdk.Send(out, &pb.Cranes{
		Names: names(r.cranes), MoveTime: int64(r.travelTime(spacing)), ByContainer: r.byContainer,
		Rail: &pb.Rail{PositionsM: s.PositionsM, GapM: s.GapM, MetresPerHour: 60 * s.Speed},
	})
	return nil
}

func (r *rail) Step(in core.Input, out *core.Output) error {
	if !r.begun {
		r.begun = true
		if err := r.lay(in, out); err != nil {
			return err
		}
	}
	changed := r.finishHolds(in.Now, out) || len(in.Inbox) > 0
	for _, c := range r.cranes {
		changed = c.updateBreakdowns(in.Now, out) || changed
	}
	if err := errors.Join(r.read(in.Inbox, out), r.readRailOrders(in)); err != nil {
		return err
	}
	ships := len(r.berthed)
	if r.finish(in.Now, out); changed || len(r.berthed) < ships {
		r.arrange(in.Now, out)
	}
	r.man(in.Now)
	for _, j := range r.berthed {
		j.updateProgress(in.Now, out)
	}
	for _, c := range r.cranes {
		c.sample(in.Now, out)
		r.samplePosition(c, in.Now, out)
	}
	return nil
}

func (r *rail) finishHolds(now core.Time, out *core.Output) (finished bool) {
	for _, c := range r.cranes {
		if j := c.job; c.begun && j.holds[c.hold].Done() <= now {
			sdk.Send(out, &pb.HoldDone{Call: j.call.Id, Hold: int32(c.hold), Crane: c.name})
			j.holds[c.hold], j.holdDone, finished = quay.Work{}, true, true
			c.leave(now)
		}
	}
	return finished
}

func (r *rail) travelTime(metres float64) time.Duration {
	if r.settings.Speed == 0 {
		return 0
	}
	return core.Hours(math.Abs(metres) / (60 * r.settings.Speed))
}

// send starts a crane toward a position. All cranes travel at one speed, so two that are at least
// the gap apart at both ends of their trips are also that far apart on the way.
func (r *rail) send(c *crane, to float64, now core.Time, out *core.Output) {
	if math.Abs(to-c.trip.To) <= quay.Tolerance {
		return
	}
	from := c.trip.At(now)
	c.trip, r.underWay[c.index] = quay.Trip{From: from, To: to, Departs: now, Arrives: now.Add(r.travelTime(to - from))}, true
	sdk.Send(out, &pb.CraneMoved{Crane: c.name, FromM: from, ToM: to, Arrives: int64(c.trip.Arrives)})
}

// samplePosition records both ends of each trip.
func (r *rail) samplePosition(c *crane, now core.Time, out *core.Output) {
	if !r.underWay[c.index] {
		return
	}
	arrived := c.trip.Arrives <= now
	if arrived || c.trip.Departs == now {
		out.Sample("crane", c.name, core.Float("position_m", c.trip.At(now)), core.Float("target_m", c.trip.To))
	}
	if r.underWay[c.index] = !arrived; !arrived {
		out.WakeAt(c.trip.Arrives)
	}
}
