package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/stats"
)

// A wait is a recorded time from arrival to berthing.
type wait struct {
	*calllog.Call
	hours float64
	// leftH is when the ship before it left its berth, in hours after its own arrival. It is -Inf without one.
	leftH float64
}

// delays are the two times that the log shows directly, in hours: from the arrival of a ship that finds its
// berth free, and from the departure of the ship before it for one that does not.
type delays struct {
	ownH, gapH float64
	// gapSeen says that enough ships have waited for another to leave.
	gapSeen bool
	// windowH, unless it is nil, is the hours after its ETA before which no ship berths.
	windowH *float64
}

// earliestH is the wait that the delays give a ship.
func (d delays) earliestH(w wait) float64 { return max(d.readyH(w), w.leftH+d.gapH) }

// readyH is its wait at an empty quay.
func (d delays) readyH(w wait) float64 {
	if d.windowH == nil {
		return d.ownH
	}
	return max(d.ownH, w.ETA.Sub(w.Arrival).Hours()+*d.windowH)
}

// recordedWaits gives the waits in order of berthing.
func (p *problem) recordedWaits() (waits []wait) {
	for i, call := range p.calls {
		if !call.Berthed.IsZero() {
			waits = append(waits, wait{Call: &p.calls[i], hours: call.Berthed.Sub(call.Arrival).Hours(), leftH: math.Inf(-1)})
		}
	}
	slices.SortStableFunc(waits, func(a, b wait) int { return a.Berthed.Compare(b.Berthed) })
	byName, left := p.namesBerths(waits), make([]time.Time, p.places(waits))
	for i := range waits {
		w := &waits[i]
		// Where the log does not say, a ship is taken to follow the one that left first.
		place := slices.Index(left, slices.MinFunc(left, time.Time.Compare))
		if berth := p.terminal.BerthNamed(w.Berth); byName && berth != nil {
			place = berth.Index
		}
		if !left[place].IsZero() {
			w.leftH = left[place].Sub(w.Arrival).Hours()
		}
		if left[place] = cmp.Or(w.Departed, w.Berthed); w.Shifted {
			left[place] = w.Berthed
		}
	}
	return waits
}

// namesBerths reports whether the log's berths are the scenario's, and as a rule take one ship at a time.
func (p *problem) namesBerths(waits []wait) bool {
	left, sound := map[string]time.Time{}, 0
	for _, w := range waits {
		if berth := p.terminal.BerthNamed(w.Berth); berth != nil && !berth.Continuous && !w.Berthed.Before(left[w.Berth]) {
			sound++
		}
		left[w.Berth] = w.Departed
	}
	return float64(sound) >= 0.7*float64(len(waits))
}

// places is how many ships the quay takes at once.
func (p *problem) places(waits []wait) int {
	berths, metres := p.terminal.Berths, 0.0
	if len(berths) != 1 || !berths[0].Continuous || len(waits) == 0 {
		return max(1, len(berths))
	}
	for _, w := range waits {
		metres += (w.Length + berths[0].GapM) / float64(len(waits))
	}
	return max(1, int((berths[0].LengthM+berths[0].GapM)/metres))
}

// delaysOf finds the delays that give the recorded waits with the least absolute error.
func delaysOf(waits []wait, windowH *float64) delays {
	d := delays{windowH: windowH}
	var owns, gaps []float64
	for _, w := range waits {
		if owns = append(owns, w.hours); w.leftH > 0 {
			gaps = append(gaps, max(0, w.hours-w.leftH))
		}
	}
	slices.Sort(owns)
	slices.Sort(gaps)
	if d.gapSeen = len(gaps) >= fewestCalls; d.gapSeen {
		d.gapH = stats.Quantile(gaps, 0.5)
	}
	settle := func(value *float64, sorted []float64) {
		const steps = 100
		best, least := 0.0, math.Inf(1)
		for step := -1; step < steps; step++ {
			if *value = 0; step >= 0 {
				*value = hundredths(stats.Quantile(sorted, float64(step)/steps))
			}
			off := 0.0
			for _, w := range waits {
				off += math.Abs(w.hours - d.earliestH(w))
			}
			if off < least-1e-9 {
				best, least = *value, off
			}
		}
		*value = best
	}
	for range 2 {
		if settle(&d.ownH, owns); d.gapSeen {
			settle(&d.gapH, gaps)
		}
	}
	return d
}

// isSignificant reports whether so many more of n values lie on one side than chance would put there.
func isSignificant(above, below int) bool {
	return math.Abs(float64(above-below)) > 2*math.Sqrt(float64(above+below))
}

// readinessByService gives the own delay of each service whose ships clearly wait longer, or less long, than
// in a run of the twin. offsH are the recorded waits minus the twin's.
func readinessByService(waits []wait, offsH []float64, d delays) map[string]float64 {
	const fewest, clearH = 8, 0.5
	services, offs, hours := map[string][]wait{}, map[string][]float64{}, map[string]float64{}
	for i, w := range waits {
		services[w.Service], offs[w.Service] = append(services[w.Service], w), append(offs[w.Service], offsH[i])
	}
	for service, own := range services {
		sorted := slices.Sorted(slices.Values(offs[service]))
		shorter, longer := sort.SearchFloat64s(sorted, -clearH), len(sorted)-sort.SearchFloat64s(sorted, clearH)
		if service == "" || len(services) == 1 || len(own) < fewest || !isSignificant(longer, shorter) {
			continue
		}
		// The queue can only add to a wait, so the delay is no longer than most of the service's waits.
		ownH, waited := delaysOf(own, d.windowH).ownH, make([]float64, len(own))
		for i, w := range own {
			waited[i] = w.hours
		}
		slices.Sort(waited)
		if ownH = min(ownH, max(d.ownH, hundredths(stats.Quantile(waited, 0.25)))); math.Abs(ownH-d.ownH) >= clearH {
			hours[service] = ownH
		}
	}
	return hours
}

// windowOf gives the hours after their ETA at which the ships that came well before it have berthed, or nil.
func windowOf(waits []wait, gapH float64) *float64 {
	const wellBeforeH = 3
	var after []float64
	for _, w := range waits {
		if early := w.ETA.Sub(w.Arrival).Hours(); early > wellBeforeH && w.leftH+gapH < early {
			after = append(after, w.hours-early)
		}
	}
	if len(after) < 2*fewestCalls {
		return nil
	}
	return new(stats.Median(after))
}

// randomDelayOf writes how much longer than their median the ships took that found a free berth, as a
// distribution. It gives nil where that is next to nothing.
func randomDelayOf(waits []wait, d delays, ownH func(wait) float64) any {
	var excess []float64
	for _, w := range waits {
		if w.leftH+d.gapH <= ownH(w) {
			excess = append(excess, w.hours-ownH(w))
		}
	}
	slices.Sort(excess)
	above := func(share float64) float64 { return stats.Quantile(excess, share) - stats.Quantile(excess, 0.5) }
	if len(excess) < 4*fewestCalls || above(0.95) < 0.25 {
		return nil
	}
	edges, weights, edge, below := []string{"0"}, []string(nil), 0.0, 0
	for _, percent := range []int{50, 60, 70, 80, 90, 95, 99} {
		edge = hundredths(max(edge+0.01, above(float64(percent)/100)))
		edges, weights, below = append(edges, fmt.Sprint(edge)), append(weights, strconv.Itoa(percent-below)), percent
	}
	return fmt.Sprintf("histogram([%s], [%s])", strings.Join(edges, ", "), strings.Join(weights, ", "))
}
