package validate

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
)

// A turn is a recorded change in a ship's state. The states are those of the twin's ships.
type turn struct {
	at    time.Time
	call  *calllog.Call
	state string
}

// turnsOf gives a call's turns in order. Times of work count only where they lie within the stay.
func turnsOf(c *calllog.Call) []turn {
	turns := []turn{{c.Arrival, c, "waiting"}, {c.Berthed, c, "alongside"}, {c.Departed, c, "departed"}}
	if !c.Berthed.IsZero() && slices.IsSortedFunc([]time.Time{c.Berthed, c.WorkStarted, c.WorkEnded, c.Departed}, time.Time.Compare) {
		turns = slices.Replace(turns, 1, 2,
			turn{c.Berthed, c, "mooring"}, turn{c.WorkStarted, c, "alongside"}, turn{c.WorkEnded, c, "unmooring"})
	}
	return slices.DeleteFunc(turns, func(t turn) bool { return t.at.IsZero() })
}

// playField gives an observer the trajectories of ships, berths and the queue as the log has them.
func playField(calls []calllog.Call, observer core.Observer) error {
	var turns []turn
	for i := range calls {
		turns = append(turns, turnsOf(&calls[i])...)
	}
	slices.SortStableFunc(turns, func(a, b turn) int { return a.at.Compare(b.at) })
	port := fieldPort{state: map[*calllog.Call]string{}, atBerth: map[string][]*calllog.Call{}}
	for i, t := range turns {
		var out core.Output
		port.take(t, &out)
		if err := observer.Stepped(core.At(t.at), &out); err != nil {
			return err
		}
		if i+1 < len(turns) && turns[i+1].at.Equal(t.at) {
			continue
		}
		if err := port.settle(core.At(t.at), observer); err != nil {
			return err
		}
	}
	return nil
}

// fieldPort is the terminal as recorded. It counts a ship only in a phase whose end is on record.
type fieldPort struct {
	state              map[*calllog.Call]string
	atBerth            map[string][]*calllog.Call
	waiting, alongside int64
	changed            []string // berths, in this instant
}

func (p *fieldPort) take(t turn, out *core.Output) {
	c, before, berth := t.call, p.state[t.call], t.call.Berth
	p.state[c] = t.state
	switch {
	case t.state == "waiting":
		if berth = ""; !c.Berthed.IsZero() {
			p.waiting++
		}
	case c.Berthed.IsZero():
	case before == "waiting":
		if p.waiting--; !c.Departed.IsZero() {
			p.alongside++
			p.atBerth[berth], p.changed = append(p.atBerth[berth], c), append(p.changed, berth)
		}
	case t.state == "departed":
		p.alongside--
		p.atBerth[berth] = slices.DeleteFunc(p.atBerth[berth], func(other *calllog.Call) bool { return other == c })
		p.changed = append(p.changed, berth)
	}
	fields := []core.Field{core.Text("state", t.state), core.Text("name", c.Name), core.Text("berth", berth), core.Float("load", c.Load)}
	if c.Position != nil && t.state != "waiting" {
		fields = append(fields, core.Float("position_m", *c.Position), core.Float("length_m", c.Length))
	}
	out.Sample("ship", c.ID, fields...)
}

func (p *fieldPort) settle(now core.Time, observer core.Observer) error {
	var out core.Output
	out.Sample("queue", "anchorage", core.Int("waiting", p.waiting), core.Int("alongside", p.alongside))
	for _, berth := range p.changed {
		switch ships := p.atBerth[berth]; {
		case berth == "":
		case len(ships) == 0:
			out.Sample("berth", berth, core.Text("ship", ""), core.Int("occupied", 0))
		default:
			last := ships[len(ships)-1]
			out.Sample("berth", berth, core.Text("ship", last.ID), core.Int("occupied", 1),
				core.Int("start_ms", last.Berthed.UnixMilli()), core.Int("finish_ms", last.Departed.UnixMilli()))
		}
	}
	p.changed = p.changed[:0]
	if err := observer.Stepped(now, &out); err != nil {
		return err
	}
	return observer.Settled(now)
}
