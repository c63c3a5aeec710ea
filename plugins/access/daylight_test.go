package access

import (
	"testing"
	"time"
)

// At an equinox the sun is up for 12 hours and the 7 minutes that refraction adds at the equator, and on
// 20 March it is 7.5 minutes behind the clock. At a solstice, cos(half the day) = -tan(latitude) tan(23.44°)
// less refraction, which at 51.5° north gives 16 h 38 min and 7 h 50 min.
func TestSunTimes(t *testing.T) {
	for _, c := range []struct {
		latitude, longitude float64
		rises, sets         string
	}{
		{0, 0, "2025-03-20 06:04", "2025-03-20 18:11"},
		{0, -45, "2025-03-20 09:04", "2025-03-20 21:11"},
		{51.5, 0, "2025-06-21 03:43", "2025-06-21 20:21"},
		{51.5, 0, "2025-12-21 08:03", "2025-12-21 15:53"},
		{80, 0, "2025-12-21 11:58", "2025-12-21 11:58"},
	} {
		wantRise, _ := time.Parse("2006-01-02 15:04", c.rises)
		wantSet, _ := time.Parse("2006-01-02 15:04", c.sets)
		rises, sets := sunTimes(wantRise.Truncate(24*time.Hour), c.latitude, c.longitude)
		if max(rises.Sub(wantRise).Abs(), sets.Sub(wantSet).Abs()) > 3*time.Minute {
			t.Errorf("got %v to %v, want %+v", rises, sets, c)
		}
	}
}
