package quay

import (
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// A Crane is a quay crane as it was when it was asked for.
type Crane struct {
	Name string
	Down bool
	// Ship is the one that it works on or is on its way to, or Ship{} for none.
	Ship Ship
	// On a rail it stands at PositionM, and can get to anywhere from FromM to ToM if the free cranes give
	// way. Those that are down or have a hold do not. Without a rail, the reach is infinite.
	PositionM, FromM, ToM float64
}

// Cranes counts the cranes in service.
func (t *Terminal) Cranes() int { return t.view.Cranes }

// CraneStates gives every crane, in service or not. On a rail they come in their order on it.
func (t *Terminal) CraneStates() []Crane {
	cranes := make([]Crane, len(t.view.CraneNames))
	for i, name := range t.view.CraneNames {
		crane := Crane{Name: name, Down: t.view.Down[name], FromM: math.Inf(-1), ToM: math.Inf(1)}
		if at := slices.IndexFunc(t.view.Working, func(s *quay.Ship) bool { return slices.Contains(s.CraneNames, name) }); at >= 0 {
			crane.Ship = t.ship(t.view.Working[at])
		}
		if rail := t.view.Rail; rail != nil {
			within := rail.Range(i, t.view.Berths[0].LengthM)
			crane.PositionM, crane.FromM, crane.ToM = rail.Positions[i], within.From, within.To
			if ship := rail.Holding[i].Ship; ship != nil {
				crane.Ship = t.ship(ship)
			}
		}
		cranes[i] = crane
	}
	return cranes
}

// MoveTime is what a crane needs to change ships; on a rail, what it typically needs.
func (t *Terminal) MoveTime() time.Duration { return t.view.MoveTime }

// WorkChanged reports whether the Working ships, the cranes in service, or the holds that a broken crane
// leaves in reach have changed since the cranes were last shared, set or assigned.
func (t *Terminal) WorkChanged() bool { return t.view.Reshare }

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

// AssignCranes gives each of the Working ships the very cranes named. They must be on a rail.
func (t *Terminal) AssignCranes(names func(Ship) []string, reason string) {
	if t.view.Rail == nil {
		t.refuse("only cranes on a rail can be assigned by name; use SetCranes")
		return
	}
	var all [][]string
	for _, ship := range t.Working() {
		all = append(all, names(ship))
	}
	t.view.OrderNamedCranes(t.out, all, reason)
}
