package shiftslevel

import (
	"fmt"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	pb "github.com/quaytwin/quaytwin/proto"
)

// audit makes sure that no more cranes work than there are gangs.
type audit struct {
	gangs   *pb.Gangs      // nil in a run without shifts
	working map[string]int // by call
	total   int
}

// Audit implements twin.Level.
func (Level) Audit([]twin.Audit) twin.Audit { return &audit{working: map[string]int{}} }

func (*audit) Close() error { return nil }

func (a *audit) Check(_ core.Time, body any) error {
	switch body := body.(type) {
	case *pb.Gangs:
		a.gangs = body
	case *pb.Progress:
		a.total += len(body.Working) - a.working[body.Call]
		a.working[body.Call] = len(body.Working)
	case *pb.Handled:
		a.total -= a.working[body.Call]
		delete(a.working, body.Call)
	}
	return nil
}

func (a *audit) Settled(core.Time) error {
	if a.gangs != nil && a.total > int(a.gangs.OnDuty) {
		return fmt.Errorf("%d cranes work, and %d gangs are on duty; with [shifts], the crane model must follow the message Gangs", a.total, a.gangs.OnDuty)
	}
	return nil
}
