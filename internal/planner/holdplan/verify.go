package holdplan

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// This file restates the rules and the objective in its own way, and uses nothing of the searches
// or the MILP, so that it can catch their faults.

// A Score is the objective of a plan, term by term, in ship-hours.
type Score struct{ InPort, Lateness, Cranes float64 }

// Total is the objective, rounded to nine decimals to remove floating-point error.
func (s Score) Total() float64 { return math.Round((s.InPort+s.Lateness+s.Cranes)*1e9) / 1e9 }

// NoCrane is the crane of a job that has none yet. Such a job costs nothing, and is in nobody's way.
const NoCrane = -1

// Score prices a plan, whether or not it keeps the rules.
func (p *Problem) Score(plan Plan) (score Score) {
	hours := p.Period.Hours()
	for i, ship := range p.Ships {
		departs := float64(plan[i].Departs)
		score.InPort += (departs - ship.Arrival) * hours
		if p.Signed || departs > ship.Due {
			score.Lateness += ship.Penalty * (departs - ship.Due) * hours
		}
		for k, job := range plan[i].Jobs {
			if ship.Holds[k] != nil && job.Crane != NoCrane {
				score.Cranes += p.Cranes[job.Crane].Cost * float64(job.End-job.Start) * hours
			}
		}
	}
	return score
}

// Violations names every rule that a plan breaks.
func (p *Problem) Violations(plan Plan) []string {
	v := &verifier{Problem: p, plan: plan}
	for q, crane := range p.Cranes {
		if busy := crane.Busy; busy != nil {
			v.duties = append(v.duties, duty{"its commitment", busy.Ship, busy.FromM, busy.ToM, Job{q, 0, busy.Until}})
		}
	}
	for i := range p.Ships {
		v.checkStay(i)
		v.checkPins(i)
		v.checkHolds(i)
	}
	for n, d := range v.duties {
		v.checkShipLimits(d, n)
		for _, earlier := range v.duties[:n] {
			v.checkPair(earlier, d)
		}
	}
	return v.found
}

type verifier struct {
	*Problem
	plan   Plan
	duties []duty
	found  []string
}

// A duty is a job and where it is done.
type duty struct {
	name       string
	ship       int
	fromM, toM float64
	Job
}

// slackM is what a position may be off by.
const slackM = 1e-6

func (v *verifier) fault(format string, args ...any) {
	v.found = append(v.found, fmt.Sprintf(format, args...))
}

func (v *verifier) at(period int) string {
	return strings.TrimSuffix(v.Time(float64(period)).Format("2006-01-02 15:04:05"), ":00")
}

func (v *verifier) label(i int) string { return "ship " + strconv.Quote(v.Ships[i].ID) }

func (v *verifier) checkStay(i int) {
	ship, stay, name := v.Ships[i], v.plan[i], v.label(i)
	if float64(stay.Berths) < ship.Arrival-1e-6 {
		v.fault("%s berths at %s, before it arrives", name, v.at(stay.Berths))
	}
	if stay.Departs < stay.Berths+max(1, ship.Mooring+ship.Unmooring) {
		v.fault("%s departs at %s, too soon after it berths at %s", name, v.at(stay.Departs), v.at(stay.Berths))
	}
	if stay.PositionM < -slackM || stay.PositionM+ship.LengthM > v.QuayM+slackM {
		v.fault("%s lies from %g to %g m, and the quay runs from 0 to %g m", name, stay.PositionM, stay.PositionM+ship.LengthM, v.QuayM)
	}
	if ship.Alongside && (stay.Berths != 0 || stay.PositionM != ship.PositionM) {
		v.fault("%s is alongside, and is moved", name)
	}
	if !ship.Alongside && ship.PinnedM == nil && math.Abs(math.Remainder(stay.PositionM, v.SectionM)) > slackM {
		v.fault("%s lies at %g m, where no section of %g m starts", name, stay.PositionM, v.SectionM)
	}
	for j, other := range v.plan[:i] {
		apart := max(other.PositionM-stay.PositionM-ship.LengthM, stay.PositionM-other.PositionM-v.Ships[j].LengthM)
		from := max(stay.Berths, other.Berths)
		switch {
		case from >= min(stay.Departs, other.Departs):
		case apart < -slackM:
			v.fault("%s and %s share %g m of quay at %s", v.label(j), name, -apart, v.at(from))
		case apart < v.ShipGapM-slackM:
			v.fault("%s and %s are %g m apart at %s, and need %g m", v.label(j), name, apart, v.at(from), v.ShipGapM)
		}
	}
}

func (v *verifier) checkPins(i int) {
	ship, stay := v.Ships[i], v.plan[i]
	if ship.Alongside {
		return
	}
	if ship.PinnedM != nil && math.Abs(stay.PositionM-*ship.PinnedM) > slackM {
		v.fault("%s lies at %g m, and is pinned at %g m", v.label(i), stay.PositionM, *ship.PinnedM)
	}
	if ship.PinnedBerthing == nil {
		return
	}
	if pinned := max(0, *ship.PinnedBerthing, int(math.Ceil(ship.Arrival-1e-7))); stay.Berths != pinned {
		v.fault("%s berths at %s, and is pinned to %s", v.label(i), v.at(stay.Berths), v.at(pinned))
	}
}

func (v *verifier) checkHolds(i int) {
	ship, stay := v.Ships[i], v.plan[i]
	for k, job := range stay.Jobs {
		if ship.Holds[k] == nil {
			continue
		}
		name := fmt.Sprintf("hold %d of %s", k+1, v.label(i))
		centre := stay.PositionM + ship.LengthM*float64(2*k+1)/float64(2*len(ship.Holds))
		v.duties = append(v.duties, duty{name, i, centre, centre, job})
		if job.Start < stay.Berths+ship.Mooring {
			v.fault("%s starts at %s, before the ship is moored at %s", name, v.at(job.Start), v.at(stay.Berths+ship.Mooring))
		}
		if job.Crane == NoCrane {
			continue
		}
		crane := v.Cranes[job.Crane].Name
		if needs := ship.Holds[k][job.Crane]; job.End-job.Start != needs {
			v.fault("%s gets %d periods, and crane %s needs %d", name, job.End-job.Start, crane, needs)
		}
		before, after := float64(job.Crane), float64(len(v.Cranes)-job.Crane-1)
		if centre+slackM < before*v.CraneGapM || centre+after*v.CraneGapM > v.QuayM+slackM {
			v.fault("crane %s cannot reach %s at %g m: the cranes beyond it would run out of rail", crane, name, centre)
		}
	}
}

// checkShipLimits looks at the n-th duty's ship: that it stays until the end, and has no more cranes
// than it takes at the start.
func (v *verifier) checkShipLimits(d duty, n int) {
	if d.ship == NoShip {
		return
	}
	ship, departs := v.Ships[d.ship], v.plan[d.ship].Departs
	if d.End+ship.Unmooring > departs {
		v.fault("%s ends at %s, too late for the departure at %s", d.name, v.at(d.End), v.at(departs))
	}
	startsToo := func(other duty) bool { return other.ship == d.ship && other.Start == d.Start }
	if slices.ContainsFunc(v.duties[:n], startsToo) {
		return // that instant has been looked at
	}
	working := 0
	for _, other := range v.duties {
		if other.ship == d.ship && other.Start <= d.Start && d.Start < other.End {
			working++
		}
	}
	if working > ship.MaxCranes {
		v.fault("%s has %d cranes at %s, and takes %d", v.label(d.ship), working, v.at(d.Start), ship.MaxCranes)
	}
}

func (v *verifier) checkPair(a, b duty) {
	from := max(a.Start, b.Start)
	if from >= min(a.End, b.End) || a.Crane == NoCrane || b.Crane == NoCrane {
		return
	}
	if a.Crane > b.Crane {
		a, b = b, a
	}
	first, second := v.Cranes[a.Crane].Name, v.Cranes[b.Crane].Name
	switch apart, needed := b.fromM-a.toM, float64(b.Crane-a.Crane)*v.CraneGapM; {
	case a.Crane == b.Crane:
		v.fault("crane %s works both %s and %s at %s", first, a.name, b.name, v.at(from))
	case apart < -slackM:
		v.fault("crane %s at %s has passed crane %s at %s at %s", first, a.name, second, b.name, v.at(from))
	case apart < needed-slackM:
		v.fault("crane %s at %s and crane %s at %s are %g m apart at %s, and need %g m", first, a.name, second, b.name, apart, v.at(from), needed)
	}
}
