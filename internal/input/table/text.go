package table

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// clean removes from a cell the differences that nobody can see.
func clean(cell string) string {
	if isPrintableASCII(cell) {
		return strings.TrimSpace(cell)
	}
	cell = strings.Map(func(r rune) rune {
		switch r {
		case '\u00a0', '\u2007', '\u2009', '\u202f': // no-break and thin spaces
			return ' '
		case 0, '\x1a', '\u200b', '\u200e', '\u200f', '\ufeff': // padding, DOS end of file, zero-width marks
			return -1
		}
		return r
	}, cell)
	return norm.NFC.String(strings.TrimSpace(unixLines(cell)))
}

func isPrintableASCII(s string) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func unixLines(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// Fold reduces a header to what stays the same however it is typed: it drops letter case,
// accents, spaces, underscores and hyphens.
func Fold(header string) string {
	return strings.Map(func(r rune) rune {
		isAccent := '\u0300' <= r && r <= '\u036f'
		if isAccent || unicode.IsSpace(r) || r == '_' || r == '-' {
			return -1
		}
		return r
	}, cases.Fold().String(norm.NFKD.String(header)))
}

// westernDigits rewrites the digits and signs of other scripts in ASCII.
func westernDigits(s string) string {
	if isPrintableASCII(s) {
		return s
	}
	return strings.Map(func(r rune) rune {
		for _, zero := range "٠۰०০๐" { // Arabic, Persian, Devanagari, Bengali, Thai
			if zero <= r && r <= zero+9 {
				return '0' + r - zero
			}
		}
		switch r {
		case '−':
			return '-'
		case '’', '٬':
			return '\''
		case '٫':
			return '.'
		}
		return r
	}, width.Fold.String(s))
}

func isDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return s != ""
}

// meansNothing reports whether a cell is one of the usual ways to say that there is no value.
func meansNothing(cell string) bool {
	if len(cell) > len("null") {
		return false
	}
	switch strings.ToLower(cell) {
	case "-", "--", "–", "—", "n/a", "na", "nat", "null", "none", `\n`:
		return true
	}
	return false
}

// isBlank reports whether a cell has no number or time to give.
func (t *Table) isBlank(row *Row, column int) bool {
	cell := row.cell(column)
	if meansNothing(cell) {
		t.Note("%s is read as an empty cell where a number or time is expected", Quote(strings.ToLower(cell)))
		return true
	}
	return cell == ""
}

// Quote makes a cell fit for a message: in quotes, on one line, and cut short if it is long.
func Quote(cell string) string {
	const most = 60
	if utf8.RuneCountInString(cell) > most {
		cell = fmt.Sprintf("%.*s…", most, cell)
	}
	return strconv.Quote(cell)
}

// quoteAll lists names in a message.
func quoteAll(names []string) string {
	const most = 60
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, Quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}

// CompareNames orders the names of machines so that Q9 comes before Q10.
func CompareNames(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }
