package transport

import (
	"slices"

	"github.com/quaytwin/quaytwin/core"
)

// ties is what a View needs to share tied vehicles among the quay cranes.
type ties struct {
	// wanted says that the terminal ties its vehicles, and hold that there are enough of them to do so now.
	wanted, hold bool
	lastHandover []core.Time // by quay crane
	// Storage for tie: the numbers of the cranes at work, and by number how many vehicles each has.
	atWork, shares []int
}

// isAtWork holds for a quay crane with jobs in hand, unless it is broken or has no gang. One that has just
// handed over its only job may be about to announce the next.
func (v *View) isAtWork(crane int) bool {
	return (v.announced[crane] > 0 || v.ties.lastHandover[crane] == v.Now) && v.down.BrokeAt(crane) == core.Never && v.down.Stops[crane] != NoGang
}

// tie shares the vehicles in service evenly among the quay cranes at work, and moves as few as it can. A
// vehicle that changes cranes keeps the orders that it has. While there are fewer vehicles than cranes,
// none is tied, or some crane would have none.
func (v *View) tie() {
	t, vehicles := &v.ties, v.seen.Vehicles
	t.atWork, t.shares = t.atWork[:0], append(t.shares[:0], make([]int, v.QuayCranes+1)...)
	for crane := range v.QuayCranes {
		if v.isAtWork(crane) {
			t.atWork = append(t.atWork, crane+1)
		}
	}
	if len(t.atWork) == 0 {
		return
	}
	inService := 0
	for i := range vehicles {
		if !v.down.VehicleDown(i) {
			inService++
		}
	}
	t.hold = inService >= len(t.atWork)
	for i := range vehicles {
		if !t.hold || v.down.VehicleDown(i) || !slices.Contains(t.atWork, vehicles[i].TiedTo) {
			v.setTie(i, 0)
		}
		t.shares[vehicles[i].TiedTo]++
	}
	if t.hold {
		v.evenOut()
	}
}

// evenOut gives the crane with the fewest vehicles one that has no crane, or else one from the crane with the most.
func (v *View) evenOut() {
	shares := v.ties.shares
	byShare := func(a, b int) int { return shares[a] - shares[b] }
	for {
		fewest, most := slices.MinFunc(v.ties.atWork, byShare), slices.MaxFunc(v.ties.atWork, byShare)
		vehicle := v.firstTiedTo(0)
		if vehicle < 0 && shares[most]-shares[fewest] > 1 {
			vehicle = v.firstTiedTo(most)
		}
		if vehicle < 0 {
			return
		}
		shares[v.seen.Vehicles[vehicle].TiedTo]--
		shares[fewest]++
		v.setTie(vehicle, fewest)
	}
}

// firstTiedTo gives -1 where no vehicle in service has that tie.
func (v *View) firstTiedTo(number int) int {
	for i := range v.seen.Vehicles {
		if v.seen.Vehicles[i].TiedTo == number && !v.down.VehicleDown(i) {
			return i
		}
	}
	return -1
}

func (v *View) setTie(vehicle, number int) {
	if tiedTo := &v.seen.Vehicles[vehicle].TiedTo; *tiedTo != number {
		*tiedTo, v.stale, v.Disrupted = number, true, true
	}
}
