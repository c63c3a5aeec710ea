// Package transport is what the models and policies of the transport level have in common: the
// layout, the max-plus arithmetic of a schedule, and a policy's view of the work in hand.
package transport

import (
	"fmt"
	"hash/fnv"
	"math"
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Cycle is what a crane takes over a container: van Boetzelaer et al.'s τc1, τΔ and τc2.
type Cycle struct {
	Prepare  time.Duration `key:"prepare" doc:"what a crane needs before it can meet the vehicle"`
	Transfer time.Duration `key:"transfer" doc:"the transfer between crane and vehicle"`
	Finish   time.Duration `key:"finish" doc:"what a crane needs after the vehicle has gone"`
}

// CycleOf reads a cycle from a message.
func CycleOf(c *pb.Cycle) Cycle {
	return Cycle{time.Duration(c.GetPrepare()), time.Duration(c.GetTransfer()), time.Duration(c.GetFinish())}
}

// Message is the cycle as it is sent.
func (c Cycle) Message() *pb.Cycle {
	return &pb.Cycle{Prepare: int64(c.Prepare), Transfer: int64(c.Transfer), Finish: int64(c.Finish)}
}

// Check refuses a cycle in which time would stand still.
func (c Cycle) Check() error {
	if c.Transfer <= 0 {
		return sdk.Mistake("transfer", "must be longer than 0")
	}
	return nil
}

// A Layout is the terminal's places: the quay cranes, then the stack cranes.
type Layout struct {
	QuayCranes, Places int
	Quay, Stack        Cycle
	// Capacity is how many containers a vehicle carries.
	Capacity int
	// Drives holds the time from place i to place j at i*Places + j.
	Drives []int64
	// Uneven says that the quay cranes have cycles from a distribution, twin lifts or stops, or that the
	// stack cranes are a yard's.
	Uneven bool
}

// Travel is the time to drive between two places.
func (l *Layout) Travel(from, to int) time.Duration { return time.Duration(l.Drives[from*l.Places+to]) }

// CycleAt is the cycle of the crane at a place.
func (l *Layout) CycleAt(place int) *Cycle {
	if place < l.QuayCranes {
		return &l.Quay
	}
	return &l.Stack
}

// CycleFor is the cycle of the crane at a place for one job, which may have its own at the quay.
func (l *Layout) CycleFor(job *pb.Job, place int) Cycle {
	switch {
	case place >= l.QuayCranes:
		return l.Stack
	case job.Cycle == nil:
		return l.Quay
	}
	return Cycle{time.Duration(job.Cycle.Prepare), time.Duration(job.Cycle.Transfer), time.Duration(job.Cycle.Finish)}
}

// PlaceOf is where a job's container is picked up or dropped off.
func (l *Layout) PlaceOf(job *pb.Job, dropoff bool) int {
	if job.Loading == dropoff {
		return int(job.Crane)
	}
	return l.QuayCranes + int(job.Stack)
}

// PlaceName is Q1, Q2, … and then S1, S2, …
func (l *Layout) PlaceName(place int) string {
	if place < l.QuayCranes {
		return fmt.Sprint("Q", place+1)
	}
	return fmt.Sprint("S", place-l.QuayCranes+1)
}

// Noise makes some of each container's times longer or shorter than planned, by a log-normal factor
// with a median of 1. A container meets the same factor under every policy.
type Noise struct {
	sigma float64
	key   uint64
}

// NewNoise has no effect in a typical run.
func NewNoise(setup core.Setup, purpose string, sigma float64) Noise {
	if sdk.Common(setup).Typical {
		sigma = 0
	}
	return Noise{sigma, core.Stream(setup.Seed, purpose).Uint64()}
}

// Draw gives a number between 0 and 1 for a container and a use.
func (l Noise) Draw(job *pb.Job, use uint64) float64 {
	ship := fnv.New64a()
	ship.Write([]byte(job.Ship))
	return Share(Mix(l.key+ship.Sum64(), uint64(job.Number)<<3+use))
}

// Mix gives the nth random number of a key, as SplitMix64 does. A core.Stream for each of millions of
// containers would cost more than moving it.
func Mix(key, n uint64) uint64 {
	x := key + n*0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Share turns a random number into one that is above 0 and below 1.
func Share(random uint64) float64 { return (float64(random>>12) + 0.5) / (1 << 52) }

// Takes is how long something that is planned to take a time takes for this container. Uses, from
// 0 to 7, are independent of each other.
func (l Noise) Takes(planned time.Duration, job *pb.Job, use uint64) time.Duration {
	if l.sigma == 0 || planned == 0 {
		return planned
	}
	return l.scale(planned, job, use)
}

// scale is apart from Takes so that a run without noise makes no call.
func (l Noise) scale(planned time.Duration, job *pb.Job, use uint64) time.Duration {
	return time.Duration(float64(planned) * math.Exp(l.sigma*math.Sqrt2*math.Erfinv(2*l.Draw(job, use)-1)))
}
