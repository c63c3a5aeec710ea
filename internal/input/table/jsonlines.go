package table

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// comment starts a line that people put among JSON Lines: a remark, or the fence of pasted code.
const comment = "(?:#|//|```)"

var (
	commentLine    = lazy.Regexp(`^\s*` + comment)
	jsonLinesStart = lazy.Regexp(`^(?:\s*` + comment + `.*\n)*\s*\{\s*["}]`)
)

// readJSONLines makes a column of each key, in order of first appearance.
func (t *Table) readJSONLines(text string) error {
	t.Note("format: JSON Lines")
	g, columns, number := grid{file: t.File}, map[string]int{}, 0
	for line := range strings.Lines(text) {
		if number++; clean(line) == "" {
			continue
		}
		if commentLine().MatchString(line) {
			t.Skipped = append(t.Skipped, Remark{Line: number, Reason: "is a comment"})
			continue
		}
		row := Row{Line: number}
		if members, err := parseObject(line); err != nil {
			row.Fault = "is not one JSON object: " + err.Error()
		} else {
			t.fillRow(&row, members, columns)
		}
		t.HeaderLine = cmp.Or(t.HeaderLine, number)
		if err := errors.Join(checkSize(t.File, number, 0, len(columns)), g.add(row)); err != nil {
			return err
		}
	}
	if len(columns) == 0 && len(g.rows) > 0 {
		return mistake.At(t.File, g.rows[0].Line, "%s; JSON Lines has a whole object on each line", g.rows[0].Fault)
	}
	t.Rows = g.rows
	t.nameColumns()
	return nil
}

func (t *Table) fillRow(row *Row, members []member, columns map[string]int) {
	for _, m := range members {
		if _, known := columns[m.key]; known {
			continue
		}
		// A key that an earlier line had in another case is the same column, unless this line has both.
		columns[m.key] = slices.IndexFunc(t.written, func(header string) bool {
			return strings.EqualFold(header, m.key) && !slices.ContainsFunc(members, func(other member) bool { return other.key == header })
		})
		if columns[m.key] < 0 {
			columns[m.key], t.written = len(t.written), append(t.written, m.key)
		}
	}
	row.cells, row.exact = make([]string, len(t.written)), make([]bool, len(t.written))
	for _, m := range members {
		column := columns[m.key]
		if row.cells[column] != "" && row.cells[column] != m.text {
			row.Fault = fmt.Sprintf("has two values for %s", Quote(m.key))
		}
		row.cells[column], row.exact[column] = m.text, m.isNumber
	}
}

// A member is one key of an object with its value as a cell.
type member struct {
	key, text string
	isNumber  bool
}

// parseObject keeps the order of the keys, which a map would lose. Nested values stay JSON text.
func parseObject(line string) ([]member, error) {
	decoder := json.NewDecoder(strings.NewReader(strings.TrimPrefix(line, "\ufeff")))
	if open, err := decoder.Token(); err != nil || open != json.Delim('{') {
		return nil, errors.New("it does not start with {")
	}
	var members []member
	for decoder.More() && len(members) <= MaxColumns {
		m, err := parseMember(decoder)
		if err != nil {
			return nil, err
		}
		members = append(members, m)
	}
	if len(members) > MaxColumns {
		return nil, fmt.Errorf("it has more than %d keys, which is the limit", MaxColumns)
	}
	if _, err := decoder.Token(); err != nil {
		return nil, errors.New("it does not end with }")
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("something follows the closing }")
	}
	return members, nil
}

func parseMember(decoder *json.Decoder) (member, error) {
	token, err := decoder.Token()
	if err != nil {
		return member{}, err
	}
	var value json.RawMessage
	if err := decoder.Decode(&value); err != nil {
		return member{}, err
	}
	key, _ := token.(string)
	m := member{key: clean(key)}
	switch first := value[0]; first {
	case 'n':
	case '"':
		err = json.Unmarshal(value, &m.text)
	default:
		m.text, m.isNumber = string(value), first == '-' || '0' <= first && first <= '9'
	}
	m.text = clean(m.text)
	return m, err
}
