package scenario

import (
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

// longestPause is the longest time without any move that is taken to lie within one call of a ship.
const longestPause = 24 * time.Hour

// warnOfSecondCalls warns of a history that seems to name vessels, where it should name their visits. It does
// not part the calls, since a storm or a strike leaves the same pause within one.
func (s *Scenario) warnOfSecondCalls() {
	history := &s.Validate.Moves
	lastMove, pausing := map[string]time.Time{}, map[string]bool{}
	var first string
	for _, move := range history.Rows {
		if last, seen := lastMove[move.Ship]; seen && move.Ship != "" && move.AtQuay.Sub(last) > longestPause {
			if pausing[move.Ship] = true; first == "" {
				first = fmt.Sprintf("%s:%d: ship %s has had no move for %.0f h", history.Path, move.Line, table.Quote(move.Ship), move.AtQuay.Sub(last).Hours())
			}
		}
		lastMove[move.Ship] = move.AtQuay
	}
	if len(pausing) == 0 {
		return
	}
	if len(pausing) > 1 {
		first += fmt.Sprintf(" (%d ships have a pause of over a day)", len(pausing))
	}
	s.Warn(first + ". If it called again, its calls are read as one, which spoils the stops, rates and finishing times; " +
		"give each call its own name with moves.columns.ship or moves.derive.ship")
}
