package qp

import "math"

const (
	// amountCap is the most that an amount counts for, so that an idle fleet does not set the scale.
	amountCap = 100
	// priceFactor is a typical dual value over the mean price. It was tuned on flow problems whose
	// objectives differ a thousandfold, and half or twice as much does nearly as well.
	priceFactor = 6
	// leastPrice is a share of the mean cost. It gets a search going whose start costs nothing.
	leastPrice = 0.1
)

// reweigh moves the weight halfway, in logarithms, to a typical price over a typical amount.
//
// The price is the objective for each unit of the equations' limits. The usual rules read it from
// the dual point, but a degenerate problem lets that drift at a speed which the weight itself sets,
// and over many short searches the two grow without bound.
func (s *search) reweigh() {
	var given, squares, entries, costs float64
	for _, row := range s.Rows {
		if !row.AtMost {
			given += min(math.Abs(row.Limit), amountCap)
		}
	}
	for j, column := range s.Columns {
		x, count := min(s.X[j], amountCap), float64(len(s.EntriesOf(j)))
		squares, entries, costs = squares+count*x*x, entries+count, costs+math.Abs(column.Cost)+column.Square
	}
	price := max(math.Abs(s.Objective)/max(given, 1), leastPrice*costs/float64(max(len(s.Columns), 1)), 1e-9)
	weight := priceFactor * price / max(math.Sqrt(squares/max(entries, 1)), 1)
	if s.Weight > 0 {
		weight = math.Sqrt(weight * s.Weight)
	}
	s.Weight = weight
}
