package movefit

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// Fleet is what a history shows of the vehicles that it names.
type Fleet struct {
	// Named were ever seen, and AtWork were between two containers at one time.
	Named  int `json:"named"`
	AtWork int `json:"at_work"`
	// SameCraneShare is the share of trips that end at the crane where they began.
	SameCraneShare float64 `json:"same_crane_share"`
	Pooling        string  `json:"pooling"`
	// SharedShare is the share of containers that went with another on one vehicle.
	SharedShare float64 `json:"shared_share"`
	// TripS is the median time from a vehicle's handover at the quay to its next.
	TripS float64 `json:"trip_s"`
	// WaitShare is how much shorter the cranes' cycles were when the vehicle was already back.
	WaitShare float64 `json:"wait_share"`
	// Bottleneck says that this is large, and beyond chance.
	Bottleneck bool `json:"bottleneck"`
}

// countNames counts how often each name comes in a column.
func countNames(moves []scenario.RecordedMove, name func(scenario.RecordedMove) string) map[string]int {
	counts := map[string]int{}
	for _, move := range moves {
		if name(move) != "" {
			counts[name(move)]++
		}
	}
	return counts
}

func vehicleOf(m scenario.RecordedMove) string { return m.Vehicle }
func stackOf(m scenario.RecordedMove) string   { return m.Stack }
func craneOf(m scenario.RecordedMove) string   { return m.Crane }
func shipOf(m scenario.RecordedMove) string    { return m.Ship }

// forgetStandIns empties the cells of names such as "N/A", which come back to the quay far sooner than a
// vehicle can, and gives those names. A name that is seldom seen, such as a yard crane's, needs no
// such care: it makes no trips.
func forgetStandIns(moves []scenario.RecordedMove) (names []string) {
	byName := map[string][]scenario.RecordedMove{}
	for _, move := range moves {
		byName[move.Vehicle] = append(byName[move.Vehicle], move)
	}
	paces := map[string]float64{} // the median time in which a name takes two containers
	for name, own := range byName {
		var spans []float64
		for i := 2; i < len(own); i++ {
			spans = append(spans, own[i].AtQuay.Sub(own[i-2].AtQuay).Seconds())
		}
		if name != "" && len(spans) >= 5 {
			paces[name] = quantile(spans, 0.5)
		}
	}
	usual := quantile(slices.Collect(maps.Values(paces)), 0.5)
	for name, pace := range paces {
		if pace < usual/3 && len(byName[name])*len(paces) > 3*len(moves) {
			names = append(names, name)
		}
	}
	for i := range moves {
		if slices.Contains(names, moves[i].Vehicle) {
			moves[i].Vehicle = ""
		}
	}
	slices.Sort(names)
	return names
}

// fitFleet gives nil unless the names behave as vehicles do. working are the gaps that are no stops.
func fitFleet(moves []scenario.RecordedMove, r *record, working []gap) *Fleet {
	trips := each(r.trips, trip.seconds)
	if len(trips) < max(fewestMoves, len(moves)/3) {
		return nil
	}
	f := &Fleet{
		Named: len(countNames(moves, vehicleOf)), AtWork: mostAtOnce(r.trips), Pooling: "pooled", TripS: quantile(trips, 0.5),
		SharedShare:    float64(r.shared) / float64(len(moves)),
		SameCraneShare: float64(len(those(r.trips, func(t trip) bool { return t.sameCrane }))) / float64(len(trips)),
	}
	cranes := cranesAtOnce(moves)
	if f.Named == 1 || f.SameCraneShare == 1 && f.Named == len(countNames(moves, craneOf)) {
		return nil // one word for all, or the cranes' own names
	}
	if f.SameCraneShare >= 0.9 && cranes > 1 && f.AtWork >= cranes {
		f.Pooling = "tied"
	}
	// A crane that never waits has the same cycles whatever the vehicle's head start.
	const leastShare, leastErrors = 0.1, 3
	all, back := secondsOf(those(working, func(g gap) bool { return !math.IsNaN(g.headStart) })), secondsOf(withVehicleBack(working))
	if len(back) >= fewestMoves && mean(all) > 0 {
		f.WaitShare = max(0, 1-mean(back)/mean(all))
		f.Bottleneck = f.WaitShare >= leastShare && mean(all)-mean(back) > leastErrors*stat.StdErr(stat.StdDev(all, nil), float64(len(back)))
	}
	return f
}

// mostAtOnce is how many trips were under way as one began, leaving out the busiest twentieth: shifts overlap.
func mostAtOnce(trips []trip) int {
	var starts, ends []time.Time
	for _, t := range trips {
		starts, ends = append(starts, t.from), append(ends, t.to)
	}
	slices.SortFunc(starts, time.Time.Compare)
	slices.SortFunc(ends, time.Time.Compare)
	upTo := func(times []time.Time, now time.Time) int {
		n, _ := slices.BinarySearchFunc(times, now, func(t, now time.Time) int { return cmp.Or(t.Compare(now), -1) })
		return n
	}
	return int(quantile(each(starts, func(now time.Time) float64 { return float64(upTo(starts, now) - upTo(ends, now)) }), 0.95))
}

// cranesAtOnce is the most cranes that worked in one quarter of an hour.
func cranesAtOnce(moves []scenario.RecordedMove) (most int) {
	var quarter time.Time
	working := map[string]bool{}
	for _, move := range moves {
		if now := move.AtQuay.Truncate(15 * time.Minute); !now.Equal(quarter) {
			quarter = now
			clear(working)
		}
		working[move.Crane] = true
		most = max(most, len(working))
	}
	return most
}
