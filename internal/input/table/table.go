// Package table reads tables as people save them: CSV and its kin, xlsx, JSON, XML and HTML. Every
// table in the product comes through here. It does no file I/O.
//
// Read gives the header and the rows as text. Numbers and Times then read a column at a time,
// because it takes a whole column to tell what "1.234" or "03/04/2024" means. Where even the whole
// file does not tell, they return a mistake that names the setting that would.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// Options settle what a file leaves open. The zero value settles nothing.
type Options struct {
	Sheet       string
	Records     string         // the path to the rows in JSON or XML, or the number of a table in HTML
	Encoding    string         // a name that browsers know, such as "windows-1252"
	DateOrder   string         // "dmy", "mdy" or "ymd"
	Decimal     string         // "point" or "comma"
	ClockChange string         // "earlier" or "later"; otherwise such a time is an error
	Zone        *time.Location // of times that name none; UTC if nil

	// Expect lists headers that the caller will look for. They tell the header from the titles
	// above it, and help to choose the sheet, the delimiter and the code page.
	Expect []string
	// Section is the scenario's table that holds these settings, such as "calls", so that a
	// message can name a setting in full.
	Section string
}

// setting is the full name of a key.
func (o *Options) setting(key string) string {
	if o.Section == "" {
		return key
	}
	return o.Section + "." + key
}

// A Table is a header and the rows below it.
type Table struct {
	// File is the table's file, or the first of Files, which is set where there are several.
	File  string
	Files []string
	// Header has a distinct name for each column: a second "Name" is "Name#2", and a third
	// column with no header is "column 3".
	Header     []string
	HeaderLine int
	Rows       []Row    // without the empty ones
	Skipped    []Remark // rows that repeat the header, and comments
	Notes      []string // how the file was read

	options  Options
	written  []string // the header as the file has it
	folded   []string // the same through Fold
	allRows  []Row    // Rows before any Keep
	date1904 bool     // serial dates count from 1904, as in old Mac workbooks
	shown    map[string]evidence
	// placesIn has the columns that each of Files has.
	placesIn map[string][]int
}

// A Row is one record. Its cells are trimmed and in Unicode's composed form.
type Row struct {
	File  string // set only where the table has several
	Line  int    // where it starts in a text file, or its number in a sheet
	Fault string // if not empty, why its cells cannot be trusted to be under their headers
	Doubt string // if not empty, what is odd about its shape

	cells []string
	exact []bool // cells that the format itself marks as numbers; nil in a CSV
}

// Text is the row's cell in a column, without the guard that SafeText adds.
func (r *Row) Text(column int) string { return PlainText(r.cell(column)) }

func (r *Row) cell(column int) string {
	if column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func (r *Row) isExact(column int) bool { return column < len(r.exact) && r.exact[column] }

// filled counts the cells that are not empty.
func (r *Row) filled() int {
	n := 0
	for _, cell := range r.cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// A Value is a cell read as a number or a time.
type Value[T any] struct {
	V       T
	Present bool   // false where the cell is empty or faulty
	Fault   string // why the cell cannot be read; it names the header and quotes the cell
}

// Keep narrows Rows to those that keep accepts, in order. The others cause no error from then
// on, though they still count as evidence of how the file writes its dates and numbers.
func (t *Table) Keep(keep func(*Row) bool) {
	kept := make([]Row, 0, len(t.Rows))
	for i := range t.Rows {
		if keep(&t.Rows[i]) {
			kept = append(kept, t.Rows[i])
		}
	}
	t.Rows = kept
}

// Note adds to the account of how the file was read, unless it is there already.
func (t *Table) Note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(t.Notes, note) {
		t.Notes = append(t.Notes, note)
	}
}

// describe names a cell in a message.
func (t *Table) describe(row *Row, column int) string {
	return t.Header[column] + " " + Quote(row.cell(column))
}

// A Remark says something of one row.
type Remark struct {
	File   string // set only where the table has several
	Line   int
	Reason string
}

// Remark says something of the row.
func (r *Row) Remark(reason string) Remark { return Remark{File: r.File, Line: r.Line, Reason: reason} }

// Place names the row in a message, such as "line 4" or "april.csv:4".
func (r Remark) Place() string {
	if r.File == "" {
		return fmt.Sprintf("line %d", r.Line)
	}
	return fmt.Sprintf("%s:%d", r.File, r.Line)
}

// Mistakes joins remarks into one error that shows the first twenty and counts the rest.
// It is nil if there are none.
func Mistakes(file string, remarks []Remark) error {
	const most = 20
	var all []error
	for _, remark := range remarks[:min(len(remarks), most)] {
		all = append(all, mistake.At(cmp.Or(remark.File, file), remark.Line, "%s", remark.Reason))
	}
	if more := len(remarks) - most; more > 0 {
		all = append(all, mistake.At(file, 0, "and %d more", more))
	}
	return errors.Join(all...)
}
