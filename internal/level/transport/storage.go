package transport

import "iter"

// A Slab hands out values from blocks. With several messages for each of millions of containers,
// that is much cheaper than allocating them one by one. The zero value is ready to use.
type Slab[T any] struct{ block []T }

// New gives a zero value.
func (s *Slab[T]) New() *T { return &s.Several(1)[0] }

// Several gives n zero values.
func (s *Slab[T]) Several(n int) []T {
	if len(s.block) < n {
		s.block = make([]T, max(n, 64))
	}
	values := s.block[:n:n]
	s.block = s.block[n:]
	return values
}

// DropFirst is slices.Delete(queue, 0, 1), and quicker for a queue of a few.
func DropFirst[T any](queue []*T) []*T {
	for i, next := range queue[1:] { //nolint:staticcheck // copy would be a call, which is what this spares
		queue[i] = next
	}
	return queue[:len(queue)-1]
}

// A Window holds what is known of the jobs that are in hand, by id. It reuses the storage of those
// that are done. The zero value is ready to use.
type Window[T any] struct {
	first, next int64
	ring        []*T // its length is a power of two
	spare       []*T
}

// Next is the id that the next job must have.
func (w *Window[T]) Next() int64 { return w.next }

func (w *Window[T]) at(id int64) **T { return &w.ring[id&int64(len(w.ring)-1)] }

// Add takes in the next job, and gives its record, which is zero.
func (w *Window[T]) Add() *T {
	if w.next-w.first == int64(len(w.ring)) {
		small := *w
		w.ring = make([]*T, max(64, 2*len(w.ring)))
		for id := w.first; id < w.next; id++ {
			*w.at(id) = *small.at(id)
		}
	}
	if len(w.spare) == 0 {
		w.spare = append(w.spare, new(T))
	}
	job := w.spare[len(w.spare)-1]
	*job, w.spare = *new(T), w.spare[:len(w.spare)-1]
	*w.at(w.next) = job
	w.next++
	return job
}

// Get gives nil for a job that is done or unknown.
func (w *Window[T]) Get(id int64) *T {
	if id < w.first || id >= w.next {
		return nil
	}
	return *w.at(id)
}

// Remove lets go of a job that is done. Its record lasts until the next Add.
func (w *Window[T]) Remove(id int64) {
	w.spare, *w.at(id) = append(w.spare, *w.at(id)), nil
	for w.first < w.next && *w.at(w.first) == nil {
		w.first++
	}
}

// All gives the jobs that are in hand, by id. They may be removed on the way.
func (w *Window[T]) All() iter.Seq2[int64, *T] {
	return func(yield func(int64, *T) bool) {
		for id := w.first; id < w.next; id++ {
			if job := w.Get(id); job != nil && !yield(id, job) {
				return
			}
		}
	}
}

// Empty reports whether every job is done.
func (w *Window[T]) Empty() bool { return w.first == w.next }
