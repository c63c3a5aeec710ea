package table

import (
	"regexp"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
)

const day = 24 * time.Hour

// Each of these matches text in lower case.
var (
	// clockLead is what may stand between a date and its time.
	clockLead = lazy.Regexp(`^(?:t|[ ,_@-]*(?:(?:at|às|um|à) )?)`)
	// eastAsianHalf is AM or PM as Chinese, Japanese and Korean write it, before the hour.
	eastAsianHalf = strings.NewReplacer("上午", "am", "午前", "am", "오전", "am", "下午", "pm", "午後", "pm", "오후", "pm")
	halfOfDay     = lazy.Regexp(`^ ?([ap])\.? ?m\.?`)
	// clockForms give hour, minute, second and fraction: 8:30:15.5 or 8h30, 0830, and the 8 of 8 pm.
	clockForms = []func() *regexp.Regexp{
		lazy.Regexp(`^ ?(\d{1,2})[:.h時时](\d\d)(?:[:.分](\d\d)(?:[.,](\d+))?)?[分秒]?`),
		lazy.Regexp(`^(\d\d)(\d\d)(?:(\d\d)(?:[.,](\d+))?)?`),
		lazy.Regexp(`^ ?(\d{1,2})()()()`),
	}
	offsetForm       = lazy.Regexp(`^(?:utc|gmt)? ?([+-])(\d{1,2})(?::?([0-5]\d))?(?: [a-z]+| ?\(.*\)|\[.*\])?$`)
	abbreviationForm = lazy.Regexp(`^[a-z]{2,5}$`)
	// dayFraction leaves out 0.25, which could be 00:25 or 06:00.
	dayFraction = lazy.Regexp(`^0([.,](\d|\d{3,}))?$`)
)

// parseClock reads a time of day and the zone after it.
func parseClock(s string) (clock, bool) {
	s = s[len(clockLead().FindString(s)):]
	if !isPrintableASCII(s) {
		s = eastAsianHalf.Replace(s)
	}
	half, s := cutHalfOfDay(s)
	for _, form := range clockForms {
		m := form().FindStringSubmatch(s)
		if m == nil {
			continue
		}
		rest := s[len(m[0]):]
		if half == "" {
			half, rest = cutHalfOfDay(rest)
		}
		if m[2] == "" && half == "" && rest != "h" {
			break // a bare number could be anything
		}
		since, ok := sinceMidnight(m[1:], half)
		c, zoneOK := parseZone(strings.TrimSpace(rest))
		c.sinceMidnight = since
		return c, ok && zoneOK
	}
	return clock{}, false
}

// cutHalfOfDay takes AM or PM off the front of s, as "a" or "p".
func cutHalfOfDay(s string) (half, rest string) {
	if m := halfOfDay().FindStringSubmatch(s); m != nil {
		return m[1], s[len(m[0]):]
	}
	return "", s
}

// sinceMidnight adds up hour, minute, second and fraction. It accepts 24:00, the end of the day.
func sinceMidnight(parts []string, half string) (time.Duration, bool) {
	hour, minute, second := atoi(parts[0]), atoi(parts[1]), atoi(parts[2])
	switch {
	case half == "a" && hour > 12, minute > 59, second > 59:
		return 0, false
	case half == "a":
		hour %= 12
	case half == "p" && hour < 12:
		hour += 12
	}
	nanoseconds := atoi((parts[3] + "000000000")[:9])
	since := time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(nanoseconds)
	return since, since <= day
}

func parseZone(s string) (c clock, ok bool) {
	switch s {
	case "", "h", "hr", "hrs", "uhr", "lt", "hrs lt": // LT is the ship agent's "local time"
		return c, true
	case "z", "utc", "gmt":
		return clock{hasOffset: true}, true
	}
	if m := offsetForm().FindStringSubmatch(s); m != nil {
		c.offset, c.hasOffset = atoi(m[2])*3600+atoi(m[3])*60, true
		if m[1] == "-" {
			c.offset = -c.offset
		}
		return c, atoi(m[2]) <= 15
	}
	return clock{abbreviation: s}, abbreviationForm().MatchString(s)
}

// parseClockCell reads a cell that holds only a time of day, which a spreadsheet may have turned
// into a fraction of a day, stripped of its leading zero, or given a date.
func parseClockCell(cell string, isNumber bool) (clock, bool) {
	cell = strings.ToLower(westernDigits(cell))
	x, ok := finite(strings.Replace(cell, ",", ".", 1))
	switch {
	case ok && 0 <= x && x < 1 && (isNumber || dayFraction().MatchString(cell)):
		return clock{sinceMidnight: time.Duration(x * float64(day)).Round(time.Second)}, true
	case isDigits(cell) && len(cell) == 3:
		cell = "0" + cell
	case ok && !isDigits(cell) && (isNumber || x < 1 && !strings.HasPrefix(cell, "00")):
		return clock{}, false // the number 8.25 could be 08:15 or 08:25
	}
	if d, rest := parseDate(cell); d.possible != 0 && rest != "" {
		cell = rest
	}
	return parseClock(cell)
}
