package quaylevel

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	pb "github.com/quaytwin/quaytwin/proto"
)

// After these, ship a is worked by crane 1 at 10 an hour, and ship b waits.
var opening = []any{
	&pb.Quay{Berths: []*pb.Berth{{Name: "n"}, {Name: "s"}, {Name: "short", LengthM: 100}, {Name: "shut", Closed: []*pb.Period{{End: 1e18}}}}},
	&pb.Cranes{Names: []string{"1", "2", "3"}},
	&pb.Announced{Call: &pb.Call{Id: "a", Load: 100}},
	&pb.Announced{Call: &pb.Call{Id: "b", Load: 50, LengthM: 200, MaxCranes: 1}},
	&pb.Announced{Call: &pb.Call{Id: "c"}},
	&pb.Arrived{Call: "a"}, &pb.Arrived{Call: "b"},
	&pb.Berthed{Call: "a", Berth: "n"}, &pb.Moored{Call: "a"},
	&pb.Progress{Call: "a", Remaining: 100, PerHour: 10, Working: []string{"1"}},
}

func play(a *twin.Auditor, now core.Time, bodies []any) error {
	var out core.Output
	for _, body := range bodies {
		out.Messages = append(out.Messages, core.Message{From: "model", Body: body})
	}
	return errors.Join(a.Stepped(now, &out), a.Settled(now))
}

func TestViolations(t *testing.T) {
	berthB, moorB := &pb.Berthed{Call: "b", Berth: "s"}, &pb.Moored{Call: "b"}
	workB := func(cranes ...string) *pb.Progress {
		return &pb.Progress{Call: "b", Remaining: 50, PerHour: 10, Working: cranes}
	}
	for want, bodies := range map[string][]any{
		"":                             {berthB, moorB, workB("1"), &pb.Progress{Call: "a", Remaining: 90}},
		`both at berth "n"`:            {&pb.Berthed{Call: "b", Berth: "n"}},
		"is 200 m long":                {&pb.Berthed{Call: "b", Berth: "short"}},
		"which is closed":              {&pb.Berthed{Call: "b", Berth: "shut"}},
		`berth "x", which does not`:    {&pb.Berthed{Call: "b", Berth: "x"}},
		"is only announced":            {&pb.Berthed{Call: "c", Berth: "s"}},
		"neither expected nor in port": {&pb.Arrived{Call: "ghost"}},
		"before it is moored":          {berthB, workB("2")},
		`crane "1" is used twice`:      {berthB, moorB, workB("1")},
		`crane "9", which does not`:    {berthB, moorB, workB("9")},
		"has 2 cranes, and 1 fit":      {berthB, moorB, workB("2", "3")},
		"an hour by 0 cranes":          {berthB, moorB, workB()},
		"which is down":                {&pb.CraneStatus{Crane: "1", Down: true}},
		"its cranes have left 90":      {&pb.Handled{Call: "a"}},
		"would have to be done":        {&pb.Departed{Call: "a"}},
	} {
		a := twin.NewAuditor(Level{})
		if err := play(a, 0, opening); err != nil {
			t.Fatal(err)
		}
		err := play(a, core.Time(time.Hour), bodies)
		if (err == nil) != (want == "") || (err != nil && (!errors.Is(err, twin.ErrViolation) || !strings.Contains(err.Error(), want))) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
