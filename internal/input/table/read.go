package table

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// Read reads a table. The content tells the format; name is only what messages call the file.
// Errors are mistakes, either at a line of the file or in a setting, by its key alone ("sheet").
func Read(name string, data []byte, options Options) (*Table, error) {
	if options.Zone == nil {
		options.Zone = time.UTC
	}
	if err := errors.Join(
		checkChoice("date_order", options.DateOrder, dateOrders...),
		checkChoice("decimal", options.Decimal, decimalMarks...),
		checkChoice("clock_change", options.ClockChange, "error", "earlier", "later"),
	); err != nil {
		return nil, err
	}
	t := &Table{File: name, options: options, shown: map[string]evidence{}}
	if err := t.read(data); err != nil {
		return nil, err
	}
	t.allRows = t.Rows
	return t, nil
}

func checkChoice(key, value string, choices ...string) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return mistake.In(key, "%s is not one of %s", Quote(value), strings.Join(choices, ", "))
}

// foreignFormats are files that get mistaken for a table, by how they start.
var foreignFormats = []struct{ start, advice string }{
	{"\xd0\xcf\x11\xe0", "is an old .xls workbook, or has a password; save it as .xlsx without one"},
	{"\x1f\x8b", "is compressed; unpack it first"},
	{"%PDF-", "is a PDF; export the table as CSV or xlsx"},
	{"PAR1\x15", "is a Parquet file; export the table as CSV or xlsx"},
	{"SQLite format", "is a database; export the table as CSV or xlsx"},
}

var (
	markupStart     = lazy.Regexp(`^\s*<(?:[?!]|[\pL_][^<>]*>\s*<)`)
	htmlTag         = lazy.Regexp(`(?is)<(?:!doctype html|html|table(?:\s[^>]*)?>.*<t[dh])[\s>]`)
	jsonArrayStart  = lazy.Regexp(`^\s*\[\s*[{\[\]]`)
	jsonObjectStart = lazy.Regexp(`^\{\s*"`)
	holdsObjects    = lazy.Regexp(`:\s*\[\s*\{`)
	// declaredEncoding is how XML and HTML name their own.
	declaredEncoding = lazy.Regexp(`(?i)<(?:\?xml[^>]*encoding|meta[^>]*charset)\s*=\s*["']?([\w-]+)`)
)

func (t *Table) read(data []byte) error {
	if len(data) > MaxBytes {
		return mistake.At(t.File, 0, "is larger than %d MiB, which is the limit; split the table", MaxBytes>>20)
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return t.readWorkbook(data)
	}
	for _, format := range foreignFormats {
		if bytes.HasPrefix(data, []byte(format.start)) {
			return mistake.At(t.File, 0, "%s", format.advice)
		}
	}
	if t.options.Sheet != "" {
		t.Note("%s does not apply: the file is not a workbook", t.options.setting("sheet"))
	}
	if declared := declaredEncoding().FindSubmatch(data[:min(len(data), 4096)]); declared != nil && t.options.Encoding == "" {
		if name := strings.ToLower(string(declared[1])); encodingNamed(name) != nil && !strings.HasPrefix(name, "utf") {
			t.options.Encoding = name
		}
	}
	text, err := t.decode(data)
	if err != nil {
		return err
	}
	switch text = unixLines(text); {
	case strings.Trim(text, ",;|\t\n ") == "":
		return mistake.At(t.File, 0, "is empty")
	case markupStart().MatchString(text) && htmlTag().MatchString(text):
		return t.readHTML(text)
	case markupStart().MatchString(text):
		return t.readXML(text)
	case isJSONDocument(text):
		return t.readJSON(text)
	case jsonLinesStart().MatchString(text):
		return t.readJSONLines(text)
	default:
		return t.readDelimited(text)
	}
}
