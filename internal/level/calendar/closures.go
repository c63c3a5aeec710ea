package calendar

import (
	"errors"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/level/outage"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// A Span is the settings of one period.
type Span struct {
	From  time.Time `key:"from" need:"true" doc:"when it starts"`
	Until time.Time `key:"until" need:"true" doc:"when it ends"`
}

// ReadSpans checks the list at a key.
func ReadSpans(key string, spans []Span) (periods Periods, mistakes error) {
	for i, s := range spans {
		if !s.Until.After(s.From) {
			mistakes = errors.Join(mistakes, mistake.In(key+"."+strconv.Itoa(i)+".until", "must be after from"))
		}
		periods = append(periods, &pb.Period{Start: s.From.UnixNano(), End: s.Until.UnixNano()})
	}
	return Merge(periods), mistakes
}

// Closures are times, recorded or random, at which the weather stops something.
type Closures struct {
	Recorded Periods
	random   outage.Calendar
}

// AddRandom adds closures with these mean times between them and mean lengths, unless the run is a
// typical one. The keys are those of the two settings.
func (c *Closures) AddRandom(setup core.Setup, betweenKey string, between time.Duration, lastsKey string, lasts time.Duration) error {
	means := outage.Random{TimeBetweenBreakdowns: between, TimeToRepair: lasts}
	if means.Check() != nil {
		key := betweenKey
		if between >= time.Minute {
			key = lastsKey
		}
		return mistake.In(key, "give both %s and %s, each of at least 1m", betweenKey, lastsKey)
	}
	if !sdk.Common(setup).Typical {
		c.random = means.Calendar(setup.Seed, "weather", setup.Name)
	}
	return nil
}

// At says whether it is closed now, and when that may next change. Time may only go forward.
func (c *Closures) At(now core.Time) (closed bool, next core.Time) {
	recorded, recordedNext := c.Recorded.At(now)
	random, randomNext := c.random.At(now)
	return recorded || random, min(recordedNext, randomNext)
}
