package tsdb_test

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/tsdb"
)

// stateAt is the last value of each field before a time, and the points from then on.
func stateAt(start core.Time, points []tsdb.Point) (state map[[3]string]core.Field, later []tsdb.Point) {
	state = map[[3]string]core.Field{}
	for i, p := range points {
		if p.Time >= start {
			return state, points[i:]
		}
		for _, f := range p.Fields {
			state[[3]string{p.Kind, p.ID, f.Key}] = f
		}
	}
	return state, nil
}

func TestSkippingLosesOnlyWhatWasNotWanted(t *testing.T) {
	check(t, func(t *rapid.T) {
		ids := rapid.SliceOfNDistinct(hostileText(1), 3, 3, rapid.ID).Draw(t, "ids")
		points := rapid.SliceOfN(hostilePoint, 1, 30).Draw(t, "points")
		for i := range points {
			from := rapid.IntRange(0, 1).Draw(t, "from")
			points[i].ID, points[i].Fields = rapid.SampledFrom(ids).Draw(t, "id"), points[i].Fields[from:rapid.IntRange(4, 5).Draw(t, "to")]
		}
		reader := tsdb.NewReader(bytes.NewReader(record(t, "a run", points)))
		reader.Start = january2014 + core.Time(rapid.IntRange(0, 31).Draw(t, "start"))
		var got []tsdb.Point
		for p, err := range reader.Points() {
			must(t, err)
			if got = append(got, p); p.ID == ids[0] {
				reader.SkipSeries()
			} else {
				reader.SkipOverwritten()
			}
		}
		seen := map[string]bool{}
		want := slices.DeleteFunc(points, func(p tsdb.Point) bool {
			skipped := p.ID == ids[0] && seen[p.Kind]
			seen[p.Kind] = seen[p.Kind] || p.ID == ids[0]
			return skipped
		})
		gotState, gotLater := stateAt(reader.Start, got)
		wantState, wantLater := stateAt(reader.Start, want)
		if !reflect.DeepEqual(gotState, wantState) || !reflect.DeepEqual(gotLater, wantLater) {
			t.Fatalf("got %v and then %v, want %v and then %v", gotState, gotLater, wantState, wantLater)
		}
	})
}

func TestOverwrittenPointsAreNotGivenAndATornEndStillIs(t *testing.T) {
	reader := tsdb.NewReader(strings.NewReader("v,id=1 n=1i 1\nv,id=1 n=2i 2\nv,id=1 n=3i 3\nv,id=1 n=4i 4\nv,id=1 n="))
	reader.Start = 9
	var times []core.Time
	var last error
	for p, err := range reader.Points() {
		if last = err; err == nil {
			times = append(times, p.Time)
			reader.SkipOverwritten()
		}
	}
	if !slices.Equal(times, []core.Time{1, 4}) || !errors.Is(last, tsdb.ErrTorn) {
		t.Errorf("got the points at %d, and %v", times, last)
	}
}
