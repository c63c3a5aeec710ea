package holdplan

import (
	"testing"
	"time"
)

// twoShips has room for one ship at a time. Without pins the short stay goes first, for 1 + 10 hours.
func twoShips() *Problem {
	return &Problem{QuayM: 3, SectionM: 1, Period: time.Hour, Cranes: []Crane{{}}, Ships: []Ship{
		{ID: "long", LengthM: 2, MaxCranes: 1, Holds: []Hold{{9}}},
		{ID: "short", LengthM: 2, MaxCranes: 1, Holds: []Hold{{1}}},
	}}
}

func TestPinsAreKeptAtTheirCost(t *testing.T) {
	// The short ship follows the long one that is pinned to hour 0, and precedes the one pinned to hour 2.
	for berthing, want := range map[int]float64{0: 9 + 10, 2: 11 + 1} {
		p := twoShips()
		p.Ships[0].PinnedM, p.Ships[0].PinnedBerthing = new(0.5), &berthing
		plan, _, proven := Search{Effort: 200, Thorough: true}.Run(t.Context(), p)
		if got := scoreOf(t, p, plan); got != want || !proven || plan[0].PositionM != 0.5 || plan[0].Berths != berthing {
			t.Errorf("got %v, proven %v, with %+v; want %v", got, proven, plan, want)
		}
	}
}

func TestPinsThatConflictAreNamed(t *testing.T) {
	p := twoShips()
	p.Ships[0].PinnedBerthing, p.Ships[1].PinnedBerthing = new(0), new(4)
	plan, _, _ := Search{Effort: 200, Thorough: true}.Run(t.Context(), p)
	if len(p.CheckPins()) != 1 || p.MissedPins(plan) == nil || p.Violations(plan) == nil {
		t.Errorf("%v; %v; %q", p.CheckPins(), p.MissedPins(plan), p.Violations(plan))
	}
	p = twoShips()
	if p.Ships[0].PinnedM = new(1.5); len(p.CheckPins()) != 1 {
		t.Errorf("a pin beyond the quay gives %v", p.CheckPins())
	}
}
