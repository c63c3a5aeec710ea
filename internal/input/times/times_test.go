package times

import (
	"testing"
	"time"
)

func TestZeroTimes(t *testing.T) {
	var zero time.Time
	noon := time.Date(2024, 3, 1, 12, 0, 0, 0, time.UTC)
	night := noon.Add(10 * time.Hour)
	for name, c := range map[string]struct{ got, want time.Time }{
		"Earliest":                 {Earliest(night, noon), noon},
		"Earliest with a zero":     {Earliest(night, zero, noon), zero},
		"EarliestKnown":            {EarliestKnown(zero, night, noon, zero), noon},
		"EarliestKnown, all zeros": {EarliestKnown(zero, zero), zero},
		"Latest":                   {Latest(noon, night, zero), night},
	} {
		if !c.got.Equal(c.want) {
			t.Errorf("%s is %v, want %v", name, c.got, c.want)
		}
	}
}
