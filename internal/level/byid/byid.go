// Package byid keeps a record for each of the containers that are about, by its id.
//
// A ship's containers have ids in a row, and are handled at about the same time. So pages of their
// records stay in the processor's cache, which a plain map of tens of thousands does not.
package byid

import (
	"iter"
	"maps"
	"slices"
)

const (
	pageBits = 6
	pageSize = 1 << pageBits
)

// A Map has a record for some ids. It holds only the pages that are in use. The zero value is ready to use.
type Map[T any] struct{ pages map[int64]*page[T] }

type page[T any] struct {
	// present has a bit for each record.
	present uint64
	records [pageSize]T
}

func bitOf(id int64) uint64 { return 1 << (id & (pageSize - 1)) }

// Get gives nil for an id with no record.
func (m *Map[T]) Get(id int64) *T {
	if p := m.pages[id>>pageBits]; p != nil && p.present&bitOf(id) != 0 {
		return &p.records[id&(pageSize-1)]
	}
	return nil
}

// Put sets an id's record, and gives the place where it stays.
func (m *Map[T]) Put(id int64, record T) *T {
	p := m.pages[id>>pageBits]
	if p == nil {
		if m.pages == nil {
			m.pages = map[int64]*page[T]{}
		}
		p = new(page[T])
		m.pages[id>>pageBits] = p
	}
	p.present |= bitOf(id)
	p.records[id&(pageSize-1)] = record
	return &p.records[id&(pageSize-1)]
}

// Delete forgets an id. Whoever holds its record can still read it, until that id is Put again.
func (m *Map[T]) Delete(id int64) {
	if p := m.pages[id>>pageBits]; p != nil {
		if p.present &^= bitOf(id); p.present == 0 {
			delete(m.pages, id>>pageBits)
		}
	}
}

// All gives the records in the order of their ids.
func (m *Map[T]) All() iter.Seq2[int64, *T] {
	return func(yield func(int64, *T) bool) {
		for _, number := range slices.Sorted(maps.Keys(m.pages)) {
			for i := range int64(pageSize) {
				id := number<<pageBits + i
				if record := m.Get(id); record != nil && !yield(id, record) {
					return
				}
			}
		}
	}
}
