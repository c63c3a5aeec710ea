package generate

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// weekdays are in the order of time.Weekday.
var weekdays = []string{"sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"}

// weeklyService is a ship each week, at one time on the local clock in summer and winter alike.
type weeklyService struct {
	kind  kind
	zone  *time.Location
	clock time.Time // the next ETA as the local clock shows it, held in UTC where all weeks are equally long

	streams *shipStreams
	eta     float64
	calls   int
}

func (r *reader) weeklyService(name string, s Service, common kind, start time.Time, seed uint64) *weeklyService {
	path := "services." + name + "."
	weekday := slices.Index(weekdays, strings.ToLower(s.Weekday))
	if weekday < 0 {
		r.fail(path+"weekday", "cannot be %q; %s", s.Weekday, mistake.Hint(s.Weekday, weekdays))
	}
	at, err := time.Parse("15:04", cmp.Or(s.Time, "00:00"))
	if err != nil {
		if at, err = time.Parse(time.TimeOnly, s.Time); err != nil {
			r.fail(path+"time", `%q is not a time of day; write one like "08:30"`, s.Time)
		}
	}
	w := &weeklyService{
		kind: r.complete(path, r.kind(path, name, s.Ships, common)), zone: start.Location(), streams: newShipStreams(seed, name, r.columns),
	}
	year, month, day := start.Date()
	w.moveTo(time.Date(year, month, day+weekday-int(start.Weekday()), at.Hour(), at.Minute(), at.Second(), 0, time.UTC))
	if w.eta < float64(start.Unix()) {
		w.moveTo(w.clock.AddDate(0, 0, 7))
	}
	return w
}

func (w *weeklyService) moveTo(clock time.Time) {
	year, month, day := clock.Date()
	w.clock = clock
	w.eta = float64(time.Date(year, month, day, clock.Hour(), clock.Minute(), clock.Second(), 0, w.zone).Unix())
}

func (w *weeklyService) nextETA() float64 { return w.eta }

func (w *weeklyService) call(eta time.Time) (calllog.Call, error) {
	call, err := w.streams.ship(&w.kind, eta)
	w.calls++
	call.ID = w.kind.name + "-" + strconv.Itoa(w.calls)
	call.Name = "Generated " + call.ID
	return call, err
}

func (w *weeklyService) advance() { w.moveTo(w.clock.AddDate(0, 0, 7)) }
