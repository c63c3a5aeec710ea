package live

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/store"
	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/tsdb"
)

// checkEvery is how often InfluxDB is asked whether it still takes points.
const checkEvery = 30 * time.Second

// feed sends trajectories.lp to InfluxDB until ctx ends, and then what is left. It goes on from the
// store's bookmark, and starts anew after the server has refused it for a while.
func (s *Shadow) feed(ctx context.Context) error {
	target, path := *s.options.Influx, s.points.file.Name()
	var saved tsdb.Bookmark
	if err := s.store.View(func(tx store.Tx) error { return tx.Note(bookmarkName, &saved) }); err != nil {
		return err
	}
	feed, refused := s.resume(ctx, saved), false
	warnUnchecked := s.uncheckedWarner()
	for ctx.Err() == nil {
		warnUnchecked(feed)
		err := tsdb.Check(ctx, target)
		if refused && err == nil {
			_, _ = feed.Finish() // the next one sends all that it did not
			feed, refused = s.resume(ctx, feed.Bookmark()), false
		}
		refused = refused || errors.Is(err, tsdb.ErrRefused)
		if ctx.Err() == nil {
			s.reportInflux(err)
		}
		saved = s.saveBookmark(feed, saved)
		select {
		case <-ctx.Done():
		case <-time.After(checkEvery):
		}
	}
	delivery, err := feed.Finish()
	if s.saveBookmark(feed, saved); err != nil {
		return fmt.Errorf("%d points are undelivered: %w\nThey are safe in %s, and are sent at the next start", delivery.Undelivered, err, path)
	}
	warnUnchecked(feed)
	return nil
}

func (s *Shadow) resume(ctx context.Context, from tsdb.Bookmark) *tsdb.Feed {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sending = tsdb.Resume(context.WithoutCancel(ctx), *s.options.Influx, s.points.file.Name(), from)
	return s.sending
}

// saveBookmark gives the bookmark that the store now has. An old one only makes a restart send more.
func (s *Shadow) saveBookmark(feed *tsdb.Feed, saved tsdb.Bookmark) tsdb.Bookmark {
	reached := feed.Bookmark()
	if reached == saved || s.store.Update(func(tx store.Tx) error { return tx.SetNote(bookmarkName, reached) }) != nil {
		return saved
	}
	return reached
}

// uncheckedWarner gives a function that warns, once only, of a feed that cannot read its points back.
// That is not a trouble for the page, since a token that may only write is a usual choice.
func (s *Shadow) uncheckedWarner() func(*tsdb.Feed) {
	warned := false
	return func(feed *tsdb.Feed) {
		if !warned && s.options.Log != nil {
			warned = run.WarnUnchecked(feed, s.options.Log)
		}
	}
}

func (s *Shadow) reportInflux(err error) {
	trouble := ""
	if err != nil {
		trouble = fmt.Sprintf("%v. The points are kept, and sent when it is back.", err)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if trouble != s.influxTrouble {
		s.influxTrouble = trouble
		s.wake()
	}
}
