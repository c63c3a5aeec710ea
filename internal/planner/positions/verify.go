package positions

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Verify checks positions against every rule, and gives their cost. It uses nothing of the search or
// the MILP. Its messages count ships from 1.
func Verify(p Problem, at []float64) (cost float64, err error) {
	const slack = 1e-6
	if len(at) != len(p.Ships) {
		return 0, fmt.Errorf("there are %d positions for %d ships", len(at), len(p.Ships))
	}
	var faults []error
	for i, a := range p.Ships {
		if inside := at[i] >= -slack && at[i]+a.LengthM <= p.QuayM+slack; !inside {
			faults = append(faults, fmt.Errorf("ship %d at %g m is not within the quay", i+1, at[i]))
		}
		if a.Fixed != nil && math.Abs(at[i]-*a.Fixed) > slack {
			faults = append(faults, fmt.Errorf("ship %d is at %g m, and must be at %g m", i+1, at[i], *a.Fixed))
		}
		for j, b := range p.Ships[:i] {
			clearance := max(at[i], at[j]) - min(at[i]+a.LengthM, at[j]+b.LengthM)
			if clearance < p.GapM-slack && shareTime(a, b, p.Cycle) {
				faults = append(faults, fmt.Errorf("ships %d and %d are alongside together and %g m apart", j+1, i+1, clearance))
			}
		}
		cost += a.Cost(at[i])
	}
	for _, t := range p.Transfers {
		cost += t.Containers * math.Abs(at[t.From]+p.Ships[t.From].LengthM/2-at[t.To]-p.Ships[t.To].LengthM/2)
	}
	return cost, errors.Join(faults...)
}

// shareTime compares a stay with the nearest repeats of another.
func shareTime(a, b Ship, cycle float64) bool {
	nearest := 0.0
	if cycle > 0 {
		nearest = math.Round((a.From-b.From)/cycle) * cycle
	}
	return slices.ContainsFunc([]float64{nearest - cycle, nearest, nearest + cycle}, func(shift float64) bool {
		return min(a.To, b.To+shift)-max(a.From, b.From+shift) > 2*timeTolerance
	})
}

// Cost is what the ship costs at a position, apart from transshipment.
func (s Ship) Cost(at float64) float64 {
	cost, centre := s.Weight*math.Abs(at-s.PreferredM), at+s.LengthM/2
	for _, haul := range s.Hauls {
		points := haul.Distance
		for len(points) > 2 && points[1].CentreM < centre {
			points = points[1:]
		}
		distance := points[0].DistanceM
		if len(points) > 1 {
			share := (centre - points[0].CentreM) / (points[1].CentreM - points[0].CentreM)
			distance += share * (points[1].DistanceM - distance)
		}
		cost += haul.Containers * distance
	}
	return cost
}
