package dcsa

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
)

// Events makes our terminal's events from all the reports of one port call, which must be in the
// order of Merge. earlier are the stored events with the port call's id whose messages were not kept.
func (p Place) Events(reports []Report, earlier []field.Event) (events []field.Event) {
	ours, elsewhere := p.split(completed(reports))
	visits, others := visitsOf(ours, len(elsewhere) > 0), byTerminalCall(elsewhere)
	if len(visits) == 0 {
		return nil
	}
	for _, r := range Merge(ours, portArrivals(elsewhere, others)...) {
		for _, v := range visitsFor(r, visits, others) {
			v.reports = append(v.reports, r)
		}
	}
	for i, v := range visits {
		id := ours[0].PortCall
		if i > 0 || v.follows(earlier) {
			id += "/" + v.terminalCall
		}
		events = append(events, v.events(id)...)
	}
	return events
}

// portArrivals gives the actual arrivals that are reported under another terminal's call, as arrivals
// in the port: the ship may berth here first. Only a call with a time at the quay can show that.
func portArrivals(elsewhere []Report, others []*visit) (arrivals []Report) {
	for _, r := range elsewhere {
		hasTime := func(v *visit) bool { return v.terminalCall == r.TerminalCall && !v.start().IsZero() }
		if r.Step == field.Arrived && r.isActual() && slices.ContainsFunc(others, hasTime) {
			r.TerminalCall, r.Liner, r.Load = "", "", nil
			arrivals = append(arrivals, r)
		}
	}
	return arrivals
}

// completed fills in what a report leaves out and others of its service give, and drops the reports
// that still do not bear on the quay.
func completed(reports []Report) (all []Report) {
	services := map[string]Report{}
	for _, r := range reports {
		if known := services[r.ServiceID]; r.ServiceID != "" {
			known.TerminalCall = cmp.Or(r.TerminalCall, known.TerminalCall)
			if known.Step == "" || r.Step == field.Berthed {
				known.Code, known.Step = r.Code, r.Step
			}
			services[r.ServiceID] = known
		}
	}
	for _, r := range reports {
		known := services[r.ServiceID]
		r.TerminalCall = cmp.Or(r.TerminalCall, known.TerminalCall)
		if r.Code == "" && !r.omits() {
			r.Code, r.Step = known.Code, known.Step
		}
		if r.Step != "" || r.Load != nil || r.omits() {
			all = append(all, r)
		}
	}
	return all
}

// A visit is one terminal call.
type visit struct {
	terminalCall string
	sequence     int
	// planned is when the ship is to be at the quay, began when it was, and left when it departed.
	// Any may be zero.
	planned, began, left time.Time
	// atQuay says that a service at the quay is reported, and off that the latest word is that the
	// ship will not come.
	atQuay, off bool
	reports     []Report
}

func (v *visit) start() time.Time { return cmp.Or(v.began, v.planned) }

// startOrNever puts a visit that has no time after all that have one.
func (v *visit) startOrNever() time.Time {
	return cmp.Or(v.start(), time.Date(9999, time.January, 1, 0, 0, 0, 0, time.UTC))
}

// byTerminalCall sums up reports by their terminal call, in no order of time.
func byTerminalCall(reports []Report) (list []*visit) {
	for _, r := range reports {
		i := slices.IndexFunc(list, func(v *visit) bool { return v.terminalCall == r.TerminalCall })
		if i < 0 {
			i, list = len(list), append(list, &visit{terminalCall: r.TerminalCall})
		}
		v := list[i]
		v.sequence, v.atQuay = cmp.Or(r.Sequence, v.sequence), v.atQuay || r.isAtQuay()
		if r.Step == field.Departed && r.isActual() && !isRetracted(r, reports) {
			v.left = r.Time
		}
		switch {
		case r.omits() || (r.Step == field.Berthed && r.callsOff()):
			v.off = true
		case !r.isAtQuay() || r.Time.IsZero():
		case !r.isActual():
			if r.Step == field.Berthed || v.planned.IsZero() {
				v.planned, v.off = r.Time, false
			}
		case !isRetracted(r, reports) && (v.began.IsZero() || r.Time.Before(v.began)):
			v.began = r.Time
		}
	}
	return list
}

// visitsOf finds the visits to our terminal, in order. A terminal call that has no service at a
// quay, such as one that is only omitted or has only its moves, could be anywhere. It counts where
// the port call has nothing better.
func visitsOf(ours []Report, callsElsewhere bool) []*visit {
	all := byTerminalCall(ours)
	where := func(holds func(*visit) bool) []*visit {
		return slices.DeleteFunc(slices.Clone(all), func(v *visit) bool { return !holds(v) })
	}
	isPlaced := func(v *visit) bool {
		return v.atQuay || slices.ContainsFunc(ours, func(r Report) bool { return r.TerminalCall == v.terminalCall && !r.PortOmitted && r.terminal() != "" })
	}
	visits := where(func(v *visit) bool { return v.terminalCall != "" && isPlaced(v) })
	if len(visits) == 0 {
		visits = where(isPlaced)
	}
	if len(visits) == 0 {
		visits = where(func(v *visit) bool { return v.terminalCall != "" })
	}
	if len(visits) == 0 && !callsElsewhere {
		visits = all
	}
	numbered := !slices.ContainsFunc(visits, func(v *visit) bool { return v.sequence == 0 })
	slices.SortStableFunc(visits, func(a, b *visit) int {
		if numbered && a.sequence != b.sequence {
			return cmp.Compare(a.sequence, b.sequence)
		}
		return a.startOrNever().Compare(b.startOrNever())
	})
	return visits
}

// visitsFor gives the visits that a report is about.
func visitsFor(r Report, visits, elsewhere []*visit) []*visit {
	i := slices.IndexFunc(visits, func(v *visit) bool { return v.terminalCall == r.TerminalCall })
	isArrival := r.Step == field.Arrived && !r.TerminalOmitted
	next := slices.IndexFunc(visits, func(v *visit) bool { return (!v.off && v.began.IsZero()) || !v.began.Before(r.Time) })
	namesPastVisit := i >= 0 && r.isActual() && !visits[i].left.IsZero() && visits[i].left.Before(r.Time)
	switch {
	case r.PortOmitted:
		return visits
	case isArrival && (i < 0 || namesPastVisit): // the ship comes for the first visit that is still ahead of it
		i = max(next, i, 0)
	case i >= 0:
	case r.TerminalCall != "" && visits[0].terminalCall != "":
		return nil
	default:
		i = nearest(visits, r)
	}
	if isArrival && goesElsewhereFirst(r, visits[i], elsewhere) {
		return nil
	}
	return visits[i : i+1]
}

// nearest finds the visit for a report that names no terminal call: for a berthing the one that
// starts nearest to it, and for another the last that has started by then.
func nearest(visits []*visit, r Report) (best int) {
	at := cmp.Or(r.Time, r.Updated)
	for i, v := range visits {
		switch {
		case v.start().IsZero():
		case r.Step == field.Berthed && v.start().Sub(at).Abs() < visits[best].start().Sub(at).Abs():
			best = i
		case r.Step != field.Berthed && !v.start().After(at):
			best = i
		}
	}
	return best
}

// goesElsewhereFirst reports whether a ship that arrives in the port goes to another terminal before it
// makes a visit to ours.
func goesElsewhereFirst(arrival Report, v *visit, elsewhere []*visit) bool {
	isForUs := arrival.TerminalCall != "" && arrival.TerminalCall == v.terminalCall
	return slices.ContainsFunc(elsewhere, func(other *visit) bool {
		if arrival.isActual() && !other.began.IsZero() {
			return !other.began.Before(arrival.Time) && (v.began.IsZero() || other.began.Before(v.began))
		}
		if arrival.isActual() && !v.began.IsZero() {
			return false
		}
		if v.start().IsZero() && v.sequence > 0 && v.sequence < other.sequence {
			return false
		}
		return !isForUs && !other.off && !other.start().IsZero() && other.start().Before(v.startOrNever())
	})
}

// follows reports whether the visit comes after one that is known only by its events. The first
// release kept no messages.
func (v *visit) follows(earlier []field.Event) bool {
	earlier = slices.DeleteFunc(slices.Clone(earlier), func(e field.Event) bool { return !strings.HasPrefix(e.Source, sourcePrefix) })
	left := field.ShipOf("", earlier).Departed
	if v.terminalCall == "" || left.IsZero() || !v.start().After(left) {
		return false
	}
	return !slices.ContainsFunc(v.reports, func(r Report) bool {
		return r.ServiceID != "" && slices.ContainsFunc(earlier, func(e field.Event) bool { return slices.Contains(strings.Fields(e.Source), r.ServiceID) })
	})
}
