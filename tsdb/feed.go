package tsdb

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"time"
)

const (
	pollInterval = 100 * time.Millisecond
	// countingGrace is how long an interrupted feed may spend on counting what is left.
	countingGrace = time.Second
)

// Delivery counts the points of a file.
type Delivery struct {
	// Delivered points were confirmed by the server, and a query shows the oldest of them, unless
	// [Feed.Unchecked] says otherwise or the feed was stopped.
	Delivered int64
	// Undelivered points were not, though some of them may have arrived.
	Undelivered int64
}

// Push sends a whole file of line protocol with nanosecond timestamps. InfluxDB keeps one point
// for each series and time, so pushing again makes no duplicates. It ends as [Feed.Finish] does.
func Push(ctx context.Context, target Target, path string) (Delivery, error) {
	return Follow(ctx, target, path).Finish()
}

// A Feed sends a file to InfluxDB as it grows. The file is its queue: it holds one batch in
// memory, and whoever writes the file never waits for it.
type Feed struct {
	complete chan struct{} // closed when the file will grow no more
	done     chan struct{} // closed when follow has returned
	finish   func() (Delivery, error)

	// Until done is closed, these belong to follow.
	scanner *scanner
	sender  *sender
	stopped error // why follow did not reach the end

	resumption *resumption // nil unless the feed came from Resume
}

// Follow starts to send the file at path, which must exist, and whatever is appended to it.
// While the server is down or busy it keeps trying. Call [Feed.Finish] in every case.
func Follow(ctx context.Context, target Target, path string) *Feed {
	return startFeed(ctx, target, path, nil)
}

func startFeed(ctx context.Context, target Target, path string, r *resumption) *Feed {
	file, err := os.Open(path)
	if err != nil {
		return &Feed{finish: func() (Delivery, error) { return Delivery{}, err }}
	}
	f := &Feed{
		complete: make(chan struct{}),
		done:     make(chan struct{}),
		scanner:  newScanner(file),
		sender:   newSender(target),

		resumption: r,
	}
	sending, stop := context.WithCancelCause(ctx)
	go func() {
		defer close(f.done)
		f.stopped = f.follow(sending, file)
	}()
	f.finish = sync.OnceValues(func() (Delivery, error) {
		defer file.Close()
		close(f.complete)
		f.wait(stop)
		return f.account(ctx, path)
	})
	return f
}

// Finish says that the file is complete, and waits for the rest to be sent. It gives up when the
// target's patience passes without progress, or when the context of [Follow] ends.
//
// The error is nil only if every point was delivered. It is [ErrUnreachable], [ErrRefused], the
// context's cause or a fault in the file, such as [ErrTorn]; a torn point is never sent. Once the
// context has ended, counting stops after a second, so that Undelivered may be too low.
func (f *Feed) Finish() (Delivery, error) { return f.finish() }

// Unchecked says why a point could not be read back, as with a token that may only write. The
// delivery then rests on the server's word alone. It may be called while the feed is sending, and
// is nil until a query has failed.
func (f *Feed) Unchecked() error {
	if f.sender == nil || f.sender.readBack.unchecked.Load() == nil {
		return nil
	}
	why := *f.sender.readBack.unchecked.Load()
	return errors.New(f.sender.client.quote(why.Error()))
}

func (f *Feed) follow(ctx context.Context, file *os.File) error {
	if err := f.sender.open(); err != nil {
		return err
	}
	defer f.sender.client.close()
	if f.resumption != nil {
		if err := f.skipDelivered(ctx, file); err != nil {
			return err
		}
	}
	// The file is read once more after it is known to be complete, or its end could be missed.
	for complete := false; ; {
		if err := f.catchUp(ctx, file.Name()); err != nil {
			return err
		}
		if f.sender.rejectHidden(ctx); f.resumption != nil && f.sender.rejected == 0 {
			f.resumption.reached.Store(new(f.resumption.here()))
		}
		if complete {
			return nil
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-f.complete:
			complete = true
		case <-time.After(pollInterval):
		}
	}
}

// catchUp sends every whole point that the file has so far.
func (f *Feed) catchUp(ctx context.Context, path string) error {
	for {
		point, err := f.scanner.next()
		switch {
		case errors.Is(err, io.EOF):
			return f.sender.flush(ctx)
		case err != nil:
			return errors.Join(fmt.Errorf("%s: %w", path, err), f.sender.flush(ctx))
		}
		if f.resumption != nil {
			f.resumption.read(point)
		}
		if err := f.sender.add(ctx, point); err != nil {
			return err
		}
	}
}

// errNoProgress stops a feed that makes no progress.
var errNoProgress = errors.New("out of patience")

func (f *Feed) wait(stop context.CancelCauseFunc) {
	defer stop(nil)
	for {
		select {
		case <-f.done:
			return
		case <-f.sender.progress:
		case <-time.After(f.sender.target.patience()):
			stop(errNoProgress)
		}
	}
}

func (f *Feed) account(ctx context.Context, path string) (Delivery, error) {
	s := f.sender
	stopped := f.stopped
	if errors.Is(stopped, errNoProgress) {
		stopped = s.gaveUp()
	}
	unread, torn := f.countUnread(ctx)
	if torn != nil {
		torn = fmt.Errorf("%s: %w", path, torn)
	}
	delivery := Delivery{Delivered: s.delivered, Undelivered: s.rejected + int64(len(s.batch)) + unread}
	return delivery, errors.Join(stopped, s.firstRejection, torn)
}

// countUnread counts the points that follow did not come to, and reports a torn last one.
func (f *Feed) countUnread(ctx context.Context) (count int64, torn error) {
	started := time.Now()
	for ; ; count++ {
		if count%4096 == 0 && ctx.Err() != nil && time.Since(started) > countingGrace {
			return count, nil
		}
		_, err := f.scanner.next()
		switch {
		case err == nil:
		case !errors.Is(err, io.EOF):
			return count + 1, nil // at least this one; the feed already has an error to give
		case f.scanner.end() != nil:
			return count + 1, f.scanner.end()
		default:
			return count, nil
		}
	}
}
