package gatelevel

import (
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

type sent struct {
	at   core.Time
	body any
}

// story has two trucks at one lane each way. The second overtakes the first inside.
type story struct {
	messages     []sent
	second       *pb.TruckInside
	left1, left2 *pb.TruckLeft
}

func newStory() *story {
	s := &story{
		second: &pb.TruckInside{Visit: 2, Brings: 8},
		left1:  &pb.TruckLeft{Visit: 1, Arrived: 10, CheckedIn: 10, Served: 41, CheckedOut: 45},
		left2:  &pb.TruckLeft{Visit: 2, Arrived: 11, CheckedIn: 15, Served: 40, CheckedOut: 40},
	}
	s.messages = []sent{
		{1, &pb.YardPlan{}}, {1, &pb.GatePlan{LanesIn: 1, LanesOut: 1}},
		{1, &pb.TruckWanted{Container: 7, Pickup: true, Time: 10, Exact: true}}, {1, &pb.TruckWanted{Container: 8, Time: 5}},
		{15, &pb.TruckInside{Visit: 1, Takes: 7}}, {20, s.second},
		{40, &pb.TruckServed{Visit: 2}}, {41, &pb.TruckServed{Visit: 1}}, {45, s.left2}, {50, s.left1},
	}
	return s
}

func (s *story) audit() error {
	a := Level{}.Audit(nil)
	for _, m := range s.messages {
		if err := a.Check(m.at, m.body); err != nil {
			return err
		}
	}
	return a.Close()
}

func TestTheAuditCatchesEachFault(t *testing.T) {
	if err := newStory().audit(); err != nil {
		t.Fatal(err)
	}
	add := func(body any) func(*story) { return func(s *story) { s.messages = append(s.messages, sent{60, body}) } }
	for want, spoil := range map[string]func(*story){
		"both at lane 0 in":    func(s *story) { s.left2.CheckedIn = 14 },
		"both at lane 0 out":   func(s *story) { s.left1.CheckedOut = 44 },
		"the lanes are 0 to 0": func(s *story) { s.left2.LaneIn = 1 },
		"out of order":         func(s *story) { s.left2.Arrived = 16 },
		"its exact time":       func(s *story) { s.left1.Arrived = 9 },
		"before the yard has":  func(s *story) { s.messages = slices.Delete(s.messages, 6, 7) },
		"by barge or train":    func(s *story) { s.left2.OffRoad = true },
		"neither brings":       func(s *story) { s.second.Brings = 0 },
		"inside already":       func(s *story) { s.second.Visit = 1 },
		"take container 8":     func(s *story) { s.second.Takes = 8 },
		"never left":           func(s *story) { s.messages = s.messages[:9] },
		"a second truck":       func(s *story) { s.messages[3] = s.messages[2] },
		"one has come":         add(&pb.TruckInside{Visit: 3, Takes: 7}),
		"no truck came":        add(&pb.TruckWanted{Container: 9, Time: 70, Exact: true}),
		"is not inside":        add(&pb.TruckLeft{Visit: 1}),
		"not waiting":          add(&pb.TruckServed{Visit: 1}),
		"which waits for none": add(&pb.PickupBooked{Container: 7, Time: 70}),
	} {
		s := newStory()
		spoil(s)
		if err := s.audit(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
