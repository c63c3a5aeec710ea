package truck

import (
	"slices"

	"github.com/quaytwin/quaytwin/core"
)

// agenda is a queue ordered by time. Entries with equal times leave in the order in which they were pushed.
// It holds about one for each machine, and for so few a sorted slice is quicker than a heap.
type agenda[T any] struct {
	entries []entry[T] // the last is the next
}

type entry[T any] struct {
	at    core.Time
	thing T
}

func (a *agenda[T]) push(at core.Time, thing T) {
	a.entries = append(a.entries, entry[T]{})
	entries, i := a.entries, len(a.entries)-1
	for ; i > 0 && entries[i-1].at <= at; i-- {
		entries[i] = entries[i-1]
	}
	entries[i].at, entries[i].thing = at, thing
}

func (a *agenda[T]) next() core.Time {
	if len(a.entries) == 0 {
		return core.Never
	}
	return a.entries[len(a.entries)-1].at
}

func (a *agenda[T]) pop() T {
	last := a.entries[len(a.entries)-1]
	a.entries = a.entries[:len(a.entries)-1]
	return last.thing
}

func (a *agenda[T]) remove(unwanted func(T) bool) {
	a.entries = slices.DeleteFunc(a.entries, func(e entry[T]) bool { return unwanted(e.thing) })
}

func (a *agenda[T]) removeAfter(after core.Time, unwanted func(T) bool) {
	a.entries = slices.DeleteFunc(a.entries, func(e entry[T]) bool { return e.at > after && unwanted(e.thing) })
}
