package scenario

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/BurntSushi/toml"
)

// tableOrder is the order in which people write a scenario. Other tables follow.
var tableOrder = []string{"calls", "berth", "crane", "policy", "cost"}

// Text gives the document as TOML that is meant to be read and edited.
func (d *Document) Text() ([]byte, error) {
	place := func(key string) int {
		if _, isTable := d.tree[key].(map[string]any); !isTable {
			return -1
		}
		return cmp.Or(slices.Index(tableOrder, key)+1, len(tableOrder)+1)
	}
	keys := slices.Sorted(maps.Keys(d.tree))
	slices.SortStableFunc(keys, func(a, b string) int { return place(a) - place(b) })
	var text bytes.Buffer
	for _, key := range keys {
		if place(key) >= 0 {
			text.WriteByte('\n')
		}
		encoder := toml.NewEncoder(&text)
		encoder.Indent = ""
		if err := encoder.Encode(map[string]any{key: unescaped(d.tree[key])}); err != nil {
			return nil, err
		}
	}
	return text.Bytes(), nil
}

// literal is text that is written as it is, between TOML's single quotes.
type literal string

func (l literal) MarshalTOML() ([]byte, error) {
	if strings.ContainsAny(string(l), "\n'") {
		return []byte("'''\n" + l + "'''"), nil
	}
	return []byte("'" + l + "'"), nil
}

// unescaped marks the expressions that double quotes would fill with backslashes.
func unescaped(value any) any {
	switch value := value.(type) {
	case map[string]any:
		table := make(map[string]any, len(value))
		for key, item := range value {
			table[key] = unescaped(item)
		}
		return table
	case string:
		needsEscape := func(r rune) bool { return r != '\n' && (unicode.IsControl(r) || r == unicode.ReplacementChar) }
		if strings.ContainsAny(value, "\"\n") && !strings.Contains(value+"'", "''") && !strings.ContainsFunc(value, needsEscape) {
			return literal(value)
		}
	}
	return value
}
