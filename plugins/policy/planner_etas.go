package policy

import (
	"math"
	"slices"
	"sort"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
)

const (
	// rememberedETAs is how many of the latest ETA errors are planned against.
	rememberedETAs = 300
	// futureCount is how many futures a plan is tried in.
	futureCount = 4
)

// etaErrors are the hours by which ships have come after their ETAs. The zero value is ready to use.
type etaErrors struct {
	inTurn, sorted []float64
}

func (e *etaErrors) add(hours float64) {
	e.inTurn = append(e.inTurn[max(0, len(e.inTurn)+1-rememberedETAs):], hours)
	e.sorted = append(e.sorted[:0], e.inTurn...)
	slices.Sort(e.sorted)
}

// any reports whether some ETA has been wrong by more than a minute.
func (e *etaErrors) any() bool {
	return len(e.sorted) > 0 && max(-e.sorted[0], e.sorted[len(e.sorted)-1]) > 1.0/60
}

// beyond gives a quantile of the errors that are larger than so many hours. The top of the range
// stands for an error larger than any so far, so that a few punctual ships do not vouch for the next.
func (e *etaErrors) beyond(hours, quantile float64) float64 {
	larger := e.sorted[sort.SearchFloat64s(e.sorted, math.Nextafter(hours, math.Inf(1))):]
	if i := int(quantile * float64(len(larger)+1)); i < len(larger) {
		return larger[i]
	}
	worst := max(hours, e.sorted[len(e.sorted)-1])
	return worst + math.Abs(worst)
}

// inDoubt reports whether a ship may come at another time than expected. A pinned time is taken at its word.
func (p *planner) inDoubt(ship *quay.Ship) bool {
	return !ship.InPort && p.etaErrors.any() && !ship.Planned.GetTimePinned()
}

// comesIn is expectedIn, at a quantile of the errors that ETAs have shown. A ship that is not here has
// ruled out those errors which would have brought it by now.
func (p *planner) comesIn(ship *quay.Ship, quantile float64) float64 {
	if !p.inDoubt(ship) {
		return p.expectedIn(ship)
	}
	eta := core.Time(ship.Eta)
	arrival := eta.Add(core.Hours(p.etaErrors.beyond(-p.hoursTo(eta), quantile)))
	return max(soonestH, p.hoursTo(ship.ReadyAt(arrival)))
}

// futures gives ways in which the problem's ships may come. Each ship meets every part of its range of
// errors once. It keeps its draws, or the plan would change with them and the cranes move to and fro.
func (p *planner) futures() [][]float64 {
	if !slices.ContainsFunc(p.ships, p.inDoubt) {
		return nil
	}
	futures := make([][]float64, futureCount)
	for _, ship := range p.ships {
		known := p.known[ship]
		if known.quantiles == nil {
			for _, part := range p.random.Perm(futureCount) {
				known.quantiles = append(known.quantiles, (float64(part)+p.random.Float64())/futureCount)
			}
		}
		for i, quantile := range known.quantiles {
			futures[i] = append(futures[i], p.comesIn(ship, quantile))
		}
	}
	return futures
}
