package accesslevel

import (
	"errors"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

func TestViolations(t *testing.T) {
	in, out, sails := &pb.PassageRequest{Call: "b"}, &pb.PassageRequest{Call: "b", Outbound: true}, &pb.PassageGranted{Call: "b"}
	lowWater := &pb.AccessTerms{Call: "b", NoExit: []*pb.Period{{Start: 5, End: 20}}}
	// Ship a comes in from time 0 to 10, and its pilot is back at 15.
	for _, c := range []struct {
		at     core.Time
		bodies []any
		want   string
	}{
		{15, []any{&pb.Docked{Call: "a"}, lowWater, in, sails}, ""},
		{20, []any{lowWater, out, sails, &pb.Departed{Call: "b"}}, ""},
		{15, []any{&pb.Imposed{Call: "b"}, &pb.Berthed{Call: "b"}}, ""},
		{15, []any{lowWater, out, sails}, "without the water or the light"},
		{15, []any{&pb.AccessStatus{Closed: true}, in, sails}, "while the port is closed"},
		{14, []any{in, sails}, "pilots are taken"},
		{9, []any{out, sails}, "meet in a one-way channel"},
		{1, []any{in, sails}, "within the headway"},
		{15, []any{sails}, "has not asked for"},
		{15, []any{&pb.Berthed{Call: "b"}}, "berths without a passage"},
		{9, []any{&pb.Docked{Call: "a"}}, "before it has made its passage"},
		{15, []any{out, &pb.Departed{Call: "b"}}, "leaves at another time"},
	} {
		a := Level{}.Audit(nil)
		err := errors.Join(a.Check(0, &pb.Access{Pilots: 1, PilotReturn: 5, OneWay: true, Headway: 2}),
			a.Check(0, &pb.PassageRequest{Call: "a", Lasts: 10}), a.Check(0, &pb.PassageGranted{Call: "a"}))
		for _, body := range c.bodies {
			err = errors.Join(err, a.Check(c.at, body))
		}
		if (err == nil) != (c.want == "") || (err != nil && !strings.Contains(err.Error(), c.want)) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
