package plan

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/positions"
)

var positionsPlanner = planner{
	name: "positions", doc: "where each ship lies along the quay, from its arrival until it is due",
	settings: func() opener { return &positionsSettings{From: "arrival", Weight: "1", KeepPositions: true} },
}

type positionsSettings struct {
	Cycle             time.Duration `key:"cycle" doc:"the time after which the calls repeat, such as 168h; they do not by default"`
	From              string        `key:"from" oneof:"arrival,eta" doc:"the time from which a ship is alongside"`
	Weight            string        `key:"weight" type:"formula" doc:"the cost of each metre between a ship and its preferred_m"`
	KeepPositions     bool          `key:"keep_positions" doc:"a ship with a position_m must lie there"`
	DistancesFile     string        `key:"distances_file" doc:"a table of straddle-carrier distances: kind, centre_m, distance_m, and optionally ship"`
	TransshipmentFile string        `key:"transshipment_file" doc:"a table of containers that go from ship to ship: from, to, containers"`
}

const (
	// mostPositions is the most ships in a plan, since every two are compared.
	mostPositions = 5000
	// largestFigure limits weights, counts and distances, so that costs keep their precision.
	largestFigure = 1e9
)

type positionsProblem struct {
	positions.Problem
	zone *time.Location
	// calls are those that are planned, and blank is their plan.json before the search.
	calls []calllog.Call
	blank results.PositionsPlan
}

type weightEnv struct {
	Ship rules.Ship `expr:"ship"`
}

func (set *positionsSettings) open(ctx context.Context, s *scenario.Scenario) (solvable, error) {
	weight, err := rules.Setting[weightEnv, float64]("plan.weight", set.Weight, s.Common())
	if err != nil {
		return nil, err
	}
	view, err := quaylevel.Survey(ctx, s)
	if err != nil {
		return nil, err
	}
	if len(view.Berths) == 0 || !view.Berths[0].Continuous {
		return nil, mistake.In("plan.use", `positions are along one quay; set berth.use to "continuous", with a length_m`)
	}
	if slices.Contains(s.Log.TextColumns, quay.PreferredColumn) {
		return nil, mistake.At(s.Log.File, 0, "%s has cells that are not plain numbers", quay.PreferredColumn)
	}
	p := &positionsProblem{zone: s.Zone, calls: set.firstCycle(s.Log.Calls)}
	p.QuayM, p.GapM, p.Cycle = view.Berths[0].LengthM, view.Berths[0].GapM, set.Cycle.Hours()
	if len(p.calls) > mostPositions {
		return nil, mistake.At(s.Log.File, 0, "has %d calls, and a plan takes at most %d; choose some with calls.where", len(p.calls), mostPositions)
	}
	var bad []table.Remark
	for _, call := range p.calls {
		if err := p.addShip(set, call, weight); err != nil {
			bad = append(bad, table.Remark{Line: call.Line, Reason: fmt.Sprintf("call %s %v", table.Quote(call.ID), err)})
		}
	}
	if len(bad) > 0 {
		return nil, table.Mistakes(s.Log.File, bad)
	}
	p.blank.QuayM, p.blank.GapM, p.blank.CycleH = p.QuayM, p.GapM, p.Cycle
	p.blank.LeftOut, p.blank.Utilisation = len(s.Log.Calls)-len(p.calls), p.Utilisation()
	if set.DistancesFile != "" {
		err = p.readDistances(s)
	}
	if set.TransshipmentFile != "" {
		err = errors.Join(err, p.readTransshipment(s))
	}
	return p, err
}

// firstCycle leaves out the calls that come a cycle or more after the first: they are its repeats.
func (set *positionsSettings) firstCycle(calls []calllog.Call) []calllog.Call {
	if set.Cycle == 0 {
		return calls
	}
	end := slices.MinFunc(calls, func(a, b calllog.Call) int { return a.ETA.Compare(b.ETA) }).ETA.Add(set.Cycle)
	return slices.DeleteFunc(slices.Clone(calls), func(call calllog.Call) bool { return !call.ETA.Before(end) })
}

// addShip gives what is wrong with a call as the rest of a sentence about it.
func (p *positionsProblem) addShip(set *positionsSettings, call calllog.Call, weight *rules.Program[weightEnv, float64]) error {
	from, since, origin := call.Arrival, set.From, p.calls[0].Arrival
	if set.From == "eta" {
		from = call.ETA
	}
	if call.Plan.TimePinned && call.Plan.Berthing.After(from) {
		from, since = call.Plan.Berthing, "pinned berthing"
	}
	ship := positions.Ship{LengthM: call.Length, From: from.Sub(origin).Hours(), To: call.Due.Sub(origin).Hours()}
	if set.KeepPositions {
		ship.Fixed = call.Position
	}
	if call.Plan.BerthPinned && call.Plan.Position != nil {
		ship.Fixed = call.Plan.Position
	}
	switch {
	case call.Length <= 0:
		return errors.New("has no length")
	case call.Length > p.QuayM:
		return fmt.Errorf("is %g m long, and the quay only %g m", call.Length, p.QuayM)
	case call.Due.IsZero():
		return errors.New("has no due time, which is when it leaves in the plan")
	case !call.Due.After(from):
		return fmt.Errorf("is due no later than its %s", since)
	case set.Cycle > 0 && call.Due.Sub(from) > set.Cycle:
		return fmt.Errorf("stays %g h, and so would meet itself in a plan.cycle of %g h", call.Due.Sub(from).Hours(), p.Cycle)
	case ship.Fixed != nil && (*ship.Fixed < 0 || *ship.Fixed+call.Length > p.QuayM+quay.Tolerance):
		return fmt.Errorf("has a position_m of %g, where its %g m are not within the quay of %g m", *ship.Fixed, call.Length, p.QuayM)
	}
	placing := results.Placing{
		ID: call.ID, Name: call.Name, Service: call.Service, From: from.In(p.zone), To: call.Due.In(p.zone),
		LengthM: call.Length, PositionM: results.Unknown(), Cost: results.Unknown(), Fixed: ship.Fixed != nil,
	}
	if preferred, has := call.Numbers[quay.PreferredColumn]; has {
		perMetre, err := weight.Run(&weightEnv{rules.Ship{
			ID: call.ID, Name: call.Name, Service: call.Service, Load: call.Load, Length: call.Length, MaxCranes: call.MaxCranes,
			ETA: call.ETA.In(p.zone), HasDue: true, Due: placing.To, Numbers: call.Numbers, Texts: call.Texts,
		}})
		switch {
		case err != nil:
			return fmt.Errorf("has no plan.weight: %w", err)
		case perMetre < 0 || perMetre > largestFigure:
			return fmt.Errorf("has a plan.weight of %g, which must be from 0 to %g", perMetre, largestFigure)
		case preferred < 0 || preferred > largestFigure:
			return fmt.Errorf("has a %s of %g, which must be from 0 to %g", quay.PreferredColumn, preferred, largestFigure)
		}
		ship.PreferredM, ship.Weight, placing.PreferredM = preferred, perMetre, &preferred
	}
	p.Ships, p.blank.Ships = append(p.Ships, ship), append(p.blank.Ships, placing)
	return nil
}
