package craneplan

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// VerifyContinuous is Verify for a plan in continuous time.
func VerifyContinuous(p *Problem, plan ContinuousPlan) error {
	rows, ships := len(plan.Times)-1, len(p.Ships)
	if rows < 1 || len(plan.Ships) != rows || len(plan.Positions) != rows || !slices.IsSorted(plan.Times) ||
		len(plan.Starts) != ships || len(plan.Departures) != ships || len(plan.Gangs) != ships {
		return errors.New("the plan does not cover every time and ship")
	}
	for n, row := range plan.Ships {
		err := verifyRail(p, row, plan.Positions[n])
		if err == nil {
			err = verifyRoom(p, row, plan.Positions[n])
		}
		if err != nil {
			return fmt.Errorf("at %v: %w", plan.Times[n], err)
		}
	}
	tardiness := 0.0
	for v, ship := range p.Ships {
		if err := verifyStay(p, plan, v); err != nil {
			return fmt.Errorf("ship %d: %w", v+1, err)
		}
		tardiness = max(tardiness, (plan.Departures[v]-float64(ship.Due))/float64(max(ship.Due-ship.Arrival, 1)))
	}
	if !(math.Abs(tardiness-plan.Objective) <= tolerance) {
		return fmt.Errorf("the objective is %v, not %v", tardiness, plan.Objective)
	}
	return nil
}

// verifyRoom checks that cranes keep a gap from their ship's ends, and that their ships do not overlap.
func verifyRoom(p *Problem, row []int, positions []float64) error {
	for i, v := range row {
		if v == Idle {
			continue
		}
		ship := p.Ships[v]
		if min(positions[i]-ship.From, ship.To-positions[i]) < p.GapM-tolerance {
			return fmt.Errorf("crane %d is too near an end of ship %d", i+1, v+1)
		}
		for _, w := range row {
			if w != Idle && w != v && min(ship.To, p.Ships[w].To)-max(ship.From, p.Ships[w].From) > tolerance {
				return fmt.Errorf("ships %d and %d overlap", v+1, w+1)
			}
		}
	}
	return nil
}

// verifyStay checks that each crane of a ship's gang works it for all of its stay, and that no other does.
func verifyStay(p *Problem, plan ContinuousPlan, v int) error {
	ship, start, end, size := p.Ships[v], plan.Starts[v], plan.Departures[v], len(plan.Gangs[v])
	switch {
	case start < float64(ship.Arrival)-tolerance || p.Cyclic && end > float64(ship.Arrival+p.Periods)+tolerance:
		return fmt.Errorf("it is not there from %v to %v", start, end)
	case size < max(ship.MinCranes, 1) || ship.MaxCranes > 0 && size > ship.MaxCranes:
		return fmt.Errorf("it has %d cranes", size)
	}
	done := 0.0
	for n, row := range plan.Ships {
		from, to := plan.Times[n], plan.Times[n+1]
		if p.Cyclic && to <= start+tolerance {
			cycles := math.Floor((start+tolerance-to)/float64(p.Periods)) + 1
			from, to = from+cycles*float64(p.Periods), to+cycles*float64(p.Periods)
		}
		for i, w := range row {
			if w != v {
				continue
			}
			if !slices.Contains(plan.Gangs[v], i) || from < start-tolerance || to > end+tolerance {
				return fmt.Errorf("crane %d works it at %v, outside its gang or its stay", i+1, from)
			}
			done += to - from
		}
	}
	need, allowance := ship.Work/slices.Min(ship.Rates), tolerance*float64(size)
	if math.Abs(done-need) > allowance || math.Abs(float64(size)*(end-start)-need) > allowance {
		return fmt.Errorf("its cranes work for %v in all from %v to %v, and it needs %v", done, start, end, need)
	}
	return nil
}
