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
	compile(core.Setup) (manoeuvres, error)
}

// model is the anchorage and a quay of either kind.
type model struct {
	spec     core.Spec
	settings quaySettings

	// Fixed at the start.
	layout     []*pb.Berth
	manoeuvres manoeuvres

	begun  bool
	berths []*berth
	fleet  fleet
}

func newModel(name, doc string, defaults quaySettings) *model {
	return &model{settings: defaults, spec: core.Spec{
		Name:     name,
		Doc:      doc,
		Reads:    sdk.Topics(&pb.Announced{}, &pb.Arrived{}, &pb.Imposed{}, &pb.BerthOrder{}, &pb.Progress{}, &pb.Handled{}),
		Writes:   sdk.Topics(&pb.Quay{}, &pb.BerthTerms{}, &pb.BerthStatus{}, &pb.Berthed{}, &pb.Moored{}, &pb.Departed{}),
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
	m.manoeuvres, manoeuvreErr = m.settings.compile(setup)
	for _, place := range m.layout {
		m.berths = append(m.berths, &berth{Berth: place, open: true, changed: true})
	}
	m.fleet.ships = map[string]*ship{}
	return errors.Join(layoutErr, manoeuvreErr)
}

func (m *model) Step(in core.Input, out *core.Output) error {
	if !m.begun {
		m.begun = true
		sdk.Send(out, &pb.Quay{Berths: m.layout})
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
	longest := 0.0
	for _, place := range m.layout {
		if place.Continuous && call.LengthM == 0 {
			return sdk.Mistake("use", "%s has no length, which a continuous quay needs", quay.Label(call))
		}
		longest = max(longest, place.LengthM)
		if place.LengthM > 0 && call.LengthM > place.LengthM {
			continue
		}
		option, err := m.manoeuvres.option(call, place)
		if err != nil {
			return err
		}
		terms.Options = append(terms.Options, option)
	}
	if len(terms.Options) == 0 {
		return sdk.Mistake("length_m", "%s is %g m long, and there is room for at most %g m", quay.Label(call), call.LengthM, longest)
	}
	m.fleet.announce(call, terms, m.manoeuvres.spread.Factor(call), out)
	return nil
}

// impose puts a ship at the berth where it was seen, or else at the emptiest one that it fits. A
// position beyond an end of the quay becomes that end.
func (m *model) impose(now core.Time, seen *pb.Imposed, out *core.Output) error {
	s, err := m.fleet.inState(seen.Call, waiting)
	if err != nil {
		return err
	}
	fitting := slices.DeleteFunc(slices.Clone(m.berths), func(b *berth) bool { return s.option(b.Name) == nil })
	b := slices.MinFunc(fitting, func(a, b *berth) int { return len(a.ships) - len(b.ships) })
	if i := slices.IndexFunc(fitting, func(b *berth) bool { return b.Name == seen.Berth }); i >= 0 {
		b = fitting[i]
	}
	if s.position = max(0, min(seen.GetPositionM(), b.LengthM-s.LengthM)); seen.PositionM == nil {
		s.position, _ = b.room(s, 0)
	}
	m.fleet.berth(now, s, b, s.option(b.Name), out)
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
	case option == nil:
		return fmt.Errorf("%s is %g m long, and berth %q takes %g m", quay.Label(s.Call), s.LengthM, b.Name, b.LengthM)
	case !b.open:
		return fmt.Errorf("berth %q is closed to %s", b.Name, quay.Label(s.Call))
	}
	if s.position, err = b.admit(s, order.PositionM); err != nil {
		return err
	}
	m.fleet.berth(now, s, b, option, out)
	return nil
}
