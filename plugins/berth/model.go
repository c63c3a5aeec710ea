package berth

import (
	"errors"
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// quaySettings are those of one kind of quay.
type quaySettings interface {
	layout() ([]*pb.Berth, error)
	compile(core.Setup, []*pb.Berth) (manoeuvres, error)
}

// model is the anchorage and a quay of either kind.
type model struct {
	spec     core.Spec
	settings quaySettings

	layout []*pb.Berth // fixed at the start

	begun  bool
	berths []*berth
	fleet  fleet
}

func newModel(name, doc string, defaults quaySettings) *model {
	return &model{settings: defaults, spec: core.Spec{
		Name: name,
		Doc:  doc,
		Reads: sdk.Topics(&pb.Announced{}, &pb.Arrived{}, &pb.Imposed{}, &pb.Vacated{}, &pb.BerthOrder{}, &pb.Progress{}, &pb.Handled{},
			&pb.Access{}, &pb.PassageGranted{}),
		Writes: sdk.Topics(&pb.Quay{}, &pb.BerthTerms{}, &pb.BerthStatus{}, &pb.Berthed{}, &pb.Moored{}, &pb.Departed{},
			&pb.Ready{}, &pb.Docked{}, &pb.Held{}, &pb.PassageRequest{}),
		Settings: sdk.Settings(defaults),
	}}
}

func (m *model) Describe() core.Spec { return m.spec }

func (m *model) Start(setup core.Setup) error {
	layoutErr := sdk.ReadSettings(setup, m.settings)
	if layoutErr == nil {
		m.layout, layoutErr = m.settings.layout()
	}
	var manoeuvreErr error
	m.fleet.manoeuvres, manoeuvreErr = m.settings.compile(setup, m.layout)
	for _, place := range m.layout {
		m.berths = append(m.berths, &berth{Berth: place, open: true, changed: true})
	}
	m.fleet.ships = map[string]*ship{}
	return errors.Join(layoutErr, manoeuvreErr)
}

func (m *model) Step(in core.Input, out *core.Output) error {
	if !m.begun {
		m.begun, m.fleet.began = true, in.Now
		sdk.Send(out, &pb.Quay{Berths: m.layout, SendsReady: m.fleet.manoeuvres.sendsReady})
	}
	for _, b := range m.berths {
		b.updateOpen(in.Now, out)
	}
	var failures []error
	for _, message := range in.Inbox {
		failures = append(failures, m.receive(in.Now, message, out))
	}
	if err := errors.Join(failures...); err != nil {
		return err
	}
	m.fleet.advance(in.Now, out)
	for _, b := range m.berths {
		b.sample(in.Now, out)
		// A berth that will open is a reason to go on only while some ship waits.
		out.Busy = out.Busy || (m.fleet.waiting > 0 && !b.open && b.nextChange != core.Never)
	}
	return nil
}

func (m *model) receive(now core.Time, message core.Message, out *core.Output) error {
	switch body := message.Body.(type) {
	case *pb.Announced:
		return m.announce(body.GetCall(), out)
	case *pb.Imposed:
		return m.impose(now, body, out)
	case *pb.Access:
		m.fleet.needsLeave = true
		return nil
	case *pb.Vacated:
		if i := slices.IndexFunc(m.berths, func(b *berth) bool { return b.Name == body.Berth || b.Continuous }); i >= 0 {
			m.berths[i].noteLeft(core.Time(body.At), body.PositionM, body.LengthM)
		}
		return nil
	case *pb.BerthOrder:
		if err := m.obey(now, body, out); err != nil {
			return fmt.Errorf("refused an order from %s: %w", message.From, err)
		}
		return nil
	default:
		return m.fleet.receive(now, message, out)
	}
}

func (m *model) announce(call *pb.Call, out *core.Output) error {
	terms := &pb.BerthTerms{Call: call.Id}
	longest, barred := 0.0, []*pb.BerthOption(nil)
	for _, place := range m.layout {
		if place.Continuous && call.LengthM == 0 {
			return sdk.Mistake("use", "%s has no length, which a continuous quay needs", quay.Label(call))
		}
		longest = max(longest, place.LengthM)
		if place.LengthM > 0 && call.LengthM > place.LengthM {
			continue
		}
		switch option, allowed, err := m.fleet.manoeuvres.option(call, place); {
		case err != nil:
			return err
		case allowed:
			terms.Options = append(terms.Options, option)
		default:
			barred = append(barred, option)
		}
	}
	switch unpinned, err := m.pinBerth(call, terms); {
	case err != nil:
		return err
	case len(terms.Options) > 0:
		return m.fleet.announce(call, terms, append(barred, unpinned...), out)
	case len(barred) > 0:
		return sdk.Mistake(m.fleet.manoeuvres.choice.keyFor(call), "leaves %s no berth that it fits", quay.Label(call))
	}
	return sdk.Mistake("length_m", "%s is %g m long, and there is room for at most %g m", quay.Label(call), call.LengthM, longest)
}

// impose puts a ship at the berth where it was seen, or else at the emptiest one that it fits. A
// position beyond an end of the quay becomes that end.
func (m *model) impose(now core.Time, seen *pb.Imposed, out *core.Output) error {
	s, err := m.fleet.inState(seen.Call, waiting)
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(s.barred, func(option *pb.BerthOption) bool { return option.Berth == seen.Berth }); i >= 0 {
		s.options = append(slices.Clip(s.options), s.barred[i])
		sdk.Send(out, &pb.BerthTerms{Call: s.Id, Options: s.options})
	}
	if s.prepared, s.window = -core.Never, -core.Never; slices.Contains(m.fleet.unready, s) {
		m.fleet.releaseReady(now, out)
	}
	fitting := slices.DeleteFunc(slices.Clone(m.berths), func(b *berth) bool { return s.option(b.Name) == nil })
	b := slices.MinFunc(fitting, func(a, b *berth) int { return len(a.ships) - len(b.ships) })
	if i := slices.IndexFunc(fitting, func(b *berth) bool { return b.Name == seen.Berth }); i >= 0 {
		b = fitting[i]
	}
	if s.position = max(0, min(seen.GetPositionM(), b.LengthM-s.LengthM)); seen.PositionM == nil {
		near := 0.0
		if at, pinned := quay.PinnedPosition(s.Call); pinned {
			near = at
		}
		s.position, _ = b.room(s, near)
	}
	m.fleet.take(s, b, false, now, out)
	return nil
}

func (m *model) obey(now core.Time, order *pb.BerthOrder, out *core.Output) error {
	s, err := m.fleet.inState(order.Call, waiting)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(m.berths, func(b *berth) bool { return b.Name == order.Berth })
	if i < 0 {
		return fmt.Errorf("there is no berth %q for %s", order.Berth, quay.Label(s.Call))
	}
	b, option := m.berths[i], s.option(order.Berth)
	switch {
	case option == nil && (b.LengthM == 0 || s.LengthM <= b.LengthM):
		return fmt.Errorf("%s may not use berth %q", quay.Label(s.Call), b.Name)
	case option == nil:
		return fmt.Errorf("%s is %g m long, and berth %q takes %g m", quay.Label(s.Call), s.LengthM, b.Name, b.LengthM)
	case !b.open:
		return fmt.Errorf("berth %q is closed to %s", b.Name, quay.Label(s.Call))
	}
	wanted, err := s.orderedPosition(b, order.PositionM)
	if err != nil {
		return err
	}
	if s.position, err = b.admit(s, wanted); err != nil {
		return err
	}
	s.staysUntil = quay.Since(order.LeaveNotBefore, -core.Never)
	m.fleet.order(now, s, b, out)
	return nil
}
