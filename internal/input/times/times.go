// Package times picks the earliest or the latest of several times.
package times

import (
	"slices"
	"time"
)

// Earliest returns the earliest of one or more times. The zero time is before all others, so a
// time that is unknown makes the result unknown.
func Earliest(times ...time.Time) time.Time { return slices.MinFunc(times, time.Time.Compare) }

// Latest returns the latest of one or more times. It is zero only if they all are.
func Latest(times ...time.Time) time.Time { return slices.MaxFunc(times, time.Time.Compare) }

// EarliestKnown is like Earliest, but leaves out zero times. It is zero only if they all are.
func EarliestKnown(times ...time.Time) time.Time { return slices.MinFunc(times, CompareZeroLast) }

// CompareZeroLast orders times, with the zero time after all others.
func CompareZeroLast(a, b time.Time) int {
	if a.IsZero() || b.IsZero() {
		return b.Compare(a)
	}
	return a.Compare(b)
}
