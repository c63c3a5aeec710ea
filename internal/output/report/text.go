package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Label makes a user's text fit to be shown as a name.
func Label(s string) string { return chart.Plain(s, maxLabelLength) }

// WithUnit gives the title of an axis or a column. The unit may be empty.
func WithUnit(title, unit string) string {
	if unit == "" {
		return title
	}
	return title + " (" + unit + ")"
}

// Count writes a number of things.
func Count(n int) string { return chart.Number(float64(n), 0) }

// CountIfAny writes nothing for zero, which leaves a fact out.
func CountIfAny(n int) string {
	if n == 0 {
		return ""
	}
	return Count(n)
}

// Decimal writes a number with two decimals, or nothing where there is none.
func Decimal(n results.Number) string {
	if !n.Known() {
		return ""
	}
	return chart.Number(float64(n), 2)
}

// Signed is Decimal for an error whose direction matters.
func Signed(n results.Number) string {
	if text := Decimal(n); n > 0 && text != "0.00" {
		return "+" + text
	}
	return Decimal(n)
}

// ByID puts call 9 before call 10.
func ByID(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }

// Listed says that a table is cut short, if it is.
func Listed(shown, total int, what, file string) []string {
	if shown == total {
		return nil
	}
	return []string{fmt.Sprintf("The first %s of %s %s are listed. All are in %s.", Count(shown), Count(total), what, file)}
}

// Quantity writes an amount with its unit, which may be empty.
func Quantity(amount float64, unit string) string {
	return strings.TrimSpace(chart.Amount(amount) + " " + unit)
}
