package policy

import (
	"math"
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk/yard"
)

// Dwells are counted in steps of 6 hours, and the last step takes all that are over 40 days.
const (
	dwellStep  = 6 * time.Hour
	dwellSteps = 160
	stepDays   = float64(dwellStep) / float64(24*time.Hour)
)

// dwells learns from the containers that leave how much longer one will stay, given its dwell so far.
// Those for the land, those for a ship and empty ones are learnt apart.
type dwells [3]struct{ seen, daysLeft [dwellSteps]float64 }

// newDwells starts as if it had seen 20 containers, with a log-normal dwell of 3 days on average.
func newDwells() *dwells {
	var d dwells
	below := func(step int) float64 { return math.Erf((math.Log(float64(step)*stepDays)-0.92)/(0.6*math.Sqrt2)) / 2 }
	for flow := range d {
		for step := range dwellSteps {
			d[flow].seen[step] = 20 * (below(step+1) - below(step))
		}
	}
	return &d
}

func flowOf(c yard.Container) int {
	switch {
	case c.Area == pb.YardArea_YARD_AREA_EMPTY:
		return 2
	case c.ToShip != "":
		return 1
	}
	return 0
}

// stepOf is 0 for a container that has yet to arrive.
func stepOf(c yard.Container, now core.Time) int {
	return int(min(now.Sub(min(now, c.Arrived()))/dwellStep, dwellSteps-1))
}

func (d *dwells) see(c yard.Container, left core.Time) { d[flowOf(c)].seen[stepOf(c, left)]++ }

// learn works out the mean of the days that are left at each age.
func (d *dwells) learn() {
	for flow := range d {
		// One more container, with 3 days to go at any age, answers for ages that few have reached.
		count, days := 1.0, 3.0
		for step := dwellSteps - 1; step >= 0; step-- {
			seen := d[flow].seen[step]
			days += (count - 1 + seen/2) * stepDays
			count += seen
			d[flow].daysLeft[step] = days / count
		}
	}
}

func (d *dwells) daysLeft(c yard.Container, now core.Time) float64 {
	return d[flowOf(c)].daysLeft[stepOf(c, now)]
}
