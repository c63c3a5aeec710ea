package calibrate

// The regression needs two-by-two algebra only, thousands of times over, so these are values and
// allocate nothing.
type (
	pair   [2]float64
	matrix [2]pair // rows
)

func (p pair) plus(q pair) pair       { return pair{p[0] + q[0], p[1] + q[1]} }
func (p pair) minus(q pair) pair      { return pair{p[0] - q[0], p[1] - q[1]} }
func (p pair) times(k float64) pair   { return pair{k * p[0], k * p[1]} }
func (p pair) outer(k float64) matrix { return matrix{p.times(k * p[0]), p.times(k * p[1])} }

func diagonal(p pair) matrix { return matrix{{p[0], 0}, {0, p[1]}} }

func (m matrix) diagonal() pair       { return pair{m[0][0], m[1][1]} }
func (m matrix) plus(n matrix) matrix { return matrix{m[0].plus(n[0]), m[1].plus(n[1])} }

func (m matrix) apply(p pair) pair {
	return pair{m[0][0]*p[0] + m[0][1]*p[1], m[1][0]*p[0] + m[1][1]*p[1]}
}

// after is the product of m and n.
func (m matrix) after(n matrix) matrix {
	return matrix{n[0].times(m[0][0]).plus(n[1].times(m[0][1])), n[0].times(m[1][0]).plus(n[1].times(m[1][1]))}
}

func (m matrix) inverse() matrix {
	k := 1 / (m[0][0]*m[1][1] - m[0][1]*m[1][0])
	return matrix{{k * m[1][1], -k * m[0][1]}, {-k * m[1][0], k * m[0][0]}}
}
