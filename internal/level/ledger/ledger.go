// Package ledger keeps the books of a run from its messages: each call's times, the cost as it
// runs up, and the figures of the summary.
package ledger

import (
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// account is what the ledger knows of a call beyond its row.
type account struct {
	row             *results.Call
	working         int // cranes
	since           core.Time
	leastCraneHours *float64
	workedBefore    float64 // the crane-hours of the whole terminal when it arrived
	remark          string  // the last thing that a policy said of it
	underway        *pb.Underway
}

// Ledger is a core.Observer.
type Ledger struct {
	// Calls has a row for each call of the log, in its order.
	Calls  []results.Call
	Berths []string
	// QuayM is the length of a continuous quay.
	QuayM  float64
	Cranes int
	// Departed counts the ships that have left.
	Departed  int
	Transport Transport
	Inland    Inland

	log      []calllog.Call
	prices   *pb.Common
	zone     *time.Location
	accounts []account
	byID     map[string]*account
	meter    meter
	samples  core.Observer
}

// New opens the books on a call log. The running cost is sampled to samples, unless that is nil.
func New(log []calllog.Call, prices *pb.Common, zone *time.Location, samples core.Observer) *Ledger {
	l := &Ledger{
		Calls: make([]results.Call, len(log)), accounts: make([]account, len(log)), byID: make(map[string]*account, len(log)),
		log: log, prices: prices, zone: zone, samples: samples,
	}
	for i, call := range log {
		l.Calls[i] = results.Call{
			ID: call.ID, Name: call.Name, Service: call.Service, Load: call.Load, Length: call.Length,
			ETA: call.ETA.In(zone), Due: call.Due.In(zone),
		}
		l.accounts[i].row = &l.Calls[i]
		l.byID[call.ID] = &l.accounts[i]
	}
	return l
}

// Stepped implements core.Observer.
func (l *Ledger) Stepped(now core.Time, out *core.Output) error {
	l.Inland.noteGaps(out.Samples)
	for i := range out.Messages {
		switch body := out.Messages[i].Body.(type) {
		case *pb.Handover:
			if err := l.Transport.handover(now, body); err != nil {
				return err
			}
		case *pb.Recovered:
			if err := l.Transport.recovered(now, body); err != nil {
				return err
			}
		case *pb.Withdrawn:
			l.Transport.withdraw(body.Job)
		case *pb.Job:
			l.Transport.announce(body)
		case *pb.QuayCycles:
			l.Cranes = len(body.Ready)
			l.Transport.open(now, body, l.zone)
		case *pb.Yard:
			l.Transport.StackCranes, l.Transport.Vehicles = len(body.Ready), len(body.Vehicles)
			l.Transport.carried = make([]int, len(body.Vehicles))
		case *pb.Network:
			l.Inland.open(now, body)
		case *pb.NetworkState:
			l.Inland.state = body
		case *pb.NetworkStep:
			l.Inland.step(body)
		case *pb.Quay:
			for _, berth := range body.Berths {
				l.Berths = append(l.Berths, berth.Name)
				if berth.Continuous {
					l.QuayM += berth.LengthM
				}
			}
		case *pb.Cranes:
			l.Cranes = len(body.Names)
		case *pb.Announced:
			if a := l.byID[body.GetCall().GetId()]; a != nil {
				a.underway = body.Call.Underway
			}
		case interface{ GetCall() string }:
			if a := l.byID[body.GetCall()]; a != nil {
				l.enter(now, a, body)
			}
		}
	}
	return nil
}

func (l *Ledger) enter(now core.Time, a *account, body any) {
	row := a.row
	switch body := body.(type) {
	case *pb.Arrived:
		row.Arrival = now.In(l.zone)
		l.meter.change(now, +1, 0)
		a.workedBefore = l.meter.craneHours
	case *pb.Berthed:
		row.Berth, row.Position, row.Berthed, a.remark = body.Berth, body.PositionM, now.In(l.zone), ""
	case *pb.Progress:
		if len(body.Working) > 0 && row.WorkStarted.IsZero() {
			row.WorkStarted = now.In(l.zone)
		}
		l.setCranes(now, a, len(body.Working))
	case *pb.Handled:
		row.WorkEnded, a.leastCraneHours = now.In(l.zone), body.LeastCraneHours
		l.setCranes(now, a, 0)
	case *pb.Departed:
		row.Departed = now.In(l.zone)
		row.Cost = l.cost(row.CraneHours, row.Departed.Sub(row.Arrival).Hours())
		l.Departed++
		l.meter.change(now, -1, 0)
	case *pb.Remark:
		a.remark = body.Reason
	}
	if a.underway != nil {
		l.backdate(now, a, body)
	}
}

// backdate gives a ship that was in port when the run began the times at which it took its steps.
// Its hours in port until then are a cost of the run; its crane-hours are not known.
func (l *Ledger) backdate(now core.Time, a *account, body any) {
	switch body.(type) {
	case *pb.Arrived:
		a.row.Arrival = core.Time(a.underway.Arrived).In(l.zone)
		l.meter.shipHours += now.Sub(core.Time(a.underway.Arrived)).Hours()
	case *pb.Berthed:
		a.row.Berthed = quay.Since(a.underway.Berthed, now).In(l.zone)
	case *pb.Handled:
		a.row.WorkEnded = quay.Since(a.underway.WorkEnded, now).In(l.zone)
	}
}

func (l *Ledger) setCranes(now core.Time, a *account, working int) {
	a.row.CraneHours += float64(a.working) * now.Sub(a.since).Hours()
	l.meter.change(now, 0, working-a.working)
	a.working, a.since = working, now
}

func (l *Ledger) cost(craneHours, shipHours float64) float64 {
	return craneHours*l.prices.CraneHourCost + shipHours*l.prices.ShipHourCost
}

// Settled samples the running cost wherever its slope may have changed.
func (l *Ledger) Settled(now core.Time) error {
	if l.samples == nil || !l.meter.running || l.meter.since != now {
		return nil
	}
	var out core.Output
	cranes, ships := l.cost(l.meter.craneHours, 0), l.cost(0, l.meter.shipHours)
	out.Sample("cost", "total", core.Float("total", cranes+ships), core.Float("cranes", cranes), core.Float("ships", ships))
	return l.samples.Stepped(now, &out)
}

// Unserved lists the ships that have not left, and says what holds each up.
func (l *Ledger) Unserved() []results.Unserved {
	var unserved []results.Unserved
	for _, a := range l.accounts {
		if a.row.Departed.IsZero() {
			unserved = append(unserved, results.Unserved{ID: a.row.ID, Name: a.row.Name, Reason: a.holdUp()})
		}
	}
	return unserved
}

func (a *account) holdUp() string {
	var reason string
	switch row := a.row; {
	case row.Arrival.IsZero():
		reason = "has not arrived"
	case row.Berthed.IsZero():
		reason = "arrived " + row.Arrival.Format(time.RFC3339) + " and was never given a berth"
	case row.WorkEnded.IsZero():
		reason = "berthed " + row.Berthed.Format(time.RFC3339) + " and was left without the cranes to finish"
	default:
		reason = "was done " + row.WorkEnded.Format(time.RFC3339) + " and never left"
	}
	if a.remark != "" {
		reason += "; the policy's last word: " + a.remark
	}
	return reason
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
