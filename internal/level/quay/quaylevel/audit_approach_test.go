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

func TestViolationsOfTheApproach(t *testing.T) {
	const hour = int64(time.Hour)
	// After these, ship a has just left berth n, and ship b waits and is not ready.
	before := []any{
		&pb.Quay{SendsReady: true, Berths: []*pb.Berth{{Name: "n", Changeover: 2 * hour}, {Name: "s"}, {Name: "far"}, {Name: "barred"}}},
		&pb.Cranes{Names: []string{"1"}},
		&pb.Announced{Call: &pb.Call{Id: "a"}}, &pb.Announced{Call: &pb.Call{Id: "b"}},
		&pb.BerthTerms{Call: "b", Options: []*pb.BerthOption{{Berth: "n"}, {Berth: "s"}, {Berth: "far", Passage: hour}}},
		&pb.Arrived{Call: "a"}, &pb.Arrived{Call: "b"}, &pb.Ready{Call: "a"},
		&pb.Berthed{Call: "a", Berth: "n"}, &pb.Moored{Call: "a"}, &pb.Handled{Call: "a"}, &pb.Departed{Call: "a"},
	}
	ready, docked, moored := &pb.Ready{Call: "b"}, &pb.Docked{Call: "b"}, &pb.Moored{Call: "b"}
	inbound := func(berth string) *pb.Berthed { return &pb.Berthed{Call: "b", Berth: berth, Inbound: true} }
	for want, bodies := range map[string][]any{
		"":                             {inbound("s"), ready, docked, moored},
		"before it is ready":           {inbound("s"), docked},
		"which it may not use":         {ready, &pb.Berthed{Call: "b", Berth: "barred"}},
		"its passage takes 1h":         {ready, inbound("far"), docked},
		"1h0m0s before the changeover": {ready, inbound("n"), docked},
		"before it has reached":        {ready, inbound("s"), moored},
		"is not inbound":               {ready, docked},
	} {
		a := twin.NewAuditor(Level{})
		if err := play(a, 0, before); err != nil {
			t.Fatal(err)
		}
		err := play(a, core.Time(hour), bodies)
		if (err == nil) != (want == "") || (err != nil && (!errors.Is(err, twin.ErrViolation) || !strings.Contains(err.Error(), want))) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
