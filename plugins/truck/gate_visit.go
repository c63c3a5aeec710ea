package truck

import (
	"github.com/quaytwin/quaytwin/core"
)

// The two ways in which a truck carries a container.
const (
	bringing = iota
	taking
)

// A visitStage is what happens to a truck next.
type visitStage uint8

const (
	appearing  visitStage = iota // one of the gate's own trucks decides to come
	booking                      // it asks for a slot
	announcing                   // it tells the terminal of a time that is fixed
	lapsing                      // its slot ends without it
	arriving                     // it joins the queue outside
	entering                     // its check at a lane in ends
	returning                    // without a yard: its time inside ends
	leaving                      // its check at a lane out ends
)

// A visit is one truck's, from its first plan until it has left.
type visit struct {
	stage visitStage
	due   core.Time
	// key gives its random numbers.
	key        uint64
	containers [2]int64 // by way; 0 for none
	// exact says that the run waits for it.
	exact, offRoad bool
	// offered says that it has looked for a second container in this period of pair_within.
	offered bool
	period  int64

	wish, latest core.Time
	appointment  core.Time // 0 for none
	noShows      int

	id                                     int64
	arrived, checkedIn, served, checkedOut core.Time
	laneIn, laneOut                        int32
}

// lanes serve one queue, first come first served. So a truck's turn is known as soon as it joins.
type lanes struct {
	check minutes
	free  []core.Time // when each lane is; empty where there are as many as are needed
}

// join gives a truck that is ready at a time its lane, and when its check begins and ends.
func (l *lanes) join(ready core.Time, rank float64) (lane int32, begins, ends core.Time) {
	takes := l.check.at(rank)
	if len(l.free) == 0 {
		return 0, ready, ready.Add(takes)
	}
	for i, free := range l.free {
		if free < l.free[lane] {
			lane = int32(i)
		}
	}
	begins = max(ready, l.free[lane])
	l.free[lane] = begins.Add(takes)
	return lane, begins, l.free[lane]
}
