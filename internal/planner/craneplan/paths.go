package craneplan

import "math"

// cranePaths has each crane's reach in each period, from which the cranes' positions follow.
//
// A crane travels least if it moves only when it must, and no farther. Cranes that all do so keep
// their order, so positions need no search.
type cranePaths struct {
	*Problem
	reaches [][]reach
}

// narrow sets reaches to what a row leaves each crane.
func (r *rail) narrow(reaches []reach, row []int) {
	for i, v := range row {
		if reaches[i] = r.free[i]; v != Idle {
			reaches[i] = r.jobs[v].reach[i]
		}
	}
	tighten(reaches)
}

// start is where a crane stands ahead of period 0. One pass through a cycle ends where the next can
// both start and end, and one pass backwards ends at the best place to begin.
func (c cranePaths) start(i int) float64 {
	if c.Placed {
		return c.Cranes[i].Position - c.gaps(i)
	}
	at := (c.QuayM - c.gaps(len(c.Cranes)-1)) * (float64(i) + 0.5) / float64(len(c.Cranes))
	for period := range c.reaches {
		if !c.Cyclic {
			period = len(c.reaches) - 1 - period
		}
		at = c.reaches[period][i].nearest(at)
	}
	return at
}

// travel is the distance that the cranes move, in metres.
func (c cranePaths) travel() (metres float64) {
	for i := range c.Cranes {
		at := c.start(i)
		for _, reaches := range c.reaches {
			next := reaches[i].nearest(at)
			metres, at = metres+math.Abs(next-at), next
		}
	}
	return metres
}

// positions are by period and then by crane.
func (c cranePaths) positions() [][]float64 {
	positions := make([][]float64, len(c.reaches))
	for i := range c.Cranes {
		at := c.start(i)
		for period, reaches := range c.reaches {
			at = reaches[i].nearest(at)
			positions[period] = append(positions[period], at+c.gaps(i))
		}
	}
	return positions
}
