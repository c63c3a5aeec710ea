package slurm

import (
	"slices"
	"testing"
)

func TestRanges(t *testing.T) {
	if got := Ranges([]int{1, 2, 3, 5, 7, 8}); got != "1-3,5,7-8" {
		t.Errorf("got %s", got)
	}
}

func TestOnlyOptionsThatLeaveTheArrayAloneArePassedOn(t *testing.T) {
	for _, option := range []string{"--time=30", "-pshort", "--exclusive", "--wait-all-nodes=1", "--account=a", "--comment=--array", "-c4"} {
		if err := checkOption(option); err != nil {
			t.Error(err)
		}
	}
	for _, option := range []string{"", "short", "--", "--array=1-3", "--arr=1", "-a1-3", "-Jmine", "--out=x", "--wait", "--wrap=true"} {
		if checkOption(option) == nil {
			t.Errorf("%q is passed on", option)
		}
	}
}

func TestATaskIsAliveUnlessItIsKnownToHaveEnded(t *testing.T) {
	queue, err := parseQueue("7|1|TIMEOUT|TimeLimit\n7|2|SOME_NEW_STATE|None\n7|N/A|CANCELLED|None\n9|1|PENDING|ReqNodeNotAvail, Reserved\n")
	want := []listing{{"7", 2, "SOME_NEW_STATE", "None"}, {"9", 1, "PENDING", "ReqNodeNotAvail, Reserved"}}
	if alive := slices.DeleteFunc(queue, func(l listing) bool { return !l.alive() }); err != nil || !slices.Equal(alive, want) {
		t.Errorf("got %v, %v", alive, err)
	}
	// To take this for an empty queue would start every task a second time.
	if _, err := parseQueue("JOBID PARTITION NAME\n"); err == nil {
		t.Error("output of another form passes")
	}
}
