package host

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// How much of a plugin's output is kept, and how much of that is shown.
const (
	tailBytes   = 64 << 10
	tailLines   = 20
	tailColumns = 300
)

// A tail keeps the end of what a plugin prints.
type tail struct {
	mu   sync.Mutex
	text []byte
}

func (t *tail) Write(p []byte) (int, error) {
	t.add(p)
	return len(p), nil
}

func (t *tail) add(p []byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.text = append(t.text, p...); len(t.text) > 2*tailBytes {
		t.text = append(t.text[:0], t.text[len(t.text)-tailBytes:]...)
	}
}

func (t *tail) clear() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.text = nil
}

// appendTo returns err followed by the last lines of output, if there are any.
func (t *tail) appendTo(err error) error {
	lines := t.lastLines()
	if len(lines) == 0 {
		return err
	}
	return fmt.Errorf("%w\nits last output:\n  %s", err, strings.Join(lines, "\n  "))
}

func (t *tail) lastLines() []string {
	t.mu.Lock()
	lines := strings.FieldsFunc(string(t.text), func(r rune) bool { return r == '\n' || r == '\r' })
	t.mu.Unlock()
	if len(lines) > tailLines {
		first := len(lines) - tailLines
		// A Go program that crashes says why first, and then goes on for pages.
		if crash := slices.IndexFunc(lines[:first], beginsCrash); crash >= 0 {
			lines = append(lines[crash:crash+tailLines], "…")
		} else {
			lines = lines[first:]
		}
	}
	for i, line := range lines {
		lines[i] = printable(line)
	}
	return lines
}

func beginsCrash(line string) bool {
	return strings.HasPrefix(line, "panic: ") || strings.HasPrefix(line, "fatal error: ")
}

// printable shortens a line and replaces control characters, which could act on the user's terminal.
func printable(line string) string {
	runes := []rune(line)
	if len(runes) > tailColumns {
		runes = append(runes[:tailColumns], '…')
	}
	for i, r := range runes {
		if unicode.IsControl(r) && r != '\t' {
			runes[i] = unicode.ReplacementChar
		}
	}
	return string(runes)
}
