package results

import (
	"maps"
	"slices"
	"strconv"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
)

// ForBerth is the cause of a wait during which the ship has no berth, and nothing else holds it.
const ForBerth = "berth"

const heldHeader = "held_at_berth_h"

// CausesOf lists what the calls have waited for, with ForBerth first. It is empty unless their waits are split.
func CausesOf(calls []Call) []string {
	others, split := map[string]float64{}, false
	for i := range calls {
		maps.Copy(others, calls[i].WaitsH)
		split = split || calls[i].WaitsH != nil
	}
	if delete(others, ForBerth); !split {
		return nil
	}
	return append([]string{ForBerth}, slices.Sorted(maps.Keys(others))...)
}

func (c *Call) waitCells(causes []string) (cells []Cell) {
	if len(causes) == 0 {
		return nil
	}
	for _, cause := range causes {
		cells = append(cells, Cell{"wait_" + cause + "_h", c.WaitsH[cause]})
	}
	return append(cells, Cell{heldHeader, c.HeldAtBerthH})
}

var waitHeader = lazy.Regexp(`^wait_(.+)_h$`)

func readWaits(header, record []string, waits *map[string]float64) error {
	for column := slices.Index(header, "wait_"+ForBerth+"_h"); column >= 0 && column < len(header); column++ {
		if match := waitHeader().FindStringSubmatch(header[column]); match != nil {
			hours, err := strconv.ParseFloat(record[column], 64)
			if err != nil {
				return err
			}
			if *waits == nil {
				*waits = map[string]float64{}
			}
			(*waits)[match[1]] = hours
		}
	}
	return nil
}
