package table

import (
	"regexp"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
)

// The ways to read a date.
const (
	dayFirst = iota
	monthFirst
	yearFirst
)

var dateOrders = []string{dayFirst: "dmy", monthFirst: "mdy", yearFirst: "ymd"}

// A date is a day in the calendar, in no zone.
type date struct{ year, month, day int }

func dateOf(at time.Time) date {
	year, month, day := at.Date()
	return date{year, int(month), day}
}

func (d date) midnight() time.Time {
	return time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
}

func (d date) String() string { return d.midnight().Format("2 January 2006") }

// makeDate refuses a day that the calendar does not have. Years of two digits lie in 1969 to 2068.
func makeDate(year string, month int, day string) (date, bool) {
	d := date{atoi(year), month, atoi(day)}
	if len(year) == 2 {
		d.year = 1969 + (d.year+31)%100
	}
	return d, (len(year) == 2 || len(year) == 4) && len(day) <= 2 && dateOf(d.midnight()) == d
}

// Each of these matches the start of a cell in lower case.
var (
	weekday     = lazy.Regexp(`^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +`)
	digitsDate  = lazy.Regexp(`^(\d{1,4}) ?[-/.年년] ?(\d{1,2}) ?[-/.月월] ?(\d{1,4})[.日일]?`)
	compactDate = lazy.Regexp(`^((?:1[789]|2[012])\d\d)(\d\d)(\d\d)`)
	monthInside = lazy.Regexp(`^(\d{1,4})(?:st|nd|rd|th|er|º)?[-/. ]*(?:de |of )?(\pL+)[-/., ]*(?:de )?(\d{1,4})`)
	monthAhead  = lazy.Regexp(`^(\pL+)[-/. ]*(\d{1,2})(?:st|nd|rd|th)?[-/, ]+(\d{2,4})`)
)

// parseDate reads the date that starts s in each order, and returns what follows it.
func parseDate(s string) (r readings[date], rest string) {
	s = s[len(weekday().FindString(s)):]
	offer := func(way int, year string, month int, day string) {
		if d, ok := makeDate(year, month, day); ok {
			r.set(way, d)
		}
	}
	only := func(year string, month int, day string) {
		if d, ok := makeDate(year, month, day); ok {
			r = certain(d)
		}
	}
	var m []string
	matches := func(form *regexp.Regexp) bool { m = form.FindStringSubmatch(s); return m != nil }
	switch {
	case matches(digitsDate()) && len(m[1]) <= 2:
		offer(dayFirst, m[3], atoi(m[2]), m[1])
		offer(monthFirst, m[3], atoi(m[1]), m[2])
		offer(yearFirst, m[1], atoi(m[2]), m[3])
	case m != nil || matches(compactDate()):
		only(m[1], atoi(m[2]), m[3])
	case matches(monthInside()) && len(m[1]) > 2:
		only(m[1], monthNamed(m[2]), m[3])
	case m != nil && len(m[3]) > 2:
		only(m[3], monthNamed(m[2]), m[1])
	case m != nil: // 25-Oct-14 may be in 2025. Those who put the month first in digits put the day first here.
		offer(dayFirst, m[3], monthNamed(m[2]), m[1])
		offer(monthFirst, m[3], monthNamed(m[2]), m[1])
		offer(yearFirst, m[1], monthNamed(m[2]), m[3])
	case matches(monthAhead()):
		only(m[3], monthNamed(m[1]), m[2])
	default:
		return r, s
	}
	return r, s[len(m[0]):]
}

// months maps each name of a month, and each start of one that fits no other, to its number.
var months = func() map[string]int {
	months := map[string]int{"mrt": 3, "mrz": 3, "ags": 8, "agt": 8}
	for _, language := range []string{
		"january february march april may june july august september october november december",
		"enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
		"janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
		"janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
		"januar februar märz april mai juni juli august september oktober november dezember",
		"januari februari maart april mei juni juli augustus september oktober november december",
		"gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
		"januari februari maret april mei juni juli agustus september oktober november desember",
	} {
		for i, name := range strings.Fields(language) {
			name = Fold(name)
			for end := 3; end <= len(name); end++ {
				months[name[:end]] = i + 1
			}
		}
	}
	delete(months, "jui") // juin or juillet
	return months
}()

// monthNamed is 0 for a word that names no month.
func monthNamed(word string) int {
	if month, ok := months[word]; ok {
		return month
	}
	return months[Fold(word)]
}

// ruleOutYearFirst drops the reading of 14/03/24 as 2014-03-24 from a column in which it would
// give more different years than days of the month. No single cell can rule that reading out.
func ruleOutYearFirst(cells []readings[date]) {
	years, days := map[int]bool{}, map[int]bool{}
	open := func(cell *readings[date]) bool { return cell.possible.has(yearFirst) && cell.inDoubt(anyWay) }
	for i := range cells {
		if cell := &cells[i]; open(cell) {
			years[cell.as[yearFirst].year], days[cell.as[yearFirst].day] = true, true
		}
	}
	if len(years) <= max(2, len(days)) {
		return
	}
	for i := range cells {
		if open(&cells[i]) {
			cells[i].possible &^= 1 << yearFirst
		}
	}
}
