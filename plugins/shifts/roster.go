package shifts

import (
	"cmp"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/calendar"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// The roster is sent once a week, and then reaches two weeks ahead.
const renewal = 7 * 24 * time.Hour

// roster says how many gangs are on duty.
type roster struct {
	// Fixed at the start.
	settings     rosterSettings
	zone         *time.Location
	week, breaks []calendar.Weekly
	holidays     calendar.Periods
	wind         calendar.Closures

	cranes int
	// ahead are the shifts from the present one on, and renews is when more must be worked out.
	ahead  []*pb.Shift
	renews core.Time
	last   *pb.Gangs
}

func (r *roster) Step(in core.Input, out *core.Output) error {
	for _, message := range in.Inbox {
		switch body := message.Body.(type) {
		case *pb.Cranes:
			r.cranes = len(body.Names)
		case *pb.QuayCycles:
			r.cranes = len(body.Ready)
		}
	}
	if r.cranes == 0 {
		return nil
	}
	if r.ahead == nil || in.Now >= r.renews {
		r.ahead, r.renews = r.plan(in.Now, in.Now.Add(2*renewal)), in.Now.Add(renewal)
		sdk.Send(out, &pb.Roster{Shifts: r.ahead})
	}
	for len(r.ahead) > 1 && r.ahead[1].Start <= int64(in.Now) {
		r.ahead = r.ahead[1:]
	}
	windy, windChanges := r.wind.At(in.Now)
	gangs := &pb.Gangs{OnDuty: r.ahead[0].Gangs}
	if windy {
		gangs = &pb.Gangs{Wind: true}
	}
	if r.last == nil || gangs.OnDuty != r.last.OnDuty || gangs.Wind != r.last.Wind {
		r.last = gangs
		sdk.Send(out, gangs)
		out.Sample("shifts", "quay", core.Int("gangs", int64(gangs.OnDuty)), core.Bool("wind", windy))
	}
	if out.WakeAt(min(windChanges, r.renews)); len(r.ahead) > 1 {
		out.WakeAt(core.Time(r.ahead[1].Start))
	}
	return nil
}

// plan gives each change in the number of gangs during a period.
func (r *roster) plan(from, until core.Time) (shifts []*pb.Shift) {
	s := &r.settings
	breaks, week := calendar.AllBetween(r.breaks, from, until, r.zone), make([]calendar.Periods, len(r.week))
	for i, hours := range r.week {
		week[i] = hours.Between(from, until, r.zone)
	}
	otherwise := 0
	if s.Gangs != nil || len(week) == 0 {
		otherwise = *cmp.Or(s.Gangs, &r.cranes)
	}
	for at := from; at < until; {
		gangs, next := otherwise, until
		during := func(periods calendar.Periods) bool {
			within, changes := periods.At(at)
			next = min(next, changes)
			return within
		}
		for i, periods := range week {
			if during(periods) {
				gangs = *s.Week[i].Gangs
			}
		}
		if during(r.holidays) {
			gangs = min(gangs, s.HolidayGangs)
		}
		if during(breaks) {
			gangs = 0
		}
		if len(shifts) == 0 || shifts[len(shifts)-1].Gangs != int32(gangs) {
			shifts = append(shifts, &pb.Shift{Start: int64(at), Gangs: int32(gangs)})
		}
		at = next
	}
	return shifts
}
