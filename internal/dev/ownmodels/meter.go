package ownmodels

import (
	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// A meter declares the figure hours_to_leave: the sum of the hours from the run's start to each departure.
// It also declares one that it never samples.
type meter struct{ start *core.Time }

func (*meter) Describe() core.Spec {
	return core.Spec{Name: "meter", Reads: sdk.Topics(&pb.Departed{}), Figures: []core.Figure{
		{Key: "hours_to_leave", Label: "Hours <to> leave", Unit: "h", Kind: "meter", Field: "hours", Method: core.Sum},
		{Key: "never_sampled", Kind: "meter", Field: "nothing", Method: core.Sum},
	}}
}

func (*meter) Start(core.Setup) error { return nil }

func (m *meter) Step(in core.Input, out *core.Output) error {
	if m.start == nil {
		m.start = &in.Now
	}
	for range in.Inbox {
		out.Sample("meter", "port", core.Float("hours", in.Now.Sub(*m.start).Hours()))
	}
	return nil
}
