package instance

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// Within these limits every cost is exact as a float64.
const mostShips, mostBerths, largest = 5000, 500, 1_000_000

// numbers reads whole numbers that are separated by white space. After a mistake it gives zeros, so
// that a layout can be read to its end and err looked at once.
type numbers struct {
	file, rest string
	// line is that of the last word read.
	line int
	err  error
}

func newNumbers(file string, text []byte) *numbers {
	// Some editors put a byte order mark first, and DOS put a Ctrl-Z last.
	rest := strings.TrimSuffix(strings.TrimPrefix(string(text), "\ufeff"), "\x1a")
	n := &numbers{file: file, rest: strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(rest), line: 1}
	if strings.Contains(rest, "\x00") {
		n.fail("this is not plain text; if it is UTF-16, save it as UTF-8")
	}
	return n
}

// next reads a number from low to high. The format and its arguments say what it stands for.
func (n *numbers) next(low, high int, format string, args ...any) int {
	if n.err != nil {
		return 0
	}
	word := n.word()
	value, err := strconv.Atoi(word)
	if err == nil && low <= value && value <= high {
		return value
	}
	switch what := fmt.Sprintf(format, args...); {
	case word == "":
		n.fail("the file ends before %s", strings.TrimSuffix(what, ","))
	case errors.Is(err, strconv.ErrSyntax):
		n.fail("%s is %.20q, which is not a whole number", what, word)
	default:
		n.fail("%s is %.30s, and must be from %d to %d", what, word, low, high)
	}
	return 0
}

// end checks that nothing follows what has been read.
func (n *numbers) end(what string) {
	if word := n.word(); n.err == nil && word != "" {
		n.fail("%.20q comes after the end of %s", word, what)
	}
}

// word is empty at the end of the text.
func (n *numbers) word() string {
	rest := strings.TrimLeftFunc(n.rest, unicode.IsSpace)
	if rest == "" {
		return ""
	}
	n.line += strings.Count(n.rest[:len(n.rest)-len(rest)], "\n")
	length := strings.IndexFunc(rest, unicode.IsSpace)
	if length < 0 {
		length = len(rest)
	}
	n.rest = rest[length:]
	return rest[:length]
}

func (n *numbers) fail(format string, args ...any) {
	n.err = mistake.At(n.file, n.line, format, args...)
}
