package scenario

import (
	"bytes"
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/BurntSushi/toml"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// Limits on a scenario file, far above what one is for.
const (
	maxBytes = 1 << 20
	maxDepth = 32
)

// A Document is a scenario as written, with the changes made to it on the command line.
type Document struct {
	// File is what messages call it.
	File string
	// Catalog has the levels and the components that it may name.
	Catalog *Catalog
	// ForShadow says that a live shadow runs it, whose calls and their plans come from the field.
	ForShadow bool
	// StandInLog, unless it is nil, takes the place of calls.file. It has further columns, and no calls.
	StandInLog *calllog.Log

	home      home
	tree      map[string]any // of tables, []any, strings, int64s, float64s and bools
	lines     map[string]int // by key path
	overrides map[string]string
}

func (c *Catalog) parse(file string, data []byte, home home) (*Document, error) {
	// Windows editors save with a byte-order mark, or as UTF-16.
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return nil, mistake.At(file, 0, "cannot be read as text: %v", err)
	}
	data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	d := &Document{File: file, Catalog: c, home: home, overrides: map[string]string{}}
	if d.lines, err = keyLines(file, data); err != nil {
		return nil, err
	}
	if _, err := toml.Decode(string(data), &d.tree); err != nil {
		var syntax toml.ParseError
		if errors.As(err, &syntax) {
			return nil, mistake.At(file, syntax.Position.Line, "%s", syntaxAdvice(syntax.Message))
		}
		return nil, mistake.At(file, 0, "%v", err)
	}
	d.tree = plain(d.tree).(map[string]any)
	return d, nil
}

func syntaxAdvice(message string) string {
	switch {
	case strings.Contains(message, "UTF-8") || strings.Contains(message, "NULL bytes"):
		return message + "; save the file as UTF-8"
	case strings.Contains(message, "escape"):
		return message + "; put text with backslashes in single quotes"
	}
	return message
}

// plain copies a decoded value into the few types that JSON has too. Times become text, so that
// one without a zone is read in the scenario's zone and never in the machine's.
func plain(value any) any {
	switch value := value.(type) {
	case map[string]any:
		table := make(map[string]any, len(value))
		for key, item := range value {
			table[key] = plain(item)
		}
		return table
	case []map[string]any:
		return plainList(value)
	case []any:
		return plainList(value)
	case time.Time:
		layouts := map[string]string{
			"datetime-local": "2006-01-02T15:04:05.999999999", "date-local": time.DateOnly, "time-local": time.TimeOnly,
		}
		return value.Format(cmp.Or(layouts[value.Location().String()], time.RFC3339Nano))
	}
	return value
}

func plainList[T any](items []T) []any {
	list := make([]any, len(items))
	for i, item := range items {
		list[i] = plain(item)
	}
	return list
}

// Clone gives a copy that can be changed on its own.
func (d *Document) Clone() *Document {
	clone := *d
	clone.tree, clone.overrides = plain(d.tree).(map[string]any), maps.Clone(d.overrides)
	return &clone
}

// Get gives the value at a key such as "crane.count", or nil.
func (d *Document) Get(key string) any {
	var value any = d.tree
	for part := range strings.SplitSeq(key, ".") {
		table, _ := value.(map[string]any)
		value = table[part]
	}
	return value
}

// Locate gives each mistake in a setting its place: a file and line, or the flag that set it.
// The mistakes come out in the order of their lines, and very many are cut to a few when shown.
func (d *Document) Locate(err error) error {
	all := mistake.Split(mistake.Map(err, func(m *mistake.Mistake) {
		m.File, m.Line = d.placeOf(m.Key)
		if strings.HasPrefix(m.Text, "unknown key") {
			m.Key = ""
		}
	}))
	line := func(err error) int {
		if m := (*mistake.Mistake)(nil); errors.As(err, &m) && m.File == d.File {
			return m.Line
		}
		return maxBytes
	}
	slices.SortStableFunc(all, func(a, b error) int { return cmp.Compare(line(a), line(b)) })
	return mistake.Few(errors.Join(all...))
}

// placeOf falls back on the nearest enclosing table for a key that is not written.
func (d *Document) placeOf(key string) (file string, line int) {
	for path := key; path != ""; path = parent(path) {
		if flag, overridden := d.overrides[path]; overridden {
			return flag, 0
		}
	}
	for _, path := range slices.Sorted(maps.Keys(d.overrides)) {
		if d.lines[key] == 0 && strings.HasPrefix(path, key+".") {
			return d.overrides[path], 0
		}
	}
	for key != "" && d.lines[key] == 0 {
		key = parent(key)
	}
	return d.File, d.lines[key]
}

func parent(key string) string { return key[:max(0, strings.LastIndex(key, "."))] }
