package policy

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/berthplan"
)

// paces compare the load that cranes have handled with what their rates promised, by the number of
// cranes at work in the whole terminal. Cranes that work by the container promise the rate of one that
// never waits, and they wait the longer the more of them share the vehicles.
type paces []struct{ handled, promised float64 }

// paceMemory is the promised load after which a report counts about a third as much.
const paceMemory = 5000

// note takes in two reports of a ship's progress, one after the other.
func (p paces) note(before, after quay.Work, cranes int) {
	promised := before.PerHour * after.Since.Sub(before.Since).Hours()
	if promised <= 0 {
		return
	}
	at, kept := &p[cranes], 1-min(1, promised/paceMemory)
	at.handled, at.promised = kept*at.handled+before.Remaining-after.Remaining, kept*at.promised+promised
}

// factors are the shares of their rates that so many cranes reach. Where little is known of a number, it
// is taken to do as one crane fewer does.
func (p paces) factors() (factors []float64) {
	const priorLoad, slowest = 50, 0.1 // a stoppage must leave something to plan with
	factor := 1.0
	for _, at := range p {
		factor = max(slowest, (at.handled+priorLoad*factor)/(at.promised+priorLoad))
		factors = append(factors, factor)
	}
	return factors
}

// learnPaces follows the reports of progress.
func (p *planner) learnPaces() {
	if !p.ByContainer {
		return
	}
	if p.paces == nil {
		p.paces = make(paces, p.Fleet+1)
	}
	atWork := 0
	for _, ship := range p.Working {
		atWork += ship.Ready
	}
	for _, ship := range p.Working {
		if known := p.known[ship]; known != nil && ship.Work != known.work {
			p.paces.note(known.work, ship.Work, known.cranesAtWork)
			known.work, known.cranesAtWork = ship.Work, min(atWork, p.Fleet)
		}
	}
}

// useOwnPace scales a ship's rates to the one at which it has been seen to be worked.
func (p *planner) useOwnPace(s *berthplan.Ship, ship *quay.Ship) {
	if ship.Berth == nil || p.ByContainer || len(ship.CraneFactors) > 0 {
		return
	}
	known := p.known[ship]
	if _, rates := ship.Terms(ship.Berth); ship.Work.PerHour > 0 && ship.Ready >= ship.MinCranes && ship.Ready <= ship.MaxCranes {
		known.pace = ship.Work.PerHour / rates[ship.Ready-ship.MinCranes]
	}
	if known.pace > 0 && math.Abs(known.pace-1) > 1e-9 {
		for b, terms := range s.At {
			if terms.PerHour != nil {
				s.At[b].PerHour = floats.ScaleTo(make([]float64, len(terms.PerHour)), known.pace, terms.PerHour)
			}
		}
	}
}
