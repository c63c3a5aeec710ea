package diff

import (
	"cmp"
	"errors"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// A Change is a field of an entity with its value in each run. A value is nil where that run has
// none at the instant.
type Change struct {
	Kind   string `json:"kind"`
	ID     string `json:"id"`
	Field  string `json:"field"`
	Values [2]any `json:"values"`
}

// cursor walks through the twin's points of a run, an instant at a time.
type cursor struct {
	path  string
	pull  func() (tsdb.Point, error, bool)
	ahead tsdb.Point // its Time is Never at the end
	err   error
}

func (c *cursor) advance() {
	point, err, ok := c.pull()
	for ok && err == nil && point.Source == results.SourceField {
		point, err, ok = c.pull()
	}
	if err != nil && !errors.Is(err, tsdb.ErrTorn) {
		c.err = mistake.At(c.path, 0, "%v", err)
	}
	if c.ahead = point; !ok || err != nil {
		c.ahead.Time = core.Never
	}
}

// firstChanges streams both runs up to the first instant at which they differ.
func firstChanges(dirs [2]string) (core.Time, []Change, error) {
	var sides [2]*cursor
	for side, dir := range dirs {
		path := filepath.Join(dir, results.TrajectoriesFile)
		file, err := os.Open(path)
		if err != nil {
			return 0, nil, mistake.New("%v", err)
		}
		defer file.Close()
		pull, stop := iter.Pull2(tsdb.Read(file))
		defer stop()
		sides[side] = &cursor{path: path, pull: pull}
		sides[side].advance()
	}
	for {
		now := min(sides[0].ahead.Time, sides[1].ahead.Time)
		var changes []Change
		if now != core.Never {
			changes = changesAt(now, sides)
		}
		if err := errors.Join(sides[0].err, sides[1].err); err != nil || now == core.Never || len(changes) > 0 {
			return now, changes, err
		}
	}
}

func changesAt(now core.Time, sides [2]*cursor) []Change {
	fields := map[[3]string]Change{}
	for side, c := range sides {
		for ; c.ahead.Time == now; c.advance() {
			for _, field := range c.ahead.Fields {
				key := [3]string{c.ahead.Kind, c.ahead.ID, field.Key}
				change := Change{Kind: key[0], ID: key[1], Field: key[2], Values: fields[key].Values}
				change.Values[side] = value(field)
				fields[key] = change
			}
		}
	}
	changes := slices.DeleteFunc(slices.Collect(maps.Values(fields)), func(c Change) bool { return c.Values[0] == c.Values[1] })
	slices.SortFunc(changes, func(a, b Change) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.ID, b.ID), cmp.Compare(a.Field, b.Field))
	})
	return changes
}

func value(field core.Field) any {
	switch field.Type {
	case core.IntField:
		return field.Int
	case core.TextField:
		return field.Text
	case core.BoolField:
		return field.Bool
	default:
		return field.Float
	}
}
