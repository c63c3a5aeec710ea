package yard_test

import (
	"context"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	pb "github.com/quaytwin/quaytwin/proto"
)

// alone is a yard with no ships, behind a gate that takes no time. Its cranes travel a bay a second.
const alone = `start = 2025-03-01T00:00:00Z
gate = { use = "lanes", check_in_min = 0, check_out_min = 0, pair_share = 0 }
policy.yard.use = "lowest"
[yard]
use = "blocks"
containers_file = "boxes.csv"
speed_m_per_s = 6.5
`

// port has ships, with half of each load to be loaded. The settings of the yard follow it.
const port = `calls.file = "calls.csv"
berth.count = 2
crane = { use = "cycles", count = 2 }
truck = { use = "terminal", vehicles = 8 }
gate = { use = "lanes", profile = "flat" }
policy.yard.use = "lowest"
[yard]
use = "blocks"
`

// A move is a YardMove, with its container as last described.
type move struct {
	*pb.YardMove
	of *pb.Container
	at core.Time
}

func (m move) String() string {
	return fmt.Sprintf("%s %s %v", m.of.Name, m.Kind.String()[len("YARD_MOVE_KIND_"):], m.at.Sub(core.At(twintest.Day)))
}

// A run is what came of a scenario. Every audit has watched it.
type run struct {
	*twin.Outcome
	containers map[int64]*pb.Container
	moves      []move
	loads      []*pb.Job
	rolls      []*pb.Rolled
	counts     []*pb.YardCount
	end        core.Time
}

func (r *run) Settled(now core.Time) error { r.end = now; return nil }

func (r *run) Stepped(now core.Time, out *core.Output) error {
	for _, message := range out.Messages {
		switch body := message.Body.(type) {
		case *pb.SlotWanted:
			r.containers[body.Container.Id] = body.Container
		case *pb.YardMove:
			if body.Details != nil {
				r.containers[body.Container] = body.Details
			}
			r.moves = append(r.moves, move{body, r.containers[body.Container], now})
		case *pb.Job:
			if body.Loading {
				r.loads = append(r.loads, body)
			}
		case *pb.Rolled:
			r.rolls = append(r.rolls, body)
		case *pb.YardCount:
			r.counts = append(r.counts, body)
		}
	}
	return nil
}

func try(t *testing.T, settings, calls, boxes string) (*run, error) {
	t.Helper()
	s, err := twin.Load(t.Context(), twintest.OpenWith(t, settings, map[string]string{"calls.csv": calls, "boxes.csv": boxes}))
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute) // so that a hang names its scenario
	defer cancel()
	r := &run{containers: map[int64]*pb.Container{}}
	r.Outcome, err = twin.Simulate(ctx, s, twin.InProcess, twin.Watchers{Trajectories: r})
	return r, err
}

func simulate(t *testing.T, settings, calls, boxes string) *run {
	t.Helper()
	r, err := try(t, settings, calls, boxes)
	if err != nil || r.KPIs == nil {
		t.Fatalf("error %v, or a ship was not served, in\n%s\n%s", err, settings, calls)
	}
	return r
}

// ships writes a call log of n ships of one load, so many hours apart.
func ships(n int, everyH float64, load int) string {
	log := "id,arrival,load\n"
	for i := range n {
		log += fmt.Sprintf("S%d,%s,%d\n", i+1, twintest.At(float64(i)*everyH), load)
	}
	return log
}

// stay is the ships' mean, in hours.
func (r *run) stay() (hours float64) {
	for _, call := range r.Calls {
		hours += call.Departed.Sub(call.Arrival).Hours() / float64(len(r.Calls))
	}
	return hours
}

// figure does not let a misspelt key pass for 0. A run with no pickups or no trucks lacks their figures.
func (r *run) figure(key string) float64 {
	value, has := r.KPIs[key]
	if !has && key != "rehandles_per_pickup" && key != "truck_turn_min_max" {
		panic("the run has no " + key)
	}
	return value
}

func (r *run) count(kind pb.YardMoveKind) (n int) {
	for _, m := range r.moves {
		if m.Kind == kind {
			n++
		}
	}
	return n
}

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %g, want %g within %g%%", what, got, want, 100*share)
	}
}

const (
	start    = pb.YardMoveKind_YARD_MOVE_KIND_START
	fromShip = pb.YardMoveKind_YARD_MOVE_KIND_FROM_SHIP
	fromLand = pb.YardMoveKind_YARD_MOVE_KIND_FROM_LAND
	toShip   = pb.YardMoveKind_YARD_MOVE_KIND_TO_SHIP
	toLand   = pb.YardMoveKind_YARD_MOVE_KIND_TO_LAND
)
