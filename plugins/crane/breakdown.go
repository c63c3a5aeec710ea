package crane

import (
	"errors"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/level/outage"
	"github.com/quaytwin/quaytwin/sdk"
)

type breakdownSettings struct {
	Breakdowns []scheduledBreakdown `key:"breakdowns"`
	outage.Random
}

type scheduledBreakdown struct {
	Crane    int           `key:"crane" role:"outage_crane" need:"true" min:"1" doc:"the number of the crane that stops, from 1"`
	From     time.Time     `key:"from" role:"outage_from" need:"true" doc:"the time at which it stops"`
	Duration time.Duration `key:"duration" role:"outage_duration" need:"true" doc:"the time for which it is down"`
}

func (s breakdownSettings) check(cranes int) error {
	mistakes := []error{s.Check()}
	for i, b := range s.Breakdowns {
		if b.Crane > cranes {
			mistakes = append(mistakes, sdk.Mistake("breakdowns."+strconv.Itoa(i)+".crane", "is %d, and count is %d", b.Crane, cranes))
		}
	}
	return errors.Join(mistakes...)
}

func (s breakdownSettings) outagesOf(number int, seed uint64) outage.Calendar {
	calendar := s.Calendar(seed, "crane breakdowns", strconv.Itoa(number))
	for _, b := range s.Breakdowns {
		if b.Crane == number {
			calendar.Schedule(b.From, b.Duration)
		}
	}
	return calendar
}
