package quaylevel

import (
	"cmp"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// account is what the books know of a call beyond its row.
type account struct {
	row             *results.Call
	working         int // cranes
	since           core.Time
	leastCraneHours *float64
	workedBefore    float64 // the crane-hours of the whole terminal when it arrived
	remark          string  // the last thing that a policy said of it
	underway        *pb.Underway
	heldFor         string
	heldSince       core.Time
	// options are the berths that it fits. It joined the queue when ready, and left it when given one.
	options      []*pb.BerthOption
	ready, given core.Time
	imposed      bool
	// plan is its place in the terminal's own berth plan.
	plan *calllog.Plan
	// From when it is moored, up to maxCranes can work on it.
	moored    core.Time
	maxCranes int
}

// books follow each call's times, and the cost as it runs up.
type books struct {
	rows     []results.Call // for each call of the log
	berths   []string
	quayM    float64 // the length of a continuous quay
	cranes   int
	departed int
	// shown is how many departures the progress meter has been told of, and instants how many have passed.
	shown, instants int

	policy   string
	kept     calllog.Kept
	log      []calllog.Call
	prices   *pb.Common
	zone     *time.Location
	accounts []account
	byID     map[string]*account
	meter    meter
	samples  core.Observer
}

// Books implements twin.Level. The running cost is sampled to the run's trajectories.
func (Level) Books(run twin.Run, _ []twin.Books) twin.Books {
	log, zone := run.Log.Calls, run.Zone
	b := &books{
		rows: make([]results.Call, len(log)), accounts: make([]account, len(log)), byID: make(map[string]*account, len(log)),
		kept: run.Kept, log: log, prices: run.Common(), zone: zone, samples: run.Trajectories,
	}
	for _, policy := range run.ComponentsIn("policy.quay") {
		b.policy = cmp.Or(b.policy, policy.Use)
	}
	for i, call := range log {
		b.rows[i] = results.Call{
			ID: call.ID, Name: call.Name, Service: call.Service, Load: call.Load, Length: call.Length,
			ETA: call.ETA.In(zone), Due: call.Due.In(zone),
		}
		b.accounts[i].row, b.accounts[i].plan = &b.rows[i], &log[i].Plan
		b.byID[call.ID] = &b.accounts[i]
	}
	return b
}

// Stepped implements core.Observer.
func (b *books) Stepped(now core.Time, out *core.Output) error {
	for i := range out.Messages {
		switch body := out.Messages[i].Body.(type) {
		case *pb.Quay:
			for _, berth := range body.Berths {
				b.berths = append(b.berths, berth.Name)
				if berth.Continuous {
					b.quayM += berth.LengthM
				}
			}
		case *pb.Cranes:
			b.cranes = len(body.Names)
		case *pb.Announced:
			if a := b.byID[body.GetCall().GetId()]; a != nil {
				a.underway = body.Call.Underway
			}
		case interface{ GetCall() string }:
			if a := b.byID[body.GetCall()]; a != nil {
				b.enter(now, a, body)
			}
		}
	}
	return nil
}

func (b *books) enter(now core.Time, a *account, body any) {
	row := a.row
	switch body := body.(type) {
	case *pb.Arrived:
		row.Arrival, a.ready = now.In(b.zone), now
		b.meter.change(now, +1, 0)
		a.workedBefore = b.meter.craneHours
	case *pb.BerthTerms:
		a.options = body.Options
	case *pb.CraneTerms:
		a.maxCranes = int(body.MaxCranes)
	case *pb.Moored:
		a.moored = now
	case *pb.Ready:
		a.ready = now
	case *pb.Imposed:
		a.imposed = true
	case *pb.Berthed:
		if a.given = now; now.Sub(a.ready) <= passedTooLong {
			a.options = nil // a long run has too many to keep
		}
		if row.Berth, row.Position, a.remark = body.Berth, body.PositionM, ""; body.Inbound {
			return
		}
		b.endWait(now, a)
	case *pb.Docked:
		b.endWait(now, a)
	case *pb.Held:
		a.hold(now, body.Cause)
	case *pb.Progress:
		if len(body.Working) > 0 && row.WorkStarted.IsZero() {
			row.WorkStarted = now.In(b.zone)
		}
		b.setCranes(now, a, len(body.Working))
	case *pb.LoadRevised:
		row.Load = float64(body.Containers)
	case *pb.Handled:
		row.WorkEnded, a.leastCraneHours = now.In(b.zone), body.LeastCraneHours
		b.setCranes(now, a, 0)
		b.noteCraneShortage(now, a)
	case *pb.Departed:
		a.hold(now, "")
		row.Departed = now.In(b.zone)
		row.Cost = b.cost(row.CraneHours, row.Departed.Sub(row.Arrival).Hours())
		b.departed++
		b.meter.change(now, -1, 0)
	case *pb.Remark:
		a.remark = body.Reason
	}
	if a.underway != nil {
		b.backdate(now, a, body)
	}
}

// backdate gives a ship that was in port when the run began the times at which it took its steps.
// Its hours in port until then are a cost of the run; its crane-hours are not known.
func (b *books) backdate(now core.Time, a *account, body any) {
	switch body.(type) {
	case *pb.Arrived:
		a.row.Arrival = core.Time(a.underway.Arrived).In(b.zone)
		b.meter.shipHours += now.Sub(core.Time(a.underway.Arrived)).Hours()
	case *pb.Berthed:
		a.row.Berthed = quay.Since(a.underway.Berthed, now).In(b.zone)
	case *pb.Handled:
		a.row.WorkEnded = quay.Since(a.underway.WorkEnded, now).In(b.zone)
	}
}

func (b *books) setCranes(now core.Time, a *account, working int) {
	a.row.CraneHours += float64(a.working) * now.Sub(a.since).Hours()
	b.meter.change(now, 0, working-a.working)
	a.working, a.since = working, now
}

func (b *books) cost(craneHours, shipHours float64) float64 {
	return Cost(b.prices, craneHours, shipHours)
}

// Cost prices the hours that cranes have worked and that ships have been in port.
func Cost(prices *pb.Common, craneHours, shipHours float64) float64 {
	return craneHours*prices.CraneHourCost + shipHours*prices.ShipHourCost
}

// Settled samples the running cost wherever its slope may have changed.
func (b *books) Settled(now core.Time) error {
	if b.samples == nil || !b.meter.running || b.meter.since != now {
		return nil
	}
	var out core.Output
	cranes, ships := b.cost(b.meter.craneHours, 0), b.cost(0, b.meter.shipHours)
	out.Sample("cost", "total", core.Float("total", cranes+ships), core.Float("cranes", cranes), core.Float("ships", ships))
	return b.samples.Stepped(now, &out)
}

// meter adds up ship-hours in port and crane-hours worked.
type meter struct {
	running               bool
	ships, cranes         int
	since                 core.Time
	shipHours, craneHours float64
}

func (m *meter) change(now core.Time, ships, cranes int) {
	elapsed := now.Sub(m.since).Hours()
	m.shipHours += float64(m.ships) * elapsed
	m.craneHours += float64(m.cranes) * elapsed
	m.running, m.since = true, now
	m.ships += ships
	m.cranes += cranes
}
