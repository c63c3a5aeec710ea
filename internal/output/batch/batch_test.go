package batch

import (
	"errors"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// add makes batches of ten.
func add(q *Queue[[]int], n int) error {
	return q.Add(func(b *[]int) bool {
		*b = append(*b, n)
		return len(*b) == 10
	})
}

func TestASlowWriterHoldsTheCallerBackAndLosesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var added, written []int
		var offered atomic.Int32
		disk := make(chan struct{})
		q := NewQueue(func(b *[]int) error {
			<-disk
			written, *b = append(written, *b...), nil
			return nil
		})
		flushed := make(chan error)
		go func() {
			for n := range 95 {
				added = append(added, n)
				offered.Add(1)
				_ = add(q, n) // Flush gives the error too
			}
			flushed <- q.Flush()
		}()
		if synctest.Wait(); offered.Load() != 20 {
			t.Errorf("took %d items while nothing was written, want two batches of 10", offered.Load())
		}
		close(disk)
		if err := <-flushed; err != nil || len(written) != 95 || !slices.Equal(written, added) {
			t.Errorf("wrote %v: %v", written, err)
		}
	})
}

func TestABatchThatDoesNotFillIsWrittenWithinAQuarterOfASecond(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		full := errors.New("disk full")
		q := NewQueue(func(*[]int) error { return full })
		before := add(q, 1)
		time.Sleep(250 * time.Millisecond)
		if after := add(q, 2); before != nil || !errors.Is(after, full) || !errors.Is(q.Flush(), full) {
			t.Errorf("got %v and then %v", before, after)
		}
	})
}
