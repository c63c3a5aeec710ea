package yard

import "github.com/quaytwin/quaytwin/core"

// agenda is a heap of things to do, by time and then in the order in which they were added. It does
// without container/heap, which would allocate for each entry.
type agenda struct {
	entries []entry
	added   int64
}

type entry struct {
	at     core.Time
	serial int64
	do     func()
}

func (e *entry) before(other *entry) bool {
	return e.at < other.at || e.at == other.at && e.serial < other.serial
}

func (a *agenda) add(at core.Time, do func()) {
	a.added++
	a.entries = append(a.entries, entry{at, a.added, do})
	for all, i := a.entries, len(a.entries)-1; i > 0 && all[i].before(&all[(i-1)/2]); i = (i - 1) / 2 {
		all[i], all[(i-1)/2] = all[(i-1)/2], all[i]
	}
}

func (a *agenda) next() core.Time {
	if len(a.entries) == 0 {
		return core.Never
	}
	return a.entries[0].at
}

func (a *agenda) pop() func() {
	do, last := a.entries[0].do, len(a.entries)-1
	a.entries[0], a.entries[last] = a.entries[last], entry{}
	a.entries = a.entries[:last]
	for all, i, child := a.entries, 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && all[child+1].before(&all[child]) {
			child++
		}
		if !all[child].before(&all[i]) {
			break
		}
		all[i], all[child] = all[child], all[i]
	}
	return do
}
