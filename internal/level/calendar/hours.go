package calendar

import (
	"cmp"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Hours are the settings of a time that recurs each week.
type Hours struct {
	Days  string `key:"days" doc:"the days on which it starts, such as mon-fri or sat,sun; every day by default"`
	From  string `key:"from" doc:"the time of day at which it starts, such as 06:00; midnight by default"`
	Until string `key:"until" doc:"the time of day at which it ends, which may be on the next day; midnight by default"`
}

// Weekly is Hours that have been read.
type Weekly struct {
	days [7]bool
	// from and until are minutes after the midnight of a day on which it starts.
	from, until int
}

const minutesInDay = 24 * 60

// Read checks the settings. The keys of its mistakes are their own.
func (h Hours) Read() (w Weekly, err error) {
	var daysErr, fromErr, untilErr error
	w.days, daysErr = readDays(cmp.Or(h.Days, "mon-sun"))
	w.from, fromErr = readClock("from", h.From)
	if w.until, untilErr = readClock("until", h.Until); w.until <= w.from {
		w.until += minutesInDay
	}
	return w, errors.Join(daysErr, fromErr, untilErr)
}

// ReadAll reads the list at a key.
func ReadAll(key string, list []Hours) (all []Weekly, mistakes error) {
	for i, hours := range list {
		w, err := hours.Read()
		all, mistakes = append(all, w), errors.Join(mistakes, mistake.Under(key+"."+strconv.Itoa(i), err))
	}
	return all, mistakes
}

func readClock(key, text string) (minutes int, err error) {
	if text == "" || text == "24:00" {
		return 0, nil
	}
	for _, layout := range []string{"15:04", "15:04:00"} {
		if t, err := time.Parse(layout, text); err == nil {
			return 60*t.Hour() + t.Minute(), nil
		}
	}
	return 0, mistake.In(key, `%q is not a time of day; write it like "06:30"`, text)
}

func readDays(text string) (days [7]bool, err error) {
	for part := range strings.SplitSeq(text, ",") {
		firstName, lastName, isRange := strings.Cut(part, "-")
		if !isRange {
			lastName = firstName
		}
		first, last := dayNamed(firstName), dayNamed(lastName)
		if first < 0 || last < 0 {
			return days, mistake.In("days", `%q is not a day or a range of days; write them like "mon-fri" or "sat,sun"`, part)
		}
		for days[first] = true; first != last; days[first] = true {
			first = (first + 1) % 7
		}
	}
	return days, nil
}

// dayNamed is -1 unless the name is three or more letters of a day's.
func dayNamed(name string) time.Weekday {
	name = strings.ToLower(strings.TrimSpace(name))
	for day := range time.Weekday(7) {
		if len(name) >= 3 && strings.HasPrefix(strings.ToLower(day.String()), name) {
			return day
		}
	}
	return -1
}

// Between gives its occurrences from a day before from up to until. They keep to the zone's clocks.
func (w Weekly) Between(from, until core.Time, zone *time.Location) Periods {
	var periods Periods
	year, month, first := from.In(zone).Date()
	for day := first - 1; ; day++ {
		at := func(minutes int) int64 { return time.Date(year, month, day, 0, minutes, 0, 0, zone).UnixNano() }
		if at(w.from) >= int64(until) {
			return Merge(periods)
		}
		if w.days[time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Weekday()] {
			periods = append(periods, &pb.Period{Start: at(w.from), End: at(w.until)})
		}
	}
}

// AllBetween is Between for several.
func AllBetween(all []Weekly, from, until core.Time, zone *time.Location) Periods {
	lists := make([]Periods, len(all))
	for i, w := range all {
		lists[i] = w.Between(from, until, zone)
	}
	return Merge(lists...)
}
