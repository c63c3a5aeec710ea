package table

import (
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// SafeText prepares a name for a CSV cell. One that a spreadsheet could take for a formula gets
// an apostrophe in front, which keeps it text. PlainText undoes this exactly.
func SafeText(s string) string {
	if likeFormula(s) || guarded(s) {
		return "'" + s
	}
	return s
}

// StrictText is SafeText that guards what looks like a number too, so that OnlyNumbers does not
// take a column of codes for quantities.
func StrictText(s string) string {
	if likeFormula(s) || likeNumber(s) {
		return "'" + s
	}
	return s
}

// PlainText is the inverse of SafeText and StrictText. It leaves other apostrophes, as in
// 't Zand, alone.
func PlainText(s string) string {
	if guarded(s) {
		return s[1:]
	}
	return s
}

func guarded(s string) bool { return strings.HasPrefix(s, "'") && (likeFormula(s) || likeNumber(s)) }

// likeFormula looks past apostrophes, so that a name that already looks guarded is guarded again
// and comes back as it was. A leading space counts, since some spreadsheets trim before they look.
func likeFormula(s string) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(s, "'"))
	return strings.ContainsRune("=+-@＝＋－＠", first) || unicode.IsSpace(first)
}

func likeNumber(s string) bool { return parseNumber(strings.TrimLeft(s, "'")).possible != 0 }

// NumberText writes a number in full, and so that it can be read in one way only: 1.234, which
// is over a thousand in much of the world, becomes 1.2340.
func NumberText(x float64) string {
	s := strconv.FormatFloat(x, 'f', -1, 64)
	if read := parseNumber(s); read.inDoubt(anyWay) {
		return s + "0"
	}
	if likeCode(s) {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return s
}

// TimeText writes a time in RFC 3339 with its offset and in full, and the zero time as nothing.
func TimeText(at time.Time) string {
	if at.IsZero() {
		return ""
	}
	if _, offset := at.Zone(); offset%60 != 0 {
		at = at.UTC() // RFC 3339 has no place for the seconds in an old local mean time
	}
	return at.Format(time.RFC3339Nano)
}
