package quay

import (
	"fmt"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// Terminal is what a policy knows, and takes its orders. An order shows in it at once, and an
// impossible one ends the run. The slices that it gives are the caller's own, to sort or to keep.
type Terminal struct {
	view    quay.View
	seed    uint64
	out     *core.Output
	wake    core.Time
	refusal error
}

// Now is the simulated time.
func (t *Terminal) Now() core.Time { return t.view.Now }

// Seed is the run's seed, for [core.Stream].
func (t *Terminal) Seed() uint64 { return t.seed }

// Expected gives the ships that are announced and not here yet, in order of announcement.
func (t *Terminal) Expected() []Ship { return t.ships(t.view.Expected) }

// Waiting gives the ships at the anchorage, in order of arrival.
func (t *Terminal) Waiting() []Ship { return t.ships(t.view.Waiting) }

// Working gives the ships that have a berth and load to be handled, in berthing order.
func (t *Terminal) Working() []Ship { return t.ships(t.view.Working) }

// Cranes counts the cranes in service.
func (t *Terminal) Cranes() int { return t.view.Cranes }

// FreeBerths names the berths that can take a ship now, in the scenario's order. A place on
// a continuous quay does not count if a broken crane keeps the others from it.
func (t *Terminal) FreeBerths(ship Ship) []string {
	var names []string
	for _, berth := range t.view.Berths {
		if berth.Takes(ship.state) {
			names = append(names, berth.Name)
		}
	}
	return names
}

// Berth sends a waiting ship to one of its FreeBerths. On a continuous quay it takes the free place
// nearest the call's preferred_m, or the start of the quay. The reason goes to the decision log.
func (t *Terminal) Berth(ship Ship, berth, reason string) {
	i := slices.IndexFunc(t.view.Berths, func(b *quay.Berth) bool { return b.Name == berth && b.Takes(ship.state) })
	switch {
	case !ship.state.Arrived || ship.state.Berth != nil:
		t.refuse("%s is not waiting for a berth", quay.Label(ship.Call))
	case i < 0:
		t.refuse("berth %q is not among the free berths of %s, which are %q", berth, quay.Label(ship.Call), t.FreeBerths(ship))
	default:
		t.view.OrderBerth(t.out, ship.state, t.view.Berths[i], reason)
	}
}

// ShareCranes divides the cranes in service among the Working ships in proportion to a weight, within
// each ship's limits. Where they do not cover every ship's least, those that berthed last get none.
// Cranes that a broken one on their rail keeps from a ship go to the ships that they can reach.
func (t *Terminal) ShareCranes(weight func(Ship) float64, reason string) {
	var claims []quay.Claim
	for _, ship := range t.Working() {
		w := weight(ship)
		if !(w >= 0) || math.IsInf(w, 0) {
			t.refuse("the weight of %s is %v; it must be a finite number, 0 or more", quay.Label(ship.Call), w)
			return
		}
		claims = append(claims, quay.Claim{Weight: w, Min: ship.state.MinCranes, Max: ship.state.MaxCranes})
	}
	t.view.OrderCranes(t.out, t.view.Share(claims), reason)
}

// SetCranes gives each of the Working ships a number of cranes.
func (t *Terminal) SetCranes(count func(Ship) int, reason string) {
	var counts []int
	for _, ship := range t.Working() {
		counts = append(counts, count(ship))
	}
	t.view.OrderCranes(t.out, counts, reason)
}

// WakeAt asks for a decision at a later time, should nothing happen before. It holds until the next decision.
func (t *Terminal) WakeAt(at core.Time) {
	if at > t.Now() {
		t.wake = min(t.wake, at)
	}
}

func (t *Terminal) ships(states []*quay.Ship) []Ship {
	ships := make([]Ship, len(states))
	for i, state := range states {
		ships[i] = Ship{Call: state.Call, state: state, view: &t.view}
	}
	return ships
}

// refuse keeps the first impossible order, since later ones may only follow from it.
func (t *Terminal) refuse(format string, args ...any) {
	if t.refusal == nil {
		t.refusal = fmt.Errorf(format, args...)
	}
}
