// Package series reads a model's table of measurements over time. It is apart from calendar because
// users' plugins link that, and must not link the table reader.
package series

import (
	"cmp"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/sdk"
)

// A Reading is a measurement, such as of the water level or the wind.
type Reading struct {
	At    core.Time
	Value float64
}

// Read reads the table at a key of a component, which has the columns time and header. It passes
// over rows with no value, and puts the rest in order of time.
func Read(setup core.Setup, dialect table.Dialect, key, name, header string) (readings []Reading, err error) {
	form, err := dialect.Form(setup.Name, name, setup.Files[key], sdk.Zone(setup), "time", header)
	if err != nil {
		return nil, err
	}
	times, values, seen := form.TimesOf("time"), form.NumbersOf(header), map[core.Time]float64{}
	for row := range form.Rows {
		at := core.At(times[row].V)
		switch earlier, repeated := seen[at]; {
		case !values[row].Present || times[row].Fault != "":
		case !times[row].Present:
			form.Fault(row, "has a "+header+" and no time")
		case repeated && earlier != values[row].V:
			form.Fault(row, "has another "+header+" than an earlier row with this time")
		case !repeated:
			readings, seen[at] = append(readings, Reading{at, values[row].V}), values[row].V
		}
	}
	if err := form.Err(); err != nil {
		return nil, err
	}
	if len(readings) < 2 {
		return nil, mistake.At(name, 0, "needs at least two rows with a time and a %s", header)
	}
	slices.SortFunc(readings, func(a, b Reading) int { return cmp.Compare(a.At, b.At) })
	return readings, nil
}
