package policy

import (
	"math"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
)

func TestAnOverdueShipMeetsOnlyTheErrorsThatAreStillPossible(t *testing.T) {
	var shown etaErrors
	for _, hours := range []float64{0, 48, -2, 1} {
		shown.add(hours)
	}
	// With n errors left, each has a share of 1/(n+1), and the last share is for twice the worst.
	for _, c := range []struct{ overdue, quantile, want float64 }{
		{-10, 0.1, -2}, {-10, 0.5, 1}, {-10, 0.7, 48}, {-10, 0.9, 96}, {3, 0.4, 48}, {3, 0.6, 96}, {60, 0.1, 120},
	} {
		if got := shown.beyond(c.overdue, c.quantile); got != c.want {
			t.Errorf("%g h overdue, at quantile %g: an error of %g h, want %g", c.overdue, c.quantile, got, c.want)
		}
	}
}

func TestPacesAreLearntForEachNumberOfCranes(t *testing.T) {
	learnt := make(paces, 5)
	for range 200 { // two cranes keep their 60 an hour, and three reach 63 of their 90
		learnt.note(quay.Work{Remaining: 500, PerHour: 60}, quay.Work{Remaining: 440, Since: core.Time(time.Hour)}, 2)
		learnt.note(quay.Work{Remaining: 500, PerHour: 90}, quay.Work{Remaining: 437, Since: core.Time(time.Hour)}, 3)
	}
	for cranes, want := range []float64{1, 1, 1, 0.7, 0.7} {
		if got := learnt.factors()[cranes]; math.Abs(got-want) > 0.01 {
			t.Errorf("%d cranes reach %.3f of their rate, want %g", cranes, got, want)
		}
	}
}
