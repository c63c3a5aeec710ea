package policy

import (
	"errors"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	"github.com/quaytwin/quaytwin/sdk"
)

// greedy is the dispatching of van Boetzelaer et al., section V-A: one container at a time, for the
// quay crane that is ready first.
type greedy struct{ view transport.View }

func (*greedy) Describe() core.Spec {
	return transportSpec("greedy", "the quay crane that is ready first gets the vehicle that is just in time", struct{}{})
}

func (*greedy) Start(setup core.Setup) error { return sdk.ReadSettings(setup, &struct{}{}) }

func (p *greedy) Step(in core.Input, out *core.Output) error {
	v := &p.view
	if err := v.Update(in); err != nil || v.Recall(out) {
		return err
	}
	v.TakeOver()
	for crane := v.NextCrane(); crane >= 0; crane = v.NextCrane() {
		job := v.Queues[crane][0]
		vehicle := v.Ahead().GreedyVehicle(&v.Layout, job, v.Now)
		switch {
		case vehicle >= 0 || job.Vehicle >= 0:
			v.Carry(job, vehicle)
		case slices.ContainsFunc(v.Ahead().Vehicles, func(vehicle transport.Vehicle) bool { return vehicle.HeldUp }):
			v.Postpone(crane)
		default: // only after another policy's orders
			return errors.New("every vehicle has been sent for a container that must wait for this one")
		}
	}
	v.Send(out, "the last vehicle that is in time, or else the first to come")
	return nil
}
