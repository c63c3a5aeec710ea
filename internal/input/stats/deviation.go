package stats

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// LeastDeviation gives the coefficients whose product with each row is nearest to its target, by the
// weighted sum of absolute errors. They are drawn towards zero about as much as by one more row, so
// few rows, or columns that say the same, still have an answer. It reweights least squares in turns.
func LeastDeviation(rows [][]float64, targets, weights []float64) []float64 {
	const turns, tiny = 30, 1e-9
	n, total := len(rows[0]), floats.Sum(weights)
	fit, squares := mat.NewVecDense(n, nil), make([]float64, n)
	for i, row := range rows {
		for j, x := range row {
			squares[j] += weights[i] * x * x / total
		}
	}
	misses := make([]float64, len(rows))
	for range turns {
		for i, row := range rows {
			misses[i] = math.Abs(targets[i] - floats.Dot(row, fit.RawVector().Data))
		}
		usual := max(floats.Dot(misses, weights)/total, tiny)
		normal, pull := make([]float64, n*n), make([]float64, n)
		for i, row := range rows {
			weight := weights[i] * usual / max(misses[i], usual/20)
			floats.AddScaled(pull, weight*targets[i], row)
			for j, x := range row {
				floats.AddScaled(normal[j*n:(j+1)*n], weight*x, row)
			}
		}
		for j := range n {
			normal[j*n+j] += squares[j]/4 + tiny
		}
		var factors mat.Cholesky
		if !factors.Factorize(mat.NewSymDense(n, normal)) {
			break
		}
		_ = factors.SolveVecTo(fit, mat.NewVecDense(n, pull)) // it only warns of a column of zeros
	}
	return fit.RawVector().Data
}
