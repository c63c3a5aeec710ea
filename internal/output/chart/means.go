package chart

// Means reads points as steps from the first to the last, and gives their mean over each of so many
// equal intervals. Two series of one period so get the same intervals, which a Trace does not promise.
func Means(steps []Point, intervals int) []Point {
	start := steps[0].X
	span := (steps[len(steps)-1].X - start) / float64(intervals)
	means := make([]Point, intervals)
	for i := range means {
		from, to := start+float64(i)*span, start+float64(i+1)*span
		means[i].X = from
		for ; len(steps) > 1; steps = steps[1:] {
			means[i].Y += steps[0].Y * (min(steps[1].X, to) - max(steps[0].X, from)) / span
			if steps[1].X > to {
				break
			}
		}
	}
	return means
}
