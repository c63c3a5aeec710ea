package tsdb

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// The bytes that take a backslash before them, in each part of a line.
const (
	specialInKind = ", "
	specialInKey  = ",= " // and in a tag's value
	specialInText = `"\`
)

// storageSeparator stands between series and field in InfluxDB's storage, which does not escape it.
const storageSeparator = "#!~#"

const hexDigits = "0123456789ABCDEF"

// plainBytes need an escape in no part of a line.
var plainBytes = func() (plain [256]bool) {
	for b := '!'; b <= '~'; b++ {
		plain[b] = !strings.ContainsRune(specialInKey+specialInText+"#%", b)
	}
	return plain
}()

// isPlain is a quick test that most ids and texts pass.
func isPlain(s string) bool {
	for i := range len(s) {
		if !plainBytes[s[i]] {
			return false
		}
	}
	return true
}

// EscapeTag returns the tag value under which InfluxDB knows an id, run or source.
//
// What a tag cannot carry becomes %XX, byte by byte: a backslash, a control character, invalid
// UTF-8, and the first # of "#!~#". So does a % that would read as such an escape, which keeps
// different ids different. Everything else is left alone.
func EscapeTag(s string) string {
	var escaped []byte
	copied := 0
	for i := 0; i < len(s); {
		r, size := utf8.DecodeRuneInString(s[i:])
		if unfitForTag(r, s[i:]) {
			escaped = append(escaped, s[copied:i]...)
			for _, b := range []byte(s[i : i+size]) {
				escaped = append(escaped, '%', hexDigits[b>>4], hexDigits[b&0xF])
			}
			copied = i + size
		}
		i += size
	}
	if escaped == nil {
		return s
	}
	return string(escaped) + s[copied:]
}

// unfitForTag reports whether r, with which rest starts, needs an escape.
func unfitForTag(r rune, rest string) bool {
	switch r {
	case '\\', utf8.RuneError:
		return true
	case '#':
		return strings.HasPrefix(rest, storageSeparator)
	case '%':
		_, isEscape := percentEscape(rest)
		return isEscape
	default:
		return unicode.IsControl(r)
	}
}

// UnescapeTag reverses [EscapeTag].
func UnescapeTag(s string) string {
	if !strings.Contains(s, "%") {
		return s
	}
	plain := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		if b, ok := percentEscape(s[i:]); ok {
			plain = append(plain, b)
			i += 2
		} else {
			plain = append(plain, s[i])
		}
	}
	return string(plain)
}

// percentEscape decodes the %XX with which s starts, if it does.
func percentEscape(s string) (b byte, ok bool) {
	if len(s) < 3 || s[0] != '%' {
		return 0, false
	}
	high, low := strings.IndexByte(hexDigits, s[1]), strings.IndexByte(hexDigits, s[2])
	return byte((high<<4 | low) & 0xFF), high >= 0 && low >= 0
}

// appendEscaped appends s with a backslash before each special byte.
func appendEscaped(line []byte, s, special string) []byte {
	for {
		i := strings.IndexAny(s, special)
		if i < 0 {
			return append(line, s...)
		}
		line = append(append(line, s[:i]...), '\\', s[i])
		s = s[i+1:]
	}
}

// unescape reverses appendEscaped. As in InfluxDB, a backslash before any other byte is itself.
func unescape(s, special string) string {
	if !strings.Contains(s, `\`) {
		return s
	}
	plain := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		if s[i] == '\\' && i+1 < len(s) && strings.IndexByte(special, s[i+1]) >= 0 {
			i++
		}
		plain = append(plain, s[i])
	}
	return string(plain)
}
