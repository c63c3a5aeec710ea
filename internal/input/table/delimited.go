package table

import (
	"fmt"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

var (
	delimiterNames = map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", '|': "bars"}
	// delimiterLine is the first line by which a file tells Excel its delimiter.
	delimiterLine = lazy.Regexp(`^(?i)"?sep=([,;\t|])"?[,;\t| ]*\n`)
)

func (t *Table) readDelimited(text string) error {
	s := scanner{file: t.File, rest: text, line: 1}
	if told := delimiterLine().FindStringSubmatch(text); told != nil {
		s.delimiter, s.rest, s.line = told[1][0], text[len(told[0]):], 2
	} else {
		s.delimiter = t.chooseDelimiter(s)
	}
	t.Note("format: text separated by %s", delimiterNames[s.delimiter])
	rows, err := s.rows(len(text) + 1)
	if err != nil {
		return err
	}
	if err := t.splitHeader(rows); err != nil {
		return err
	}
	t.checkWidths()
	t.nameColumns()
	return nil
}

// chooseDelimiter tries each one on the top of the file, and takes the one that gives the best header.
func (t *Table) chooseDelimiter(s scanner) byte {
	s.rest = s.rest[:min(len(s.rest), 1<<20)]
	chosen, best := byte(','), candidate{}
	for _, delimiter := range []byte(",;\t|") {
		trial := s
		trial.delimiter = delimiter
		rows, _ := trial.rows(headerSearch) // the rows before a mistake still count, and the real reading reports it
		if header := t.findHeader(rows); header.beats(best) {
			chosen, best = delimiter, header
		}
	}
	return chosen
}

// A scanner splits delimited text. It is here because encoding/csv must either refuse the stray
// quotes of typed files or silently read the following rows into one cell.
type scanner struct {
	file      string
	rest      string // with \n for every line end
	line      int
	delimiter byte
}

// rows reads up to most rows. With an error it returns the rows before it.
func (s *scanner) rows(most int) ([]Row, error) {
	// Growing the rows bit by bit would take longer than reading them.
	g := grid{file: s.file, rows: make([]Row, 0, min(most, MaxRows, strings.Count(s.rest, "\n")+1))}
	for s.rest != "" && len(g.rows) < most {
		if s.rest[0] == '\n' {
			s.rest, s.line = s.rest[1:], s.line+1
			continue
		}
		row, err := s.row(g.width)
		if err == nil {
			err = g.add(row)
		}
		if err != nil {
			return g.rows, err
		}
	}
	return g.rows, nil
}

func (s *scanner) row(likelyWidth int) (Row, error) {
	row := Row{Line: s.line, cells: make([]string, 0, min(likelyWidth, 64))}
	for more := true; more; {
		cell, err := s.cell()
		if err != nil {
			return row, err
		}
		if row.cells = append(row.cells, clean(cell)); len(row.cells) > MaxColumns {
			return row, checkSize(s.file, row.Line, 0, len(row.cells))
		}
		more = s.rest != "" && s.rest[0] == s.delimiter
		s.rest = s.rest[min(1, len(s.rest)):]
	}
	if s.line > row.Line {
		row.Doubt = fmt.Sprintf("a quoted cell runs on to line %d", s.line)
	}
	s.line++
	return row, nil
}

// cell reads up to the next delimiter or line end that is not in quotes.
func (s *scanner) cell() (string, error) {
	if body, quoted := strings.CutPrefix(strings.TrimLeft(s.rest, " "), `"`); quoted {
		end := closingQuote(body)
		if end < 0 {
			return "", s.unclosed()
		}
		breaks := strings.Count(body[:end], "\n")
		if after := strings.TrimLeft(body[end+1:], " "); after == "" || s.endsCell(after[0]) {
			s.rest, s.line = after, s.line+breaks
			return strings.ReplaceAll(body[:end], `""`, `"`), nil
		}
		if breaks > 0 {
			return "", s.unclosed()
		}
		// The quotes are part of the text, as in: "Bravo" Express.
	}
	end := 0
	for end < len(s.rest) && !s.endsCell(s.rest[end]) {
		end++
	}
	cell := s.rest[:end]
	s.rest = s.rest[end:]
	return cell, nil
}

func (s *scanner) endsCell(b byte) bool { return b == s.delimiter || b == '\n' }

func (s *scanner) unclosed() error {
	start, _, _ := strings.Cut(s.rest, "\n")
	return mistake.At(s.file, s.line, "the quote that opens %s is never closed", Quote(start))
}

// closingQuote is the place of the first quote that is not doubled, or -1.
func closingQuote(body string) int {
	for at := 0; ; at += 2 {
		next := strings.IndexByte(body[at:], '"')
		if next < 0 {
			return -1
		}
		if at += next; !strings.HasPrefix(body[at:], `""`) {
			return at
		}
	}
}
