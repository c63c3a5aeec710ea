package berth

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// berth is one place at the quay.
type berth struct {
	*pb.Berth
	ships      []*ship // more than one where it is continuous, or a berthing was imposed
	open       bool
	nextChange core.Time // when it next opens or closes
	changed    bool      // since it was last sampled
	vacated    []vacancy // the last departure, and any before it that still hold a ship up
}

// A vacancy is where a ship lay until it left.
type vacancy struct {
	quay.Stretch
	left core.Time
}

func (b *berth) noteLeft(at core.Time, position, lengthM float64) {
	b.vacated = slices.DeleteFunc(b.vacated, func(v vacancy) bool { return v.left.Add(time.Duration(b.Changeover)) < at })
	b.vacated = append(b.vacated, vacancy{quay.Stretch{From: position, To: position + lengthM}, at})
}

// lastLeft is when a ship last left the place that this one is to have.
func (b *berth) lastLeft(s *ship) core.Time {
	last := -core.Never
	for _, v := range b.vacated {
		if !b.Continuous || (s.position < v.To-quay.Tolerance && v.From < s.position+s.LengthM-quay.Tolerance) {
			last = max(last, v.left)
		}
	}
	return last
}

// alongside leaves out the ships for which the berth is only kept.
func (b *berth) alongside() []*ship {
	isInbound := func(s *ship) bool { return s.state == inbound }
	if !slices.ContainsFunc(b.ships, isInbound) {
		return b.ships
	}
	return slices.DeleteFunc(slices.Clone(b.ships), isInbound)
}

// updateOpen opens and closes the berth.
func (b *berth) updateOpen(now core.Time, out *core.Output) {
	opens := quay.OpenFrom(b.Berth, now)
	open := opens == now
	if open != b.open {
		b.open, b.changed = open, true
		sdk.Send(out, &pb.BerthStatus{Berth: b.Name, Open: open})
	}
	if b.nextChange = opens; open {
		b.nextChange = quay.ClosesAfter(b.Berth, now)
	}
	out.WakeAt(b.nextChange)
}

// room finds the free place for a ship that is nearest a position.
func (b *berth) room(s *ship, near float64) (position float64, found bool) {
	taken := make([]quay.Stretch, len(b.ships))
	for i, other := range b.ships {
		taken[i] = quay.Stretch{From: other.position, To: other.position + other.LengthM}
	}
	return quay.Room(b.LengthM, b.GapM, taken, s.LengthM, near)
}

// admit says where a ship is to lie, or why it cannot. Only a continuous berth uses the position.
func (b *berth) admit(s *ship, wanted *float64) (position float64, err error) {
	if !b.Continuous {
		if len(b.ships) > 0 {
			err = fmt.Errorf("%s cannot have berth %q, where %s lies", quay.Label(s.Call), b.Name, quay.Label(b.ships[0].Call))
		}
		return 0, err
	}
	if wanted != nil {
		position = *wanted
	}
	switch nearest, found := b.room(s, position); {
	case !found:
		return 0, fmt.Errorf("no %g m of the quay are free for %s", s.LengthM, quay.Label(s.Call))
	case wanted == nil:
		return nearest, nil
	case !(math.Abs(nearest-position) <= quay.Tolerance):
		return 0, fmt.Errorf("%s, of %g m, does not fit at %g m; the nearest free place is at %g m", quay.Label(s.Call), s.LengthM, position, nearest)
	}
	return position, nil
}

// sampleQuay records a continuous berth as a whole.
func (b *berth) sampleQuay(now core.Time, out *core.Output) {
	var used, remaining float64
	cranes, ships := 0, b.alongside()
	for _, s := range ships {
		used, remaining, cranes = used+s.LengthM, remaining+s.work.RemainingAt(now), cranes+s.cranes
	}
	out.Sample("berth", b.Name, core.Int("occupied", int64(len(ships))), core.Float("used_m", used), core.Bool("open", b.open),
		core.Float("remaining", remaining), core.Int("cranes", int64(cranes)))
}

// sample records the state of Cahyono et al., equations (7) to (12): start_ms is their z,
// remaining their y, finish_ms their x and cranes their v.
func (b *berth) sample(now core.Time, out *core.Output) {
	if !b.changed {
		return
	}
	if b.changed = false; b.Continuous {
		b.sampleQuay(now, out)
		return
	}
	ships := b.alongside()
	if len(ships) == 0 {
		out.Sample("berth", b.Name, core.Text("ship", ""), core.Int("occupied", 0), core.Bool("open", b.open),
			core.Float("remaining", 0), core.Int("cranes", 0))
		return
	}
	s := ships[len(ships)-1]
	fields := []core.Field{
		core.Text("ship", s.Id), core.Int("occupied", 1), core.Bool("open", b.open),
		core.Float("remaining", s.work.RemainingAt(now)), core.Int("cranes", int64(s.cranes)),
		core.Int("start_ms", milliseconds(s.berthed)),
	}
	if s.leaves != core.Never {
		fields = append(fields, core.Int("finish_ms", milliseconds(s.leaves)))
	}
	out.Sample("berth", b.Name, fields...)
}

func milliseconds(t core.Time) int64 { return t.In(time.UTC).UnixMilli() }
