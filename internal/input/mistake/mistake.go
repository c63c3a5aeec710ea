// Package mistake is the error for bad input: where it is, what is wrong, and what to do.
package mistake

import (
	"errors"
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// A Mistake is one thing wrong with what the user gave. Several travel together in errors.Join.
type Mistake struct {
	File string
	Line int // 0 where no one line is to blame
	// Key is the path of a setting, such as "breakdowns.0.crane", for a mistake whose file and
	// line are not known where it is found. The scenario turns it into a place.
	Key  string
	Text string

	cause error
}

// Unwrap gives the error that [In] was given with %w, so that callers can tell kinds of mistake apart.
func (m *Mistake) Unwrap() error { return m.cause }

func (m *Mistake) Error() string {
	text := m.Text
	if m.Key != "" {
		text = m.Key + ": " + text
	}
	switch {
	case m.File == "":
		return text
	case m.Line == 0:
		return m.File + ": " + text
	default:
		return fmt.Sprintf("%s:%d: %s", m.File, m.Line, text)
	}
}

// New is a mistake with no place, such as one in a flag.
func New(format string, args ...any) error { return At("", 0, format, args...) }

// At is a mistake in a file.
func At(file string, line int, format string, args ...any) error {
	return &Mistake{File: file, Line: line, Text: fmt.Sprintf(format, args...)}
}

// In is a mistake in a setting.
func In(key, format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	return &Mistake{Key: key, Text: err.Error(), cause: errors.Unwrap(err)}
}

// Is reports whether err is, wraps or joins a mistake.
func Is(err error) bool {
	var m *Mistake
	return errors.As(err, &m)
}

// Split takes a joined error apart. It gives nothing for nil.
func Split(err error) []error {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		if err == nil {
			return nil
		}
		return []error{err}
	}
	var all []error
	for _, part := range joined.Unwrap() {
		all = append(all, Split(part)...)
	}
	return all
}

// Map returns err with change applied to a copy of each mistake in it that has no file yet.
func Map(err error, change func(*Mistake)) error {
	all := Split(err)
	for i, part := range all {
		if m := (*Mistake)(nil); errors.As(part, &m) && m.File == "" {
			changed := *m
			change(&changed)
			all[i] = &changed
		}
	}
	return errors.Join(all...)
}

// Under returns err with the keys of its mistakes moved below the given one.
func Under(key string, err error) error {
	return Map(err, func(m *Mistake) { m.Key = strings.Trim(key+"."+m.Key, ".") })
}

// Nearest returns the known word that is most like word, and whether it is like enough to be
// what was meant.
func Nearest(word string, known []string) (nearest string, alike bool) {
	const longest = 200 // the distance is quadratic in the length
	word = strings.ToLower(word[:min(len(word), longest)])
	least := -1
	for _, candidate := range known {
		lower := strings.ToLower(candidate)
		distance := levenshtein.ComputeDistance(word, lower)
		if len(word) > 2 && len(lower) > 2 && (strings.Contains(lower, word) || strings.Contains(word, lower)) {
			distance = min(distance, 2)
		}
		if least < 0 || distance < least {
			nearest, least = candidate, distance
		}
	}
	return nearest, least >= 0 && least <= max(2, len(word)/3)
}

// Hint ends a message about an unknown word: it suggests the nearest known one, or else lists them.
func Hint(word string, known []string) string {
	if nearest, alike := Nearest(word, known); alike {
		return "did you mean " + nearest + "?"
	}
	if len(known) == 0 {
		return "there are none"
	}
	const mostListed = 60
	if len(known) > mostListed {
		return fmt.Sprintf("choose from %s and %d more", strings.Join(known[:mostListed], ", "), len(known)-mostListed)
	}
	return "choose from " + strings.Join(known, ", ")
}
