package transport

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A Job is a container to be carried between a quay crane and a stack crane. It may not be changed.
// Jobs come from a [Terminal], stay up to date, and can be compared and used as keys.
type Job struct {
	*pb.Job
	state *transport.Job
	view  *transport.View
}

// Pickup is the place where a vehicle gets the container.
func (j Job) Pickup() int { return j.view.PlaceOf(j.Job, false) }

// Dropoff is the place where the vehicle leaves it.
func (j Job) Dropoff() int { return j.view.PlaceOf(j.Job, true) }

// Announced is when its quay crane asked for it.
func (j Job) Announced() core.Time { return j.state.Announced }

// Prepared is when the crane at its pickup would be ready for a vehicle, if it were ordered next.
func (j Job) Prepared() core.Time {
	return j.view.Ahead().Prepared(&j.view.Layout, j.state, j.Pickup(), j.view.Now)
}
