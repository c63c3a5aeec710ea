// Package batch moves the work of recording off the clock's goroutine. The clock fills one batch
// while another goroutine encodes and writes the one before.
package batch

import (
	"sync"
	"sync/atomic"
	"time"
)

// longestWait is how long a batch may stay unwritten. A policy may think for minutes over one
// instant, and the live feed should show what came before within a quarter of a second.
const longestWait = 200 * time.Millisecond

// A Queue has its batches written in order. There are only two, so memory is bounded: a caller
// that fills one before the other is written has to wait. An idle Queue has no goroutine, and
// so needs no closing.
type Queue[B any] struct {
	write   func(*B) error
	writing sync.WaitGroup
	failure atomic.Pointer[error] // of the first write that failed

	mu          sync.Mutex
	open, other *B
	timer       *time.Timer // nil while the open batch is empty
}

// NewQueue returns a Queue that gives each batch to write, which must leave it empty, even with an error.
func NewQueue[B any](write func(*B) error) *Queue[B] {
	return &Queue[B]{write: write, open: new(B), other: new(B)}
}

// Add lets fill add to the open batch. The error is that of the first write that has failed so far.
func (q *Queue[B]) Add(fill func(*B) (full bool)) error {
	q.mu.Lock()
	if q.timer == nil {
		q.timer = time.AfterFunc(longestWait, q.timeUp)
	}
	if fill(q.open) {
		q.handOver()
	}
	q.mu.Unlock()
	return q.err()
}

// Flush returns once all that was added has been written, with the first write that failed.
func (q *Queue[B]) Flush() error {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.handOver()
	q.writing.Wait()
	return q.err()
}

func (q *Queue[B]) timeUp() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.handOver()
}

// handOver starts to write the open batch, unless it is empty. The caller holds the lock.
func (q *Queue[B]) handOver() {
	if q.timer == nil {
		return
	}
	q.timer.Stop()
	q.writing.Wait()
	filled := q.open
	q.open, q.other, q.timer = q.other, filled, nil
	q.writing.Go(func() {
		if err := q.write(filled); err != nil {
			q.failure.CompareAndSwap(nil, &err)
		}
	})
}

func (q *Queue[B]) err() error {
	if err := q.failure.Load(); err != nil {
		return *err
	}
	return nil
}
