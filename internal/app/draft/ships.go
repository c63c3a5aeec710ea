package draft

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/stat"

	"github.com/quaytwin/quaytwin/internal/input/stats"
)

func (d *Draft) numbers() []*column {
	return slices.DeleteFunc(slices.Clone(d.columns), func(c *column) bool { return c.values == nil || c.isTime })
}

// names are words, and there are many different ones. A code has digits in it.
func (d *Draft) names() (all []candidate) {
	for _, c := range d.columns {
		words := 0
		for text := range c.counts {
			if strings.IndexFunc(text, unicode.IsLetter) == 0 && !strings.ContainsFunc(strings.TrimRight(text, " 0123456789"), unicode.IsDigit) {
				words++
			}
		}
		if c.values == nil && 2*words > len(c.counts) && (10*words > c.filled || c.hint("name") > 0) {
			all = append(all, candidate{c, c.hint("name") + math.Log(float64(words))/4, fmt.Sprintf("it has %d different names", len(c.counts))})
		}
	}
	return all
}

// services are found by their header alone, since an owner or a flag looks just the same.
func (d *Draft) services() (all []candidate) {
	for _, c := range d.columns {
		if c.values == nil && c.hint("service") > 0 {
			all = append(all, candidate{c, c.hint("service"), fmt.Sprintf("its header says so, and it has %d values", len(c.counts))})
		}
	}
	return all
}

// lengths are those that ships have, and are the same whenever a ship comes back.
func (d *Draft) lengths() (all []candidate) {
	for _, c := range d.numbers() {
		metres := slices.DeleteFunc(known(c.values), func(x float64) bool { return x == 0 })
		plausible := share(metres, func(x float64) bool { return 15 <= x && x <= 420 }) > 0.95 && stats.Median(metres) > 90
		if plausible && (c.hint("length") > 0 || d.isFixedForEachShip(c)) {
			all = append(all, candidate{c, c.hint("length"), fmt.Sprintf("its values, from %g to %g, suit ships in metres", metres[0], metres[len(metres)-1])})
		}
	}
	return all
}

func (d *Draft) isFixedForEachShip(c *column) bool {
	if d.name == nil {
		return false
	}
	last, returns, same := map[string]string{}, 0, 0
	for i, name := range d.name.texts {
		if before, seen := last[name]; seen {
			if returns++; before == c.texts[i] {
				same++
			}
		}
		last[name] = c.texts[i]
	}
	return returns >= 5 && 10*same >= 8*returns
}

// loads are counts that go with the stay, and that change from one call of a ship to its next.
func (d *Draft) loads() (all []candidate) {
	for _, c := range d.numbers() {
		values := known(c.values)
		isCount := share(values, func(x float64) bool { return x >= 0 && x < 50_000 && x == math.Trunc(x) }) > 0.95
		if !isCount || stats.Quantile(values, 0.9) < 30 || (d.isFixedForEachShip(c) && c.hint("load") == 0) || d.restatesASpan(c) {
			continue
		}
		r, why := 0.0, "its header says so"
		if d.berthed != nil {
			r = correlation(c.values, hoursBetween(d.berthed, d.departed), ranks)
			why = fmt.Sprintf("it is a count that goes with the stay, with a rank correlation of %.2f", r)
		}
		if r > 0.3 || c.hint("load") > 0 {
			all = append(all, candidate{c, 3*r + 0.5*c.hint("load"), why})
		}
	}
	return all
}

// restatesASpan reports whether a column is the time between two others, in whatever unit. No load goes with a stay so exactly.
func (d *Draft) restatesASpan(c *column) bool {
	for i, from := range d.columns {
		for _, to := range d.columns[i+1:] {
			if from.isTime && to.isTime && math.Abs(correlation(c.values, hoursBetween(from, to), slices.Clone)) > 0.995 {
				return true
			}
		}
	}
	return false
}

// correlation is over the rows that have both values, after each side has been transformed. It is 0 where there is none.
func correlation(a, b []float64, transform func([]float64) []float64) float64 {
	var xs, ys []float64
	for i := range a {
		if !math.IsNaN(a[i]+b[i]) && a[i] != 0 { // 0 is how exports write a count that they lack
			xs, ys = append(xs, a[i]), append(ys, b[i])
		}
	}
	const fewestRows = 5
	if len(xs) < fewestRows {
		return 0
	}
	if r := stat.Correlation(transform(xs), transform(ys), nil); !math.IsNaN(r) {
		return r
	}
	return 0
}

func ranks(values []float64) []float64 {
	sorted, places := known(values), make([]float64, len(values))
	for i, x := range values {
		place, _ := slices.BinarySearch(sorted, x)
		places[i] = float64(place)
	}
	return places
}
