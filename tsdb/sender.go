package tsdb

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"
)

const (
	// 5,000 points is the batch that InfluxDB's documentation advises.
	batchPoints = 5000
	batchBytes  = 1 << 20

	firstPause   = 20 * time.Millisecond
	longestPause = time.Second
)

// A sender gathers points into batches and gets them to the server, in order. It may send a batch
// twice, which does no harm.
type sender struct {
	target   Target
	client   *client
	readBack *readBack
	progress chan struct{} // has a value when a batch has been dealt with

	batch []string // points that the server has not yet taken or rejected
	bytes int      // added to batch since it was last empty
	limit int      // the most points in a request

	delivered, rejected int64
	firstRejection      error
	lastFailure         error // since the last progress

	// deliveredSoFar is delivered, for other goroutines.
	deliveredSoFar atomic.Int64
}

func newSender(target Target) *sender {
	return &sender{target: target, readBack: newReadBack(), progress: make(chan struct{}, 1), limit: batchPoints}
}

func (s *sender) open() (err error) {
	s.client, err = newClient(s.target)
	return err
}

// add takes a point with its newline, and sends the batch if that fills it.
func (s *sender) add(ctx context.Context, point []byte) error {
	s.batch = append(s.batch, string(point[:len(point)-1]))
	s.bytes += len(point)
	if len(s.batch) < s.limit && s.bytes < batchBytes {
		return nil
	}
	return s.flush(ctx)
}

// flush empties the batch. It fails only if the context ends or the target is wrong. Rejected
// points do not stop it, for later ones may be within the bucket's retention.
func (s *sender) flush(ctx context.Context) error {
	for len(s.batch) > 0 {
		points := s.batch[:min(len(s.batch), s.limit)]
		failed, err := s.writeWithRetries(ctx, points)
		switch {
		case err != nil:
			return err
		case failed == nil:
			s.advance(len(points), 0)
			if s.readBack.note(points); len(s.readBack.waiting) >= maxPlaces {
				s.rejectHidden(ctx)
			}
		case failed.tooLarge && len(points) > 1:
			s.limit = len(points) / 2
		case failed.rejected:
			s.reject(len(points), failed)
		default:
			return failed
		}
	}
	s.bytes = 0
	return nil
}

// rejectHidden reads back what the server has confirmed, and counts what it hides as rejected.
func (s *sender) rejectHidden(ctx context.Context) {
	if len(s.readBack.waiting) == 0 {
		return
	}
	hidden := s.readBack.countHidden(ctx, s.target)
	s.delivered -= hidden
	s.rejected += hidden
	if hidden > 0 && s.firstRejection == nil {
		s.firstRejection = s.client.explainHidden()
	}
	s.noteProgress()
}

// writeWithRetries writes points until the server takes or refuses them. The error is the context's.
func (s *sender) writeWithRetries(ctx context.Context, points []string) (*failure, error) {
	patience := s.target.patience()
	for pause := firstPause; ; pause *= 2 {
		failed := s.client.write(ctx, patience, points...)
		if failed == nil || errors.Is(failed, ErrRefused) {
			return failed, nil
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		s.lastFailure = failed
		// However short the patience, several attempts fall within it.
		pause = min(pause, longestPause, patience/4)
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-time.After(max(pause, failed.retryAfter)):
		}
	}
}

func (s *sender) reject(count int, failed *failure) {
	if s.firstRejection == nil {
		s.firstRejection = failed
	}
	if failed.tooLarge {
		s.limit = batchPoints // one outsize point was to blame, so the rest need not go singly
	}
	dropped := count
	if failed.dropped > 0 {
		dropped = min(failed.dropped, count)
	}
	s.advance(count, dropped)
}

// advance takes count points off the batch, of which the server dropped some.
func (s *sender) advance(count, dropped int) {
	s.batch = s.batch[count:]
	s.delivered += int64(count - dropped)
	s.rejected += int64(dropped)
	s.noteProgress()
}

func (s *sender) noteProgress() {
	s.lastFailure = nil
	s.deliveredSoFar.Store(s.delivered)
	select {
	case s.progress <- struct{}{}:
	default:
	}
}

// gaveUp says why patience ran out.
func (s *sender) gaveUp() error {
	why := s.lastFailure
	if why == nil {
		why = unreachable("%s did not answer", s.client.name)
	}
	return fmt.Errorf("gave up after %s without progress: %w", s.target.patience(), why)
}
