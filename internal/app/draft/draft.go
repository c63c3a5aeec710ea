// Package draft works out a scenario from a terminal's export of its calls. It goes by what the
// columns hold, and by their headers only where that leaves a doubt, so it works in any language.
package draft

import (
	"cmp"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// A Draft is what has been made of an export.
type Draft struct {
	// Choices are in the order in which a scenario lists them.
	Choices []Choice
	// options are the user's. Their DateOrder and Decimal are guesses, set where the file leaves those open.
	options table.Options

	rows                       int
	columns                    []*column
	arrival, berthed, departed *column
	berth, load, length, name  *column
}

// A Choice is the column that one of ours is read from.
type Choice struct {
	Field   string
	Headers []string
	Why     string
	// Others are the next best candidates.
	Others [][]string
}

// A candidate is a column with its claim to be one of ours.
type candidate struct {
	*column
	score float64
	why   string
}

// From drafts a scenario for a table. Of the options it takes Encoding, Sheet and Records.
func From(source table.Source, options table.Options) (*Draft, error) {
	d := &Draft{options: options}
	if err := d.readColumns(source); err != nil {
		return nil, err
	}
	d.chooseTimes()
	if d.arrival == nil {
		return nil, mistake.At(source.Name, 0, "has no column of dates and times, so no arrivals can be found in it")
	}
	d.name = d.choose("name", d.names())
	d.length = d.choose("length", d.lengths())
	d.load = d.choose("load", d.loads())
	d.choose("service", d.services())
	return d, nil
}

// HasStays reports whether the export has berthings and departures to validate against.
func (d *Draft) HasStays() bool { return d.berthed != nil }

// choose takes the best candidate that no other field has, and notes those that come close.
func (d *Draft) choose(field string, candidates []candidate) *column {
	candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return c.taken })
	if len(candidates) == 0 {
		return nil
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	best, listed := candidates[0], []*column{candidates[0].column}
	choice := Choice{Field: field, Headers: best.headers, Why: best.why}
	const mostOthers, margin = 3, 1.5
	for _, c := range candidates[1:] {
		if len(choice.Others) < mostOthers && c.score > best.score-margin && !slices.Contains(listed, c.column) {
			choice.Others, listed = append(choice.Others, c.headers), append(listed, c.column)
		}
	}
	best.taken, d.Choices = true, append(d.Choices, choice)
	return best.column
}
