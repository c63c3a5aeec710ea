package chart

import (
	"fmt"
	"time"
)

// HoursInWeek is the length of a WeekAxis.
const HoursInWeek = 7 * 24

// WeekAxis returns an axis of the hours from the start of Monday.
func WeekAxis() Axis { return Axis{Title: "Hour of the week", Max: HoursInWeek, week: true} }

// HourOfWeek counts from 0 for the first hour of Monday, by the clocks of the time's zone.
func HourOfWeek(t time.Time) int { return (int(t.Weekday())+6)%7*24 + t.Hour() }

// NameOfHour writes an hour of the week like "Tue 14:00".
func NameOfHour(hour int) string { return fmt.Sprintf("%s %02d:00", dayOfHour(hour), hour%24) }

func dayOfHour(hour int) string { return time.Weekday((hour/24 + 1) % 7).String()[:3] }

func weekTicks() (ticks []tick) {
	for hour := 0; hour < HoursInWeek; hour += 24 {
		ticks = append(ticks, tick{float64(hour), "00:00", ""}, tick{float64(hour + 12), "12:00", dayOfHour(hour)})
	}
	return ticks
}
