package shiftslevel

import (
	"errors"
	"testing"

	pb "github.com/quaytwin/quaytwin/proto"
)

func TestNoMoreCranesWorkThanThereAreGangs(t *testing.T) {
	a := Level{}.Audit(nil)
	for i, step := range []struct {
		body    any
		tooMany bool
	}{
		{&pb.Progress{Call: "a", Working: []string{"1", "2"}}, false},
		{&pb.Gangs{OnDuty: 2}, false},
		{&pb.Progress{Call: "b", Working: []string{"3"}}, true},
		{&pb.Progress{Call: "a", Working: []string{"1"}}, false},
		{&pb.Gangs{OnDuty: 1}, true},
		{&pb.Handled{Call: "a"}, false},
		{&pb.Gangs{Wind: true}, true},
	} {
		if err := errors.Join(a.Check(0, step.body), a.Settled(0)); (err != nil) != step.tooMany {
			t.Errorf("step %d: got %v", i, err)
		}
	}
}
