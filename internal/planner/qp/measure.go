package qp

import "math"

// measure works out how far the point is from being optimal.
//
// The primal objective less the dual one is what the columns could save at the present prices, less
// what the rows' violations are worth. Far from the optimum the two often cancel, so the gap adds
// their sizes. Each amount counts for at most amountCap, or a thousand idle trucks would magnify the smallest error in a price.
func (s *search) measure() {
	clear(s.activity)
	var saving, dualError, gradients, objective float64
	y, activity, start := s.Y, s.activity, int32(0)
	for j := range s.Columns {
		column := &s.Columns[j]
		x, slope, own := s.X[j], column.Cost, s.Entries[start:column.End]
		for _, entry := range own {
			slope += float64(entry.Value) * y[entry.Row]
		}
		s.slopes[j], start = slope, column.End
		gradient := column.Cost + 2*column.Square*x
		gradients += gradient * gradient
		if x == 0 && slope >= 0 { // as for most columns, which add nothing more
			continue
		}
		for _, entry := range own {
			activity[entry.Row] += float64(entry.Value) * x
		}
		objective += (column.Cost + column.Square*x) * x
		if column.Square > 0 || x >= column.Upper {
			saving += (slope + column.Square*x) * x
		} else {
			saving += slope * min(x, amountCap)
		}
		switch { // the column's part of the dual objective is its least over the box
		case slope >= 0:
		case column.Square > 0:
			at := min(-slope/(2*column.Square), column.Upper)
			saving -= (slope + column.Square*at) * at
		case x >= column.Upper:
			saving -= slope * column.Upper
		default:
			dualError += slope * slope
		}
	}
	worth, primalResidual := s.violations()
	s.Objective = objective
	s.Gap = (math.Abs(saving) + math.Abs(worth)) / (1 + math.Abs(s.Objective))
	s.PrimalResidual, s.DualResidual = primalResidual, math.Sqrt(dualError)/(1+math.Sqrt(gradients))
}

// violations gives the rows' excesses at the present prices, and the relative norm of those that
// break a row. A roomy upper limit must not make them look small, so only equations set the scale.
func (s *search) violations() (worth, residual float64) {
	var squares, limits float64
	for i, row := range s.Rows {
		excess := s.activity[i] - row.Limit
		if s.Y[i] != 0 { // a limit may be infinite
			worth += s.Y[i] * excess
		}
		if row.AtMost {
			excess = max(0, excess)
		} else {
			limits += row.Limit * row.Limit
		}
		squares += excess * excess
	}
	return worth, math.Sqrt(squares) / (1 + math.Sqrt(limits))
}
