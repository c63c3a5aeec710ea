package chart

import "testing"

func TestTheNamesOfPointsThatCoincideStayApartAndInThePlot(t *testing.T) {
	plot := box{100, 10, 1100, 310}
	var taken []box
	for range 12 {
		b := labelPlace(1090, 15, 120, plot, taken)
		if b.left < plot.left || b.right > plot.right || b.top < plot.top || b.bottom > plot.bottom {
			t.Errorf("%v is outside the plot", b)
		}
		for _, other := range taken {
			if b.left < other.right && other.left < b.right && b.top < other.bottom && other.top < b.bottom {
				t.Errorf("%v covers %v", b, other)
			}
		}
		taken = append(taken, b)
	}
}
