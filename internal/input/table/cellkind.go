package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// excelize streams a sheet's values, but does not say which are numbers or dates, and it ends in
// silence where the XML is broken. The pass in this file makes up for both.

type cellKind uint8

const (
	textCell cellKind = iota
	numberCell
	dateCell
	truthCell
)

// sheetKinds has the kind of each cell with a value, by line and then column.
type sheetKinds map[int][]cellKind

func (k sheetKinds) at(line, column int) cellKind {
	if row := k[line]; column < len(row) {
		return row[column]
	}
	return textCell
}

// cellKinds scans a sheet until it has passed most rows with values, and tells the last one's line.
func (b *workbook) cellKinds(sheet string, most int) (kinds sheetKinds, lastLine int, err error) {
	part, err := b.openSheet(sheet)
	if err != nil {
		return nil, 0, damaged(b.name, err)
	}
	defer func() { _ = part.Close() }() // only read
	scan := kindScan{book: b, kinds: sheetKinds{}}
	decoder := xml.NewDecoder(part)
	decoder.CharsetReader = b.file.CharsetReader
	for len(scan.kinds) <= most {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, 0, damaged(b.name, err)
		}
		if element, ok := token.(xml.StartElement); ok {
			if err := scan.visit(element); err != nil {
				return nil, 0, err
			}
		}
	}
	return scan.kinds, scan.lastLine, nil
}

// A kindScan follows the place in a sheet, since rows and cells need not state theirs.
type kindScan struct {
	book            *workbook
	kinds           sheetKinds
	line, column    int // both from 1
	kind            cellKind
	lastLine, width int
}

func (s *kindScan) visit(element xml.StartElement) error {
	switch element.Name.Local {
	case "row":
		line := s.line + 1
		if stated := atoi(attribute(element, "r")); stated != 0 {
			line = stated
		}
		if line <= s.line || line > excelize.TotalRows {
			return damaged(s.book.name, fmt.Sprintf("row %d follows row %d", line, s.line))
		}
		s.line, s.column = line, 0
	case "c":
		s.column++
		if column, _, err := excelize.CellNameToCoordinates(attribute(element, "r")); err == nil {
			s.column = column
		}
		s.kind = s.book.kindOf(attribute(element, "t"), atoi(attribute(element, "s")))
	case "v", "is":
		return s.record()
	}
	return nil
}

func (s *kindScan) record() error {
	if s.column == 0 {
		return mistake.At(s.book.name, s.line, "is a damaged workbook: a value lies outside any cell")
	}
	s.lastLine, s.width = s.line, max(s.width, s.column)
	if err := checkSize(s.book.name, s.line, len(s.kinds)-1, s.width); err != nil {
		return err
	}
	row := s.kinds[s.line]
	row = append(row, make([]cellKind, max(0, s.column-len(row)))...)
	row[s.column-1] = s.kind
	s.kinds[s.line] = row
	return nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (b *workbook) kindOf(cellType string, style int) cellKind {
	switch cellType {
	case "b":
		return truthCell
	case "", "n":
		if _, known := b.styles[style]; !known {
			b.styles[style] = numberCell
			if s, err := b.file.GetStyle(style); err == nil && showsDate(s) {
				b.styles[style] = dateCell
			}
		}
		return b.styles[style]
	}
	return textCell
}

var (
	// formatLiterals are the parts of a number format that stand for no part of the value.
	formatLiterals = lazy.Regexp(`"[^"]*"|\[[^\]]*\]|[\\_*].|general`)
	elapsedTime    = lazy.Regexp(`\[(h+|m+|s+)\]`)
)

// showsDate reports whether a style displays a number as a date or a time of day. The numbers of
// the built-in formats are those of ECMA-376, part 1, 18.8.30.
func showsDate(style *excelize.Style) bool {
	if style.CustomNumFmt != nil {
		format := strings.ToLower(*style.CustomNumFmt)
		return !elapsedTime().MatchString(format) && strings.ContainsAny(formatLiterals().ReplaceAllString(format, ""), "ymdhs")
	}
	n := style.NumFmt
	return 14 <= n && n <= 22 || 27 <= n && n <= 36 || n == 45 || n == 47 || 50 <= n && n <= 58 || 71 <= n && n <= 81
}

// openSheet follows the workbook's relationships to the part that holds a sheet.
func (b *workbook) openSheet(sheet string) (fs.File, error) {
	folder := "xl"
	for _, part := range b.archive.File {
		if dir, name := path.Split(strings.ReplaceAll(part.Name, `\`, "/")); name == "workbook.xml" {
			folder = dir
		}
	}
	var links struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		}
	}
	listing, err := fs.ReadFile(b.archive, path.Join(folder, "_rels/workbook.xml.rels"))
	if err != nil {
		return nil, err
	}
	if err := xml.Unmarshal(listing, &links); err != nil {
		return nil, err
	}
	for _, entry := range b.file.WorkBook.Sheets.Sheet {
		for _, link := range links.Relationship {
			if entry.Name != sheet || link.ID != entry.ID {
				continue
			}
			if target, absolute := strings.CutPrefix(link.Target, "/"); absolute {
				return b.archive.Open(target)
			}
			return b.archive.Open(path.Join(folder, link.Target))
		}
	}
	return nil, fmt.Errorf("sheet %s is missing", Quote(sheet))
}
