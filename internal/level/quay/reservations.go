package quay

import (
	"cmp"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
)

const (
	// mostReservations bounds the work where a long plan is announced at once. The later pins get
	// their places as the earlier ones berth.
	mostReservations = 32
	// unknownWork stands in for a ship's work where the crane model gives no rates.
	unknownWork = 24 * time.Hour
)

// A Reservation is the place that is kept for a ship that is pinned to a time.
type Reservation struct {
	Ship  *Ship
	Berth *Berth
	// Stretch counts only at a continuous berth.
	Stretch
	// ClearBy is when the ship before must have left, and Until is when this one is expected to.
	ClearBy, Until core.Time
}

// covers reports whether a ship on a stretch of a berth would be in the reservation's place.
func (r Reservation) covers(berth *Berth, s Stretch) bool {
	return r.Berth == berth && (!berth.Continuous || s.From < r.To+berth.GapM-Tolerance && r.From < s.To+berth.GapM-Tolerance)
}

// Reservations are in order of the pinned times. A ship that is pinned to no place is given one here,
// which may change with every event.
func (v *View) Reservations() []Reservation {
	p := &v.pins
	if p.current || len(p.claims) == 0 && len(p.reservations) == 0 {
		return p.reservations
	}
	p.reservations, p.current = nil, true
	var taken []Reservation
	for _, berth := range v.Berths {
		for _, ship := range berth.Ships {
			taken = append(taken, Reservation{ship, berth, Stretch{ship.Position, ship.Position + ship.LengthM}, -core.Never, v.expectedToLeave(ship)})
		}
	}
	for _, hasChoice := range []bool{false, true} { // those with no choice of place go first
		for _, ship := range p.claims[:min(len(p.claims), mostReservations)] {
			isLate := !ship.InPort && core.Time(ship.Eta) > claimEnds(ship)
			if isLate || v.hasChoice(ship) != hasChoice {
				continue
			}
			if r, found := v.reserve(ship, taken); found {
				taken, p.reservations = append(taken, r), append(p.reservations, r)
			}
		}
	}
	slices.SortFunc(p.reservations, func(a, b Reservation) int { return byPinnedTime(a.Ship, b.Ship) })
	return p.reservations
}

func (v *View) hasChoice(ship *Ship) bool {
	_, pinned := PinnedPosition(ship.Call)
	return len(ship.options) > 1 || !pinned && len(v.Berths) == 1 && v.Berths[0].Continuous
}

// reserve picks the place that a ship can have soonest. Of those that are free in time it takes the one
// that it prefers, and then one that is in use until then, which leaves the empty ones to other ships.
func (v *View) reserve(ship *Ship, taken []Reservation) (best Reservation, found bool) {
	var bestRank []float64
	at, _ := PinnedTime(ship.Call)
	for _, berth := range v.Berths {
		option, _ := ship.Terms(berth)
		if option == nil {
			continue
		}
		setsOff := max(v.Now, at.Add(-time.Duration(option.Passage)))
		opens := OpenFrom(berth.Berth, setsOff)
		if opens == core.Never {
			continue
		}
		r := Reservation{Ship: ship, Berth: berth, ClearBy: at.Add(-time.Duration(max(option.Passage, berth.Changeover)))}
		r.Until = v.leavesIfOrdered(ship, berth, setsOff)
		for _, position := range positionsFor(ship, berth, taken) {
			r.Stretch = Stretch{position, position + ship.LengthM}
			lastLeaves := r.lastBefore(taken)
			delay := max(opens.Sub(setsOff), max(lastLeaves, r.ClearBy).Sub(r.ClearBy))
			rank := []float64{delay.Seconds(), -option.Preference, -float64(max(lastLeaves, v.Now))}
			if !found || slices.Compare(rank, bestRank) < 0 {
				best, bestRank, found = r, rank, true
			}
		}
	}
	return best, found
}

// lastBefore is when the last ship leaves that is in the reservation's place before it ends. At a
// separate berth that may be the one that has left.
func (r Reservation) lastBefore(taken []Reservation) core.Time {
	last := -core.Never
	if !r.Berth.Continuous {
		last = r.Berth.Left
	}
	for _, other := range taken {
		if other.ClearBy < r.Until && other.covers(r.Berth, r.Stretch) {
			last = max(last, other.Until)
		}
	}
	return last
}

// positionsFor gives the positions that are worth trying, nearest the ship's preferred one first.
func positionsFor(ship *Ship, berth *Berth, taken []Reservation) []float64 {
	if !berth.Continuous {
		return []float64{0}
	}
	if position, pinned := PinnedPosition(ship.Call); pinned {
		return []float64{position}
	}
	last := berth.LengthM - ship.LengthM
	near := max(0, min(ship.Numbers[PreferredColumn], last))
	positions := []float64{near, 0, last}
	for _, other := range taken {
		positions = append(positions, other.From-berth.GapM-ship.LengthM, other.To+berth.GapM)
	}
	positions = slices.DeleteFunc(positions, func(at float64) bool { return at < 0 || at > last })
	slices.SortStableFunc(positions, func(a, b float64) int { return cmp.Compare(max(a-near, near-a), max(b-near, near-b)) })
	return positions
}

// KeptFrom gives the reservations at a berth that a ship would run into, if it were ordered there at a time.
//
// A ship with a reservation of its own gives way to earlier pins, and to later ones only outside its
// own place. So where pins conflict the earlier goes first, and no two ships wait for each other.
func (v *View) KeptFrom(ship *Ship, berth *Berth, at core.Time) (kept []Reservation) {
	all := v.Reservations()
	if len(all) == 0 || !ship.Fits(berth) {
		return nil
	}
	own := slices.IndexFunc(all, func(r Reservation) bool { return r.Ship == ship })
	leaves := v.leavesIfOrdered(ship, berth, at)
	for i, r := range all {
		if r.Berth != berth || own >= 0 && i >= own && all[own].covers(berth, r.Stretch) {
			continue
		}
		if r.ClearBy <= at || r.ClearBy.Add(time.Millisecond) < leaves {
			kept = append(kept, r)
		}
	}
	return kept
}

// RunsIntoPin reports whether a ship that is ordered to a place now is expected to be in a pinned ship's way.
func (v *View) RunsIntoPin(ship *Ship, berth *Berth, position float64) bool {
	return slices.ContainsFunc(v.KeptFrom(ship, berth, v.Now), func(r Reservation) bool {
		return r.covers(berth, Stretch{position, position + ship.LengthM})
	})
}

// leavesIfOrdered is when a ship is expected to leave a berth to which it is ordered at a time.
func (v *View) leavesIfOrdered(ship *Ship, berth *Berth, at core.Time) core.Time {
	option, _ := ship.Terms(berth)
	docks := ship.NoEntry.OutsideFrom(at).Add(time.Duration(option.GetPassage()))
	works := max(docks, berth.ClearAt()).Add(max(time.Duration(option.GetMooring()), v.MoveTime))
	return ship.NoExit.OutsideFrom(works.Add(v.workTime(ship, berth) + time.Duration(option.GetUnmooring())))
}

// expectedToLeave is for a ship that has its berth. However overdue it is, it has not left yet.
func (v *View) expectedToLeave(ship *Ship) core.Time {
	option, _ := ship.Terms(ship.Berth)
	unmooring := time.Duration(option.GetUnmooring())
	var leaves core.Time
	switch {
	case ship.Handled:
		leaves = ship.Work.Since.Add(unmooring)
	case !ship.Moored:
		leaves = v.leavesIfOrdered(ship, ship.Berth, ship.Berthed)
	default:
		leaves = v.Now.Add(v.workTime(ship, ship.Berth) + unmooring)
		if ship.Work.PerHour > 0 {
			leaves = max(leaves, ship.Work.Done().Add(unmooring))
		}
	}
	return max(leaves, v.Now.Add(time.Second))
}

// workTime is what a ship's remaining load takes with its share of the cranes when the quay is full.
func (v *View) workTime(ship *Ship, berth *Berth) time.Duration {
	_, rates := ship.Terms(berth)
	if len(rates) == 0 {
		return unknownWork
	}
	share := v.Cranes / len(v.Berths)
	if berth.Continuous {
		share = v.Cranes / max(1, int((berth.LengthM+berth.GapM)/(ship.LengthM+berth.GapM)))
	}
	extra := max(0, min(share-ship.MinCranes, len(rates)-1))
	load := ship.Work.RemainingAt(v.Now)
	if v.Rail != nil && !v.Rail.ByContainer && len(ship.HoldsLeft) > 0 { // one crane works the fullest hold alone
		load = max(load, slices.Max(ship.HoldsLeft)*float64(ship.MinCranes+extra))
	}
	const longestH = 365 * 24 // keeps the time inside the clock
	return core.Hours(min(load/max(rates[extra], Tolerance), longestH))
}
