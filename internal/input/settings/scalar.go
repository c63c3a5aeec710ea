package settings

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

var (
	timeType     = reflect.TypeFor[time.Time]()
	durationType = reflect.TypeFor[time.Duration]()
)

// Within these, times and sums of times fit in the clock.
const (
	firstYear, lastYear = 1700, 2200
	longestDuration     = 50 * 365 * 24 * time.Hour
)

func setScalar(target reflect.Value, given any, tag reflect.StructTag, zone *time.Location) error {
	text, isText := given.(string)
	number, isNumber := asNumber(given)
	truth, isBool := given.(bool)
	switch t := target.Type(); {
	case t == timeType && isText:
		at, err := ParseTime(text, zone)
		target.Set(reflect.ValueOf(at))
		return err
	case t == durationType && (isText || (isNumber && number == 0)):
		span, err := ParseDuration(fmt.Sprint(given))
		target.SetInt(int64(span))
		return err
	case t.Kind() == reflect.String && isText:
		target.SetString(text)
		return checkChoice(text, tag)
	case t.Kind() == reflect.String && isNumber && expressionType(t, tag) != "":
		target.SetString(strconv.FormatFloat(number, 'g', -1, 64))
		return checkRange(number, tag)
	case t.Kind() == reflect.Bool && isBool:
		target.SetBool(truth)
	case t.Kind() == reflect.Float64 && isNumber:
		target.SetFloat(number)
		return checkRange(number, tag)
	case target.CanInt() && t != durationType && isNumber && number == math.Trunc(number) && math.Abs(number) <= 1<<53:
		target.SetInt(int64(number))
		return checkRange(number, tag)
	default:
		return fmt.Errorf("expected %s, found %s", expected(t, tag), show(given))
	}
	return nil
}

func asNumber(given any) (float64, bool) {
	switch n := given.(type) {
	case int64:
		return float64(n), true
	case float64:
		return n, !math.IsNaN(n) && !math.IsInf(n, 0)
	}
	return 0, false
}

func checkRange(number float64, tag reflect.StructTag) error {
	if least, err := strconv.ParseFloat(tag.Get("min"), 64); err == nil && number < least {
		return fmt.Errorf("must be at least %s, not %s", tag.Get("min"), show(number))
	}
	if most, err := strconv.ParseFloat(tag.Get("max"), 64); err == nil && number > most {
		return fmt.Errorf("must be at most %s, not %s", tag.Get("max"), show(number))
	}
	return nil
}

func checkChoice(word string, tag reflect.StructTag) error {
	choices := strings.Split(tag.Get("oneof"), ",")
	if tag.Get("oneof") == "" || slices.Contains(choices, word) {
		return nil
	}
	return fmt.Errorf("cannot be %q; %s", word, mistake.Hint(word, choices))
}

// ParseDuration reads what time.ParseDuration reads, and whole days before it, as in "2d12h".
func ParseDuration(text string) (time.Duration, error) {
	days, rest := 0.0, strings.ReplaceAll(text, " ", "")
	if before, after, found := strings.Cut(rest, "d"); found {
		if n, err := strconv.ParseFloat(before, 64); err == nil {
			days, rest = n, "0s"+after
		}
	}
	span, err := time.ParseDuration(rest)
	switch {
	case err != nil || math.IsNaN(days):
		return 0, fmt.Errorf(`%q is not a duration; write one like "45m", "1h30m" or "2d"`, text)
	case span < 0 || days < 0:
		return 0, fmt.Errorf("must not be negative, as %q is", text)
	case days*24+span.Hours() > longestDuration.Hours():
		return 0, fmt.Errorf("%q is longer than the limit of 50 years", text)
	}
	return span + time.Duration(days*24*float64(time.Hour)), nil
}

// ParseTime reads a date, or a date and time, year first. One that names no zone is in zone.
func ParseTime(text string, zone *time.Location) (time.Time, error) {
	joined := strings.Replace(strings.TrimSpace(text), " ", "T", 1)
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		at, err := time.ParseInLocation(layout, joined, zone)
		if err != nil {
			continue
		}
		if at.Year() < firstYear || at.Year() > lastYear {
			return time.Time{}, fmt.Errorf("%q is not between the years %d and %d", text, firstYear, lastYear)
		}
		if strings.Contains(layout, "T") && !strings.Contains(layout, "Z") && !isUnique(at, layout, joined) {
			return time.Time{}, fmt.Errorf("%q is skipped or repeated when the clocks change in %s; add its offset, such as %s", text, zone, at.Format("-07:00"))
		}
		return at, nil
	}
	return time.Time{}, fmt.Errorf("%q is not a time; write one like 2025-03-01 or 2025-03-01T08:30:00", text)
}

// isUnique reports whether at is the one instant at which its zone's clocks show the text.
func isUnique(at time.Time, layout, text string) bool {
	wall, _ := time.Parse(layout, text) // it has parsed once already
	shows := func(at time.Time) bool { return at.Format(layout) == wall.Format(layout) }
	_, before := at.AddDate(0, 0, -1).Zone()
	_, after := at.AddDate(0, 0, 1).Zone()
	shift := time.Duration(before-after) * time.Second
	return shift == 0 || shows(at) && !shows(at.Add(shift)) && !shows(at.Add(-shift))
}

func show(given any) string {
	switch given.(type) {
	case map[string]any:
		return "a table"
	case []any:
		return "a list"
	}
	if text, err := json.Marshal(given); err == nil {
		return string(text)
	}
	return fmt.Sprint(given)
}
