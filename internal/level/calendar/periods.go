// Package calendar has the times that models open and close by: hours of the week, and closures.
package calendar

import (
	"cmp"
	"slices"
	"sort"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Periods are in order, and do not touch.
type Periods []*pb.Period

// Merge puts any periods in order, and joins those that touch.
func Merge(lists ...Periods) (merged Periods) {
	all := slices.SortedFunc(slices.Values(slices.Concat(lists...)), func(a, b *pb.Period) int { return cmp.Compare(a.Start, b.Start) })
	for _, p := range all {
		if last := len(merged) - 1; last >= 0 && p.Start <= merged[last].End {
			merged[last].End = max(merged[last].End, p.End)
		} else if p.End > p.Start {
			merged = append(merged, &pb.Period{Start: p.Start, End: p.End})
		}
	}
	return merged
}

// At says whether a time is within one of the periods, and when that next changes.
func (ps Periods) At(t core.Time) (within bool, next core.Time) {
	i := sort.Search(len(ps), func(i int) bool { return ps[i].End > int64(t) })
	switch {
	case i == len(ps):
		return false, core.Never
	case ps[i].Start <= int64(t):
		return true, core.Time(ps[i].End)
	}
	return false, core.Time(ps[i].Start)
}

// OutsideFrom is the first time, from t on, that is in none of the periods.
func (ps Periods) OutsideFrom(t core.Time) core.Time {
	if within, ends := ps.At(t); within {
		return ends
	}
	return t
}

// Gaps gives the rest of the time between from and until.
func (ps Periods) Gaps(from, until core.Time) Periods {
	var gaps Periods
	for _, p := range ps {
		gaps = append(gaps, &pb.Period{Start: int64(from), End: min(p.Start, int64(until))})
		from = max(from, core.Time(p.End))
	}
	return Merge(append(gaps, &pb.Period{Start: int64(from), End: int64(until)}))
}
