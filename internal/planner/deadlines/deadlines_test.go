package deadlines

import (
	"math"
	"testing"
	"time"
)

// The third job takes both machines from hour 2 to 4, so the second must be done by hour 2, like the first.
func TestAJobWorksAheadOfOneThatIsToCome(t *testing.T) {
	jobs := []Job{{0, 2 * time.Hour, 1, 2}, {0, 4 * time.Hour, 3, 2}, {2 * time.Hour, 4 * time.Hour, 4, 2}}
	mean, lasts, possible := Begin(jobs, 2)
	if !possible || lasts != 2*time.Hour || math.Abs(mean[0]-0.5)+math.Abs(mean[1]-1.5)+mean[2] > 1e-9 {
		t.Errorf("got %v for %v", mean, lasts)
	}
	jobs[1].Most = 1
	if _, _, possible := Begin(jobs, 2); possible {
		t.Error("one machine does three hours of work in two")
	}
}
