package instance

import (
	"errors"
	"fmt"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Verify checks a plan, as it is to be written, against every rule of the instance, and works its
// objective out afresh. The error lists all that is wrong.
func (in *Instance) Verify(plan []results.Berthing, objective float64) error {
	var faults []error
	var cost int64
	served := make([]int, len(in.Ships))
	for i, b := range plan {
		if b.Ship < 1 || b.Ship > len(in.Ships) || b.Berth < 1 || b.Berth > len(in.Berths) {
			faults = append(faults, fmt.Errorf("there is no ship %d or no berth %d", b.Ship, b.Berth))
			continue
		}
		ship := in.Ships[b.Ship-1]
		served[b.Ship-1]++
		cost += int64(ship.Weight) * int64(b.End-ship.Arrival)
		faults = append(faults, in.verifyStay(b))
		for _, other := range plan[:i] {
			if other.Berth == b.Berth && other.Start < b.End && b.Start < other.End {
				faults = append(faults, fmt.Errorf("ships %d and %d are at berth %d together", other.Ship, b.Ship, b.Berth))
			}
		}
	}
	for i, times := range served {
		if times != 1 {
			faults = append(faults, fmt.Errorf("ship %d is served %d times", i+1, times))
		}
	}
	if float64(cost) != objective {
		faults = append(faults, fmt.Errorf("the objective is %d, not %v", cost, objective))
	}
	return errors.Join(faults...)
}

func (in *Instance) verifyStay(b results.Berthing) error {
	ship, berth := in.Ships[b.Ship-1], in.Berths[b.Berth-1]
	switch handling := ship.Handling[b.Berth-1]; {
	case handling == NotAllowed:
		return fmt.Errorf("ship %d is not allowed at berth %d", b.Ship, b.Berth)
	case b.End-b.Start != handling:
		return fmt.Errorf("ship %d stays for %d, and its handling takes %d", b.Ship, b.End-b.Start, handling)
	case b.Start < ship.Arrival:
		return fmt.Errorf("ship %d berths before it arrives", b.Ship)
	case b.End > ship.Deadline:
		return fmt.Errorf("ship %d leaves after its latest departure", b.Ship)
	case b.Start < berth.Opens || b.End > berth.Closes:
		return fmt.Errorf("ship %d is at berth %d while that is closed", b.Ship, b.Berth)
	}
	return nil
}
