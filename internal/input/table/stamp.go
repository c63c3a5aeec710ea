package table

import (
	"math"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
)

// A stamp is a date and time as a cell writes it, before the order and the zone are settled.
type stamp struct {
	date readings[date]
	clock
	form string // for a note, where the cell is a bare number
}

// A clock is a time of day, with what the cell says of its zone.
type clock struct {
	sinceMidnight time.Duration
	offset        int // seconds east of UTC
	hasOffset     bool
	abbreviation  string // such as "cest"
}

func stampOf(at time.Time) stamp {
	d := dateOf(at)
	hour, minute, second := at.Clock()
	since := time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(at.Nanosecond())
	return stamp{date: certain(d), clock: clock{sinceMidnight: since}}
}

var (
	serialForm = lazy.Regexp(`^\d{5}([.,]\d+)?$`)
	unixForm   = lazy.Regexp(`^1\d{9}(\d{3})?$`)
	clockAhead = lazy.Regexp(`^(\d{1,2}:\d\d[\d:]*(?: ?[ap]m)?),? +(.+)$`)
)

// parseStamp reads a cell. No way is possible for the date of one that cannot be read.
func parseStamp(cell string, date1904 bool) stamp {
	const longest = 80
	if cell == "" || len(cell) > longest {
		return stamp{}
	}
	if s, ok := parseISO(cell); ok {
		return s
	}
	cell = strings.ToLower(strings.Join(strings.Fields(westernDigits(cell)), " "))
	if s, ok := parseCount(cell, date1904); ok {
		return s
	}
	d, rest := parseDate(clockAhead().ReplaceAllString(cell, "$2 $1"))
	if rest == "" {
		return stamp{date: d}
	}
	if c, ok := parseClock(rest); ok {
		return stamp{date: d, clock: c}
	}
	return stamp{}
}

// parseISO is the quick way for the forms that programs write.
func parseISO(cell string) (stamp, bool) {
	const minutes, seconds = len("2006-01-02 15:04"), len(time.DateTime)
	if len(cell) < minutes || cell[4] != '-' {
		return stamp{}, false
	}
	layout := "2006-01-02T15:04:05"
	if cell[10] == ' ' {
		layout = time.DateTime
	}
	switch len(cell) {
	case minutes, seconds:
		layout = layout[:len(cell)]
	default:
		layout = time.RFC3339
	}
	at, err := time.ParseInLocation(layout, cell, time.UTC)
	if err != nil {
		return stamp{}, false
	}
	s := stampOf(at)
	_, s.offset = at.Zone()
	s.hasOffset = layout == time.RFC3339
	return s, true
}

// parseCount reads a time that is written as days or seconds since an epoch. Other numbers are
// refused, so that a column of hours or of loads is not taken for times.
func parseCount(cell string, date1904 bool) (s stamp, ok bool) {
	x, _ := finite(strings.Replace(cell, ",", ".", 1))
	switch {
	case serialForm().MatchString(cell):
		s = stampOf(fromSerial(x, date1904, time.Second))
		s.form = "spreadsheet serial dates"
	case unixForm().MatchString(cell):
		if len(cell) == 10 {
			x *= 1000
		}
		s = stampOf(time.UnixMilli(int64(x)).UTC())
		s.form, s.hasOffset = "Unix times", true
	}
	return s, s.form != ""
}

// fromSerial converts a spreadsheet's count of days, whose fraction is never exact.
func fromSerial(serial float64, date1904 bool, precision time.Duration) time.Time {
	epoch := date{1899, 12, 30}
	if date1904 {
		epoch = date{1904, 1, 1}
	}
	days, fraction := math.Modf(serial)
	return epoch.midnight().AddDate(0, 0, int(days)).Add(time.Duration(fraction * float64(day)).Round(precision))
}
