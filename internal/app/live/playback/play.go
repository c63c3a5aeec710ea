package playback

import (
	"context"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
)

// A Player sends events at their times.
type Player struct {
	// Send gives the shadow the events of one instant, and returns when it has forecast from them.
	Send func(context.Context, []field.Event) error
	// Speed is how many times as fast as the field the events are played. With 0 nothing waits.
	Speed float64
	// Played, unless it is nil, is told how many events have been sent.
	Played func(count int)
}

// Play sends events that are in order. Between them it sends a tick each second, to move the shadow's
// clock. Where the shadow is slower than the speed, the playing slows down, and no event is hurried.
func (p Player) Play(ctx context.Context, events []field.Event) error {
	tick := time.Duration(p.Speed * float64(time.Second))
	var now time.Time
	for sent, began := 0, time.Now(); sent < len(events); {
		count := 1
		for sent+count < len(events) && count < field.MostEvents && events[sent+count].Time.Equal(events[sent].Time) {
			count++
		}
		batch := events[sent : sent+count]
		if p.Speed > 0 && sent > 0 {
			if next := now.Add(tick); tick > 0 && next.Before(batch[0].Time) {
				batch, count = []field.Event{{Type: field.Tick, Time: next}}, 0
			}
			if err := sleep(ctx, time.Duration(float64(batch[0].Time.Sub(now))/p.Speed)-time.Since(began)); err != nil {
				return err
			}
		}
		now, began = batch[0].Time, time.Now()
		if err := p.Send(ctx, batch); err != nil {
			return err
		}
		if sent += count; p.Played != nil {
			p.Played(sent)
		}
	}
	return nil
}

func sleep(ctx context.Context, span time.Duration) error {
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(span):
		return nil
	}
}
