package table

import (
	"math"
	"strconv"
	"strings"
)

// The ways to read a number.
const (
	decimalPoint = iota
	decimalComma
)

var decimalMarks = []string{decimalPoint: "point", decimalComma: "comma"}

// Numbers reads a column as finite numbers, one for each of Rows. The error is for a column whose
// decimal mark is in doubt; a cell that cannot be read has a Fault instead.
func (t *Table) Numbers(column int) ([]Value[float64], error) {
	q := ambiguity[float64]{
		topic: "decimal mark", key: "decimal", set: t.options.Decimal, answers: decimalMarks,
		read: readNumbers, show: func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) },
	}
	cells := readNumbers(t.Rows, column)
	open, err := q.settle(t, column, cells)
	if err != nil {
		return nil, err
	}
	values := make([]Value[float64], len(cells))
	for i := range values {
		value, row := &values[i], &t.Rows[i]
		switch value.V, value.Present = cells[i].pick(open); {
		case value.Present || t.isBlank(row, column):
		case cells[i].possible != 0:
			value.Fault = t.describe(row, column) + " is not a number with a decimal " + q.set
		default:
			value.Fault = t.describe(row, column) + " is not a number"
		}
	}
	return values, nil
}

// OnlyNumbers reads a column whose type is not known beforehand. It gives nil unless the column
// has a number, and nothing but numbers beyond doubt.
func (t *Table) OnlyNumbers(column int) []Value[float64] {
	found := false
	for i := range t.Rows {
		row := &t.Rows[i]
		if cell := row.cell(column); cell == "" || meansNothing(cell) {
			continue
		}
		if likeCode(row.cell(column)) || readNumber(row, column).possible == 0 {
			return nil
		}
		found = true
	}
	if !found {
		return nil
	}
	values, err := t.Numbers(column)
	if err != nil {
		t.Note("%s is read as text, not numbers: %v", Quote(t.Header[column]), err)
		return nil
	}
	for _, value := range values {
		if value.Fault != "" {
			t.Note("%s is read as text, not numbers: %s", Quote(t.Header[column]), value.Fault)
			return nil
		}
	}
	return values
}

// likeCode reports whether digits would lose something as a number: leading zeros, or the last of many.
func likeCode(cell string) bool {
	const exactDigits = 15
	return isDigits(cell) && (len(cell) > exactDigits || len(cell) > 1 && cell[0] == '0')
}

func readNumbers(rows []Row, column int) []readings[float64] {
	cells := make([]readings[float64], len(rows))
	for i := range rows {
		cells[i] = readNumber(&rows[i], column)
	}
	return cells
}

func readNumber(row *Row, column int) readings[float64] {
	if !row.isExact(column) {
		return parseNumber(row.cell(column))
	}
	if x, ok := finite(row.cell(column)); ok {
		return certain(x)
	}
	return readings[float64]{}
}

// parseNumber reads a cell with a decimal point and with a decimal comma.
func parseNumber(cell string) (r readings[float64]) {
	cell = westernDigits(cell)
	if cell == "" || strings.Trim(cell, "0123456789.,' +-eE") != "" {
		return r
	}
	if x, ok := withMarks(cell, ".", ","); ok {
		if !strings.ContainsAny(cell, ".,") {
			return certain(x)
		}
		r.set(decimalPoint, x)
	}
	if x, ok := withMarks(cell, ",", "."); ok {
		r.set(decimalComma, x)
	}
	return r
}

// withMarks reads a number with the given decimal mark. Its thousands may be set off by the other
// mark, by spaces or by apostrophes.
func withMarks(cell, decimal, other string) (float64, bool) {
	integer, fraction, hasFraction := strings.Cut(cell, decimal)
	if at := strings.IndexAny(integer, other+" '"); at >= 0 {
		separator := integer[at : at+1]
		if !wellGrouped(strings.TrimLeft(integer, "+-"), separator) {
			return 0, false
		}
		integer = strings.ReplaceAll(integer, separator, "")
	}
	if hasFraction {
		return finite(integer + "." + fraction)
	}
	return finite(integer)
}

// wellGrouped accepts 1,234,567 and India's 12,34,567.
func wellGrouped(digits, separator string) bool {
	groups := strings.Split(digits, separator)
	for i, group := range groups {
		fits := len(group) == 3
		if i == 0 {
			fits = len(group) <= 3 && !strings.HasPrefix(group, "0")
		} else if i < len(groups)-1 && separator == "," {
			fits = fits || len(group) == 2
		}
		if !fits || !isDigits(group) {
			return false
		}
	}
	return true
}

func finite(s string) (float64, bool) {
	x, err := strconv.ParseFloat(s, 64)
	return x, err == nil && !math.IsInf(x, 0) && !math.IsNaN(x)
}

// atoi is the value of digits that are known to be few, and 0 for none.
func atoi(digits string) int {
	n, err := strconv.Atoi(digits)
	if err != nil {
		return 0
	}
	return n
}
