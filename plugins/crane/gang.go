package crane

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// gangSettings are those that every crane model has.
type gangSettings struct {
	Count int `key:"count" role:"crane_count" need:"true" min:"1" max:"1000" doc:"the number of cranes"`
	rateSettings
	breakdownSettings
}

var gangDefaults = gangSettings{rateSettings: rateSettings{MinCranes: "1"}}

var (
	gangReads  = sdk.Topics(&pb.Announced{}, &pb.Quay{}, &pb.BerthTerms{}, &pb.Berthed{}, &pb.Moored{}, &pb.CraneOrder{}, &pb.Gangs{})
	gangWrites = sdk.Topics(&pb.Cranes{}, &pb.CraneTerms{}, &pb.CraneStatus{}, &pb.Progress{}, &pb.Handled{})
)

// gang is what all crane models share: the cranes and the ships' work. Each model adds its own way
// of choosing which crane goes to which ship.
type gang struct {
	// Fixed at the start.
	rates  *rateRules
	spread quay.Spread
	// byContainer says that ships are worked container by container, and not at a steady rate.
	byContainer bool

	begun   bool
	cranes  []*crane
	jobs    map[string]*job // from announcement until handled
	berthed []*job          // in berthing order
	onDuty  *pb.Gangs       // nil where every crane always has a gang
}

// start takes settings that have been read, with the mistakes found in reading them.
func (g *gang) start(setup core.Setup, s gangSettings, readErr error) error {
	var ratesErr error
	if readErr == nil || s.RatePerHour != "" {
		g.rates, ratesErr = s.compile(setup, s.Count)
	}
	if readErr != nil {
		return errors.Join(readErr, ratesErr)
	}
	g.spread, g.jobs = quay.NewSpread(setup, "work", s.Spread), map[string]*job{}
	for i := range s.Count {
		g.cranes = append(g.cranes, &crane{index: i, name: strconv.Itoa(i + 1), hold: noHold, outages: s.outagesOf(i+1, setup.Seed)})
	}
	return errors.Join(ratesErr, s.check(s.Count))
}

// read takes in facts before orders, because an order may name a ship whose Berthed follows it.
func (g *gang) read(inbox []core.Message, out *core.Output) error {
	var failures []error
	for _, message := range inbox {
		failures = append(failures, g.note(message, out))
	}
	for _, message := range inbox {
		if order, ok := message.Body.(*pb.CraneOrder); ok {
			if err := g.obey(order); err != nil {
				failures = append(failures, fmt.Errorf("refused an order from %s: %w", message.From, err))
			}
		}
	}
	return errors.Join(failures...)
}

func (g *gang) note(message core.Message, out *core.Output) (err error) {
	if order, ok := message.Body.(*pb.HoldOrder); ok && order.Call == "" { // it calls a crane back
		return nil
	}
	var j *job
	if about, ok := message.Body.(interface{ GetCall() string }); ok {
		if j = g.jobs[about.GetCall()]; j == nil {
			return fmt.Errorf("%s from %s is about an unknown call %q", message.Topic, message.From, about.GetCall())
		}
	}
	switch body := message.Body.(type) {
	case *pb.Quay:
		for _, berth := range body.Berths {
			g.rates.berths[berth.Name] = berth
		}
	case *pb.Gangs:
		g.onDuty = body
	case *pb.Announced:
		g.jobs[body.Call.Id] = g.newJob(body.Call)
	case *pb.BerthTerms:
		j.options = body.Options
		if j.terms, j.ownRates, err = g.rates.terms(j.call, body.Options); err == nil {
			sdk.Send(out, j.terms)
		}
	case *pb.Berthed:
		g.berthed = append(g.berthed, j)
		err = j.berth(body)
	case *pb.Moored:
		j.moored = true
	}
	return err
}

func (g *gang) obey(order *pb.CraneOrder) error {
	for _, j := range g.berthed {
		j.ordered, j.named = 0, nil
	}
	total := 0
	for i, share := range order.Shares {
		j, cranes := g.jobs[share.Call], cmp.Or(len(share.Names), int(share.Cranes))
		switch {
		case cranes == 0:
			continue
		case j == nil:
			return fmt.Errorf("no ship with id %q has load to be handled", share.Call)
		case j.rates == nil:
			return fmt.Errorf("%s is not at a berth", quay.Label(j.call))
		case slices.ContainsFunc(order.Shares[:i], func(s *pb.CraneShare) bool { return s.Call == share.Call }):
			return fmt.Errorf("it names %s twice", quay.Label(j.call))
		case cranes < int(j.terms.MinCranes) || cranes > int(j.terms.MaxCranes):
			return fmt.Errorf("%s takes %d to %d cranes, not %d", quay.Label(j.call), j.terms.MinCranes, j.terms.MaxCranes, cranes)
		}
		j.ordered, j.named = cranes, share.Names
		total += cranes
	}
	if inService := count(g.cranes, func(c *crane) bool { return !c.down }); total > inService {
		return fmt.Errorf("it shares out %d cranes, and %d are in service", total, inService)
	}
	return nil
}

// finish reports the ships whose load is done, and frees their cranes.
func (g *gang) finish(now core.Time, out *core.Output) {
	g.berthed = slices.DeleteFunc(g.berthed, func(j *job) bool {
		if !j.isDone(now) {
			return false
		}
		j.reduceCranesTo(0, now)
		delete(g.jobs, j.call.Id)
		sdk.Send(out, &pb.Handled{Call: j.call.Id, LeastCraneHours: j.leastCraneHours()})
		return true
	})
}

func count[T any](items []T, holds func(T) bool) int {
	n := 0
	for _, item := range items {
		if holds(item) {
			n++
		}
	}
	return n
}
