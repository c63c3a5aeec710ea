package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// A candidate is a row that may be the header.
type candidate struct {
	index    int
	expected int // how many of the expected headers it has
	words    int // how many of its cells start with a letter, as headers do and values seldom
	filled   int
}

func (c candidate) beats(other candidate) bool {
	return cmp.Or(c.expected-other.expected, c.words-other.words, c.filled-other.filled) > 0
}

// repeatMark ends a header that picks one of several columns of a name.
var repeatMark = lazy.Regexp(`^(.*?)\s*#([1-9]\d{0,3})$`)

// findHeader picks the first row that is most like a header.
func (t *Table) findHeader(rows []Row) candidate {
	expected := map[string]bool{}
	for _, header := range t.options.Expect {
		expected[Fold(header)] = true
		expected[Fold(repeatMark().ReplaceAllString(header, "$1"))] = true
	}
	var best candidate
	for i, row := range rows[:min(len(rows), headerSearch)] {
		c, seen := candidate{index: i, filled: row.filled()}, map[string]bool{"": true}
		for _, cell := range row.cells {
			const longest = 1000 // no header is longer, and folding is slow
			if folded := Fold(cell[:min(len(cell), longest)]); expected[folded] && !seen[folded] {
				seen[folded] = true
				c.expected++
			}
			if strings.IndexFunc(cell, unicode.IsLetter) == 0 {
				c.words++
			}
		}
		// Without an expected header, a later row wins only if it has twice the cells, as a header has
		// after a title. More words are not enough: a row of values may have more than its header.
		if c.beats(best) && (c.expected > 0 || c.filled >= 2*best.filled) {
			best = c
		}
	}
	return best
}

// splitHeader divides a file's rows into titles, header and body.
func (t *Table) splitHeader(rows []Row) error {
	if len(rows) == 0 {
		return mistake.At(t.File, 0, "is empty")
	}
	at := t.findHeader(rows).index
	header := rows[at]
	t.written, t.HeaderLine = header.cells, header.Line
	t.Note("header: line %d", header.Line)
	for _, title := range rows[:at] {
		t.Note("line %d is above the header and is not read: %s", title.Line, Quote(clean(strings.Join(title.cells, " "))))
	}
	t.Rows = slices.DeleteFunc(rows[at+1:], func(row Row) bool {
		repeats := slices.EqualFunc(row.cells, header.cells, strings.EqualFold)
		if repeats {
			t.Skipped = append(t.Skipped, Remark{Line: row.Line, Reason: "repeats the header"})
		}
		return repeats
	})
	return nil
}

// nameColumns gives each column a name of its own.
func (t *Table) nameColumns() {
	for len(t.written) > 0 && t.written[len(t.written)-1] == "" && t.IsEmpty(len(t.written)-1) {
		t.written = t.written[:len(t.written)-1]
	}
	taken := map[string]bool{}
	for column, header := range t.written {
		header = strings.Join(strings.Fields(PlainText(header)), " ") // a header may be wrapped over lines
		if header == "" {
			header = "column " + strconv.Itoa(column+1)
		}
		name := header
		for n := 2; taken[name]; n++ {
			name = header + "#" + strconv.Itoa(n)
		}
		taken[name] = true
		t.written[column], t.Header = header, append(t.Header, name)
		t.folded = append(t.folded, Fold(header))
	}
}

// Find gives the column that a header names, however it is typed (see Fold). Of several columns
// with one header, "Name" and "Name#1" are the first and "Name#2" the second.
func (t *Table) Find(header string) (column int, found bool) {
	header = clean(header)
	if column := slices.Index(t.Header, header); column >= 0 {
		return column, true
	}
	if columns := t.FindAll(header); len(columns) > 0 {
		return columns[0], true
	}
	if parts := repeatMark().FindStringSubmatch(header); parts != nil {
		if columns, n := t.FindAll(parts[1]), atoi(parts[2]); n <= len(columns) {
			return columns[n-1], true
		}
	}
	return 0, false
}

// FindAll gives every column under a header, however it is typed.
func (t *Table) FindAll(header string) []int {
	var columns []int
	wanted := Fold(clean(header))
	for column, folded := range t.folded {
		if folded == wanted {
			columns = append(columns, column)
		}
	}
	return columns
}

// Written is a column's header without the number that tells its repeats apart.
func (t *Table) Written(column int) string { return t.written[column] }

// Same reports whether two columns have the same cell in every row.
func (t *Table) Same(a, b int) bool {
	return !slices.ContainsFunc(t.Rows, func(row Row) bool { return row.cell(a) != row.cell(b) })
}

// IsEmpty reports whether a column has nothing in any row.
func (t *Table) IsEmpty(column int) bool {
	return !slices.ContainsFunc(t.Rows, func(row Row) bool { return row.cell(column) != "" })
}

// Hint ends a message about a header that was not found: it gives the nearest one, and all of them.
func (t *Table) Hint(header string) string {
	hint := "the headers on line " + strconv.Itoa(t.HeaderLine) + " are " + quoteAll(t.Header)
	if nearest, alike := mistake.Nearest(header, t.Header); alike {
		return hint + "; did you mean " + Quote(nearest) + "?"
	}
	return hint
}
