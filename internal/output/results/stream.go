package results

import (
	"io"

	"github.com/quaytwin/quaytwin/internal/output/batch"
)

// fullRows is how many rows a Stream writes at a time.
const fullRows = 512

// A Stream writes a file that has a line for each container or order. It encodes and writes on
// another goroutine, so leave its writer alone until Flush has returned.
type Stream[R any] struct {
	queue *batch.Queue[[]R]

	// These are the queue's.
	w         io.Writer
	appendRow func([]byte, *R) ([]byte, error)
	text      []byte
	failure   error // nothing is written after it
}

// newStream writes the header with the first row.
func newStream[R any](w io.Writer, header string, appendRow func([]byte, *R) ([]byte, error)) *Stream[R] {
	s := &Stream[R]{w: w, appendRow: appendRow, text: []byte(header)}
	s.queue = batch.NewQueue(s.writeRows)
	return s
}

// Write adds a row, or reports an earlier one that failed. What the row points to must not change afterwards.
func (s *Stream[R]) Write(row *R) error {
	return s.queue.Add(func(rows *[]R) bool {
		*rows = append(*rows, *row)
		return len(*rows) >= fullRows
	})
}

// Flush writes out every row, and reports the first failure.
func (s *Stream[R]) Flush() error { return s.queue.Flush() }

func (s *Stream[R]) writeRows(rows *[]R) error {
	for i := 0; i < len(*rows) && s.failure == nil; i++ {
		s.text, s.failure = s.appendRow(s.text, &(*rows)[i])
	}
	if len(s.text) > 0 {
		if _, err := s.w.Write(s.text); err != nil {
			s.failure = err
		}
	}
	*rows, s.text = (*rows)[:0], s.text[:0]
	return s.failure
}
