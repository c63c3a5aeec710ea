package transport

import "github.com/quaytwin/quaytwin/core"

// A Heap orders things by when they are due, and then by when they were pushed. It does without
// container/heap, which would allocate for each entry. The zero value is ready to use.
type Heap[T any] struct {
	entries []heapEntry[T]
	pushed  uint64
}

type heapEntry[T any] struct {
	due   core.Time
	order uint64
	thing T
}

func (e *heapEntry[T]) before(other *heapEntry[T]) bool {
	return e.due < other.due || e.due == other.due && e.order < other.order
}

// Next is when the first thing is due, or Never.
func (h *Heap[T]) Next() core.Time {
	if len(h.entries) == 0 {
		return core.Never
	}
	return h.entries[0].due
}

// Push adds a thing.
func (h *Heap[T]) Push(due core.Time, thing T) {
	h.pushed++
	added, i := heapEntry[T]{due, h.pushed, thing}, len(h.entries)
	h.entries = append(h.entries, added)
	for ; i > 0 && added.before(&h.entries[(i-1)/2]); i = (i - 1) / 2 {
		h.entries[i] = h.entries[(i-1)/2]
	}
	h.entries[i] = added
}

// Pop takes the first thing out. There must be one.
func (h *Heap[T]) Pop() T {
	entries, n := h.entries, len(h.entries)-1
	first, last, i := entries[0].thing, entries[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && entries[child+1].before(&entries[child]) {
			child++
		}
		if !entries[child].before(&last) {
			break
		}
		entries[i], i = entries[child], child
	}
	entries[i] = last
	entries[n], h.entries = heapEntry[T]{}, entries[:n]
	return first
}
