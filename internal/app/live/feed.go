package live

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/tsdb"
)

// checkEvery is how often InfluxDB is asked whether it still takes points.
const checkEvery = 30 * time.Second

// feed sends trajectories.lp to InfluxDB until ctx ends, and then what is left. It starts from the
// file's beginning, which makes no duplicates, and again after the server has refused it for a while.
func (s *Shadow) feed(ctx context.Context) error {
	target, path := *s.options.Influx, s.points.file.Name()
	follow := func() *tsdb.Feed { return tsdb.Follow(context.WithoutCancel(ctx), target, path) }
	feed, refused := follow(), false
	warnUnchecked := s.uncheckedWarner()
	for ctx.Err() == nil {
		warnUnchecked(feed)
		err := tsdb.Check(ctx, target)
		if refused && err == nil {
			_, _ = feed.Finish() // the next one sends all that it did not
			feed, refused = follow(), false
		}
		refused = refused || errors.Is(err, tsdb.ErrRefused)
		if ctx.Err() == nil {
			s.reportInflux(err)
		}
		select {
		case <-ctx.Done():
		case <-time.After(checkEvery):
		}
	}
	if delivery, err := feed.Finish(); err != nil {
		return fmt.Errorf("%d points are undelivered: %w\nThey are safe in %s, and are sent at the next start", delivery.Undelivered, err, path)
	}
	warnUnchecked(feed)
	return nil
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
