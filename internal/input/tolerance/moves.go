package tolerance

import (
	"math"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// moves is what a tolerance can read of the recorded moves.
type moves struct {
	moveErrors
	Matched   float64                `expr:"matched"`
	Unmatched float64                `expr:"unmatched"`
	ByCrane   map[string]*moveErrors `expr:"by_crane"`
}

type moveErrors struct {
	AtQuay  spread `expr:"at_quay_s"`
	AtStack spread `expr:"at_stack_s"`
	Cycle   spread `expr:"cycle_s"`
}

func movesOf(from *results.MoveScores) moves {
	if none := spreadOf(nil); from == nil {
		return moves{moveErrors: moveErrors{none, none, none}, Matched: math.NaN(), Unmatched: math.NaN()}
	}
	m := moves{moveErrorsOf(from.MoveErrors), float64(from.Matched), float64(len(from.Unmatched)), map[string]*moveErrors{}}
	for _, crane := range from.ByCrane {
		m.ByCrane[crane.Name] = new(moveErrorsOf(crane.MoveErrors))
	}
	return m
}

func moveErrorsOf(e results.MoveErrors) moveErrors {
	return moveErrors{spreadOf(&e.AtQuay), spreadOf(&e.AtStack), spreadOf(&e.Cycle)}
}
