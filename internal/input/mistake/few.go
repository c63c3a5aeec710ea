package mistake

import (
	"fmt"
	"strings"
)

const (
	// Up to mostShown mistakes are all shown. Of more, only the first shownOfMany are.
	mostShown, shownOfMany = 50, 20
	// mostBytes is the length of the longest mistake that is shown whole.
	mostBytes = 4000
)

// Few gives an error that holds all of err and has a text that can be read: the first of very many
// mistakes with a count of the rest, and the two ends of a very long one.
func Few(err error) error {
	if parts := Split(err); len(parts) > mostShown || (Is(err) && len(err.Error()) > mostBytes) {
		return few(parts)
	}
	return err
}

type few []error

func (f few) Unwrap() []error { return f }

func (f few) Error() string {
	var lines []string
	left := 0
	for i, part := range f {
		// What is no mistake, such as a plugin's crash, is not lost among those that are.
		if isMistake := Is(part); len(f) > mostShown && i >= shownOfMany && (isMistake || len(lines) >= mostShown) {
			left++
		} else if isMistake {
			lines = append(lines, shortened(part.Error()))
		} else {
			lines = append(lines, part.Error())
		}
	}
	if left > 0 {
		lines = append(lines, fmt.Sprintf("and %d more mistakes", left))
	}
	return strings.Join(lines, "\n")
}

func shortened(text string) string {
	const end = 300
	if len(text) <= mostBytes {
		return text
	}
	return strings.ToValidUTF8(text[:end]+" … "+text[len(text)-end:], "")
}
