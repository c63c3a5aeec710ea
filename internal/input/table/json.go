package table

import (
	"encoding/json"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// isJSONDocument tells an array, or one object that holds the rows, from JSON Lines.
func isJSONDocument(text string) bool {
	text = strings.TrimSpace(text)
	if jsonArrayStart().MatchString(text) {
		return true
	}
	if !jsonObjectStart().MatchString(text) {
		return false
	}
	first, rest, _ := strings.Cut(text, "\n")
	if rest == "" {
		return holdsObjects().MatchString(first)
	}
	// A damaged first line of JSON Lines is followed by a whole object.
	second, _, _ := strings.Cut(strings.TrimSpace(rest), "\n")
	return !json.Valid([]byte(first)) && (!json.Valid([]byte(second)) || json.Valid([]byte(text)))
}

type jsonReader struct {
	tree
	decoder *json.Decoder
	text    string
	// line is that of the byte at counted.
	line, counted int
}

func (t *Table) readJSON(text string) error {
	t.Note("format: JSON")
	r := jsonReader{tree: tree{file: t.File}, decoder: json.NewDecoder(strings.NewReader(text)), text: text, line: 1}
	r.decoder.UseNumber()
	var root node
	if err := r.value(&root, node{}, 0); err != nil {
		return err
	}
	if _, err := r.next(); !errors.Is(err, io.EOF) {
		return mistake.At(t.File, r.line, "something follows the end of the JSON document")
	}
	return t.readTree(&root)
}

func (r *jsonReader) next() (json.Token, error) {
	token, err := r.decoder.Token()
	offset := int(r.decoder.InputOffset())
	r.line, r.counted = r.line+strings.Count(r.text[r.counted:offset], "\n"), offset
	return token, err
}

func (r *jsonReader) token() (json.Token, error) {
	token, err := r.next()
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		return nil, mistake.At(r.file, r.line, "is not valid JSON: %v", err)
	}
	return token, nil
}

// value reads one value, and adds it to parent under the name that n has.
func (r *jsonReader) value(parent *node, n node, depth int) error {
	token, err := r.token()
	if err != nil {
		return err
	}
	if n.line = r.line; depth > MaxDepth {
		return tooDeep(r.file, r.line)
	}
	switch token := token.(type) {
	case string:
		n.text = clean(token)
	case json.Number:
		n.text, n.isNumber = token.String(), true
	case bool:
		n.text = strconv.FormatBool(token)
	case json.Delim:
		if token == '[' {
			return r.until(func() error { return r.value(parent, node{name: n.name, inList: true}, depth+1) })
		}
		return r.object(parent, n, depth)
	}
	_, err = r.add(parent, n, depth)
	return err
}

func (r *jsonReader) object(parent *node, n node, depth int) error {
	object, err := r.add(parent, n, depth)
	if err != nil {
		return err
	}
	return r.until(func() error {
		key, err := r.token()
		if err != nil {
			return err
		}
		name, _ := key.(string)
		return r.value(object, node{name: clean(name)}, depth+1)
	})
}

// until reads the items of an array or an object, and then its closing bracket.
func (r *jsonReader) until(readItem func() error) error {
	for r.decoder.More() {
		if err := readItem(); err != nil {
			return err
		}
	}
	_, err := r.token()
	return err
}
