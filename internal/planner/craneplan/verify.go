package craneplan

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// tolerance is how far a plan's figures may be from those that the verifier works out.
const tolerance = 1e-4

// Verify checks a plan against every rule, and works out its objective again. It uses nothing of the
// searches or the models.
func Verify(p *Problem, plan Plan) error {
	if len(plan.Ships) != p.Periods || len(plan.Positions) != p.Periods || len(plan.Departures) != len(p.Ships) {
		return errors.New("the plan does not cover every period and ship")
	}
	for period, ships := range plan.Ships {
		if err := verifyRail(p, ships, plan.Positions[period]); err != nil {
			return fmt.Errorf("period %d: %w", period, err)
		}
	}
	tardiness, cost := 0.0, 0.0
	for v, ship := range p.Ships {
		departure, err := verifyShip(p, plan, v)
		if err == nil && math.Abs(departure-plan.Departures[v]) > tolerance {
			err = fmt.Errorf("it leaves at %v, not %v", departure, plan.Departures[v])
		}
		if err != nil {
			return fmt.Errorf("ship %d: %w", v+1, err)
		}
		late, weight := departure-float64(ship.Due), ship.Weight
		tardiness = max(tardiness, late/float64(max(ship.Due-ship.Arrival, 1)))
		if weight == 0 {
			weight = 1
		}
		if w := p.Weights; w != nil {
			cost += weight * (w.Early*late + w.Late*max(late, 0))
		}
	}
	objective := tardiness
	if p.Weights != nil {
		objective = cost + costOfPeriods(p, plan) + costOfSteps(p, plan)
	}
	if !(math.Abs(objective-plan.Objective) <= tolerance) {
		return fmt.Errorf("the objective is %v, not %v", objective, plan.Objective)
	}
	return nil
}

// verifyRail checks where the cranes stand at one time: (3.8) and (3.9).
func verifyRail(p *Problem, ships []int, positions []float64) error {
	if len(ships) != len(p.Cranes) || len(positions) != len(p.Cranes) {
		return errors.New("it does not list every crane")
	}
	for i, at := range positions {
		v, crane := ships[i], p.Cranes[i]
		switch {
		case !(at >= -tolerance && at <= p.QuayM+tolerance):
			return fmt.Errorf("crane %d is off the rail", i+1)
		case i > 0 && at < positions[i-1]+p.GapM-tolerance:
			return fmt.Errorf("crane %d is not a gap beyond crane %d", i+1, i)
		case crane.Down && (v != Idle || math.Abs(at-crane.Position) > tolerance):
			return fmt.Errorf("crane %d works or moves while it is down", i+1)
		case v == Idle:
		case v < 0 || v >= len(p.Ships):
			return fmt.Errorf("crane %d works a ship that there is not", i+1)
		case at < p.Ships[v].From-tolerance || at > p.Ships[v].To+tolerance:
			return fmt.Errorf("crane %d is not alongside ship %d", i+1, v+1)
		}
	}
	return nil
}

// verifyShip checks a ship's cranes and work, (3.6), (3.7) and (3.10), and gives its departure.
func verifyShip(p *Problem, plan Plan, v int) (float64, error) {
	ship := p.Ships[v]
	left, departure := ship.Work, max(ship.Arrival, 0)
	for period, ships := range plan.Ships {
		cranes := 0
		for i, w := range ships {
			if w == v {
				cranes, left = cranes+1, left-ship.Rates[i]
			}
		}
		if p.Cyclic && period < ship.Arrival {
			period += p.Periods
		}
		switch {
		case cranes == 0:
			continue
		case period < ship.Arrival:
			return 0, fmt.Errorf("it is worked in period %d, before it arrives", period)
		case p.OnTime && period >= ship.Due:
			return 0, fmt.Errorf("it is worked in period %d, after it is due", period)
		case cranes < ship.MinCranes || ship.MaxCranes > 0 && cranes > ship.MaxCranes:
			return 0, fmt.Errorf("it has %d cranes in period %d", cranes, period)
		}
		departure = max(departure, period+1)
	}
	if left <= 2*epsilon {
		return float64(departure), nil
	}
	if !p.Open {
		return 0, fmt.Errorf("%v of its work is left", left)
	}
	pace := 0.0
	for n, rate := range slices.Backward(slices.Sorted(slices.Values(ship.Rates))) {
		if ship.MaxCranes == 0 || len(ship.Rates)-n <= ship.MaxCranes {
			pace += rate
		}
	}
	if pace == 0 {
		pace = 1
	}
	horizon := p.Periods
	if p.OnTime {
		horizon = min(horizon, ship.Due)
	}
	return float64(max(horizon, ship.Arrival, 0)) + left/pace, nil
}

// costOfPeriods is the second and fifth terms of (3.25).
func costOfPeriods(p *Problem, plan Plan) (cost float64) {
	peak := 0
	for _, ships := range plan.Ships {
		working := 0
		for i, v := range ships {
			if v != Idle {
				working++
			}
			if i > 0 && min(v, ships[i-1]) == Idle && max(v, ships[i-1]) != Idle {
				cost += p.Weights.Apart
			}
		}
		peak = max(peak, working)
	}
	return cost + p.Weights.Peak*float64(peak)
}

// costOfSteps is the third and fourth terms of (3.25), with what comes before and after the horizon.
func costOfSteps(p *Problem, plan Plan) (cost float64) {
	last := p.Periods - 1
	for i, crane := range p.Cranes {
		ship, at := Idle, plan.Positions[0][i]
		if p.Cyclic {
			ship, at = plan.Ships[last][i], plan.Positions[last][i]
		} else if p.Placed {
			ship, at = crane.Ship, crane.Position
		}
		for period := range p.Periods {
			next, to := plan.Ships[period][i], plan.Positions[period][i]
			if next != ship && ship != Idle {
				cost += p.Weights.Change
			}
			if next != ship && next != Idle {
				cost += p.Weights.Change
			}
			cost += p.Weights.Travel * math.Abs(to-at) / p.QuayM
			ship, at = next, to
		}
		if !p.Cyclic && !p.Open && ship != Idle {
			cost += p.Weights.Change
		}
	}
	return cost
}
