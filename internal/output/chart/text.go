package chart

import (
	"strconv"
	"strings"
	"time"
	"unicode"

	eastasian "golang.org/x/text/width"
)

const (
	// maxTextLength is the most characters in a label or a line of a tooltip.
	maxTextLength = 200
	// fontSize is that of chart.css.
	fontSize = 12.0
)

// Plain makes users' text fit to be shown on one line, and cuts it to limit characters. Control
// characters, and those that would reverse the text around them, become U+FFFD. The result is
// not yet escaped.
func Plain(s string, limit int) string {
	if len(s) <= limit && !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' }) {
		return s
	}
	plain := make([]rune, 0, min(len(s), limit))
	for _, r := range s {
		switch {
		case len(plain) == limit:
			return string(plain[:limit-1]) + "…"
		case r == '\n', r == '\r', r == '\t':
			r = ' '
		case unicode.IsControl(r), r >= 0x202A && r <= 0x202E, r >= 0x2066 && r <= 0x2069, r == 0xFFFE, r == 0xFFFF:
			r = unicode.ReplacementChar
		}
		plain = append(plain, r)
	}
	return string(plain)
}

// Number writes v with commas between thousands and the given count of decimals.
func Number(v float64, decimals int) string {
	digits, negative := strings.CutPrefix(strconv.FormatFloat(v, 'f', decimals, 64), "-")
	whole, _, _ := strings.Cut(digits, ".")
	for i := len(whole) - 3; i > 0 && finite(v); i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if negative && strings.Trim(digits, "0.") != "" {
		return "−" + digits
	}
	return digits
}

// Amount writes v like Number, with up to two decimals where it has them.
func Amount(v float64) string {
	return strings.TrimSuffix(strings.TrimRight(Number(v, 2), "0"), ".")
}

// Moment writes t to the minute, as it reads on a clock in zone.
func Moment(t time.Time, zone *time.Location) string {
	return t.In(zone).Format("2 Jan 2006 15:04")
}

// fit shortens s to the room it has, or to nothing where too little of it would be left.
func fit(s string, room float64) string {
	const fewest = 3
	s = Plain(s, maxTextLength)
	if textWidth(s) <= room {
		return s
	}
	runes := []rune(s)
	kept, used := 0, runeWidth('…')
	for kept < len(runes) && used+runeWidth(runes[kept]) <= room {
		used += runeWidth(runes[kept])
		kept++
	}
	if kept < fewest {
		return ""
	}
	return strings.TrimSpace(string(runes[:kept])) + "…"
}

// textWidth is an estimate for a wide sans-serif, since the reader's font is not known.
func textWidth(s string) float64 {
	var sum float64
	for _, r := range s {
		sum += runeWidth(r)
	}
	return sum
}

func runeWidth(r rune) float64 {
	kind := eastasian.LookupRune(r).Kind()
	switch {
	case unicode.Is(unicode.Mn, r):
		return 0
	case kind == eastasian.EastAsianWide, kind == eastasian.EastAsianFullwidth, unicode.Is(unicode.So, r),
		strings.ContainsRune("Wmw@%…ЖШЩЮжшщю", r):
		return fontSize * 1.05
	case strings.ContainsRune(" .,:;'!|Iijl", r):
		return fontSize * 0.3
	case strings.ContainsRune("frt", r):
		return fontSize * 0.42
	case strings.ContainsRune("csz", r):
		return fontSize * 0.55
	case r == 'M':
		return fontSize * 0.87
	case unicode.IsUpper(r):
		return fontSize * 0.76
	default:
		return fontSize * 0.62
	}
}
