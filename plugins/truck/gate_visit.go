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

// visitHeap orders visits by when they are due, and then by when they were pushed. Unlike an
// agenda, it holds as many as the yard has containers.
type visitHeap struct {
	entries []dueVisit
	pushed  uint64
}

type dueVisit struct {
	due   core.Time
	order uint64
	visit *visit
}

func (a *dueVisit) before(b *dueVisit) bool {
	return a.due < b.due || (a.due == b.due && a.order < b.order)
}

func (h *visitHeap) next() core.Time {
	if len(h.entries) == 0 {
		return core.Never
	}
	return h.entries[0].due
}

func (h *visitHeap) push(v *visit) {
	h.pushed++
	added, i := dueVisit{v.due, h.pushed, v}, len(h.entries)
	h.entries = append(h.entries, added)
	for ; i > 0 && added.before(&h.entries[(i-1)/2]); i = (i - 1) / 2 {
		h.entries[i] = h.entries[(i-1)/2]
	}
	h.entries[i] = added
}

func (h *visitHeap) pop() *visit {
	entries, n := h.entries, len(h.entries)-1
	first, last, i := entries[0].visit, entries[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && entries[child+1].before(&entries[child]) {
			child++
		}
		if !entries[child].before(&last) {
			break
		}
		entries[i], i = entries[child], child
	}
	entries[i], h.entries = last, entries[:n]
	return first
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
