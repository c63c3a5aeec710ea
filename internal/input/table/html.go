package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// An htmlTable gathers the rows of one <table>. End tags are optional in HTML, so a cell or a row
// also ends where the next begins.
type htmlTable struct {
	grid
	row          *Row
	cell         *strings.Builder
	across, down int
	rowspans     []rowspan // by column
}

// A rowspan is a cell that goes on into the rows below it.
type rowspan struct {
	text string
	left int
}

func (h *htmlTable) beginCell(token html.Token, line int) {
	if h.endCell(); h.row == nil {
		h.row = &Row{Line: line}
	}
	h.cell, h.across, h.down = &strings.Builder{}, 1, 1
	for _, attribute := range token.Attr {
		switch span, _ := strconv.Atoi(attribute.Val); attribute.Key {
		case "colspan":
			h.across = min(max(span, 1), MaxColumns)
		case "rowspan":
			h.down = max(span, 1)
		}
	}
}

// takeRowspan adds the next cell of the row if one from above holds that place.
func (h *htmlTable) takeRowspan() bool {
	column := len(h.row.cells)
	if column >= len(h.rowspans) || h.rowspans[column].left == 0 {
		return false
	}
	h.row.cells = append(h.row.cells, h.rowspans[column].text)
	h.rowspans[column].left--
	return true
}

// endCell puts the text of a cell that spans columns in the first of them.
func (h *htmlTable) endCell() {
	if h.cell == nil {
		return
	}
	for h.takeRowspan() {
		continue
	}
	var lines []string
	for line := range strings.Lines(h.cell.String()) {
		if line = strings.Join(strings.Fields(line), " "); line != "" {
			lines = append(lines, line)
		}
	}
	text := clean(strings.Join(lines, "\n"))
	for ; h.across > 0 && len(h.row.cells) <= MaxColumns; h.across-- {
		column := len(h.row.cells)
		h.rowspans = append(h.rowspans, make([]rowspan, max(0, column+1-len(h.rowspans)))...)
		h.row.cells, h.rowspans[column], text = append(h.row.cells, text), rowspan{text, h.down - 1}, ""
	}
	h.cell = nil
}

func (h *htmlTable) endRow() error {
	if h.endCell(); h.row == nil {
		return nil
	}
	for slices.ContainsFunc(h.rowspans[min(len(h.row.cells), len(h.rowspans)):], func(s rowspan) bool { return s.left > 0 }) {
		if !h.takeRowspan() {
			h.row.cells = append(h.row.cells, "")
		}
	}
	row := *h.row
	h.row = nil
	return h.add(row)
}

// take follows a token that lies within the table, and not within a table inside it.
func (h *htmlTable) take(token html.Token, line int) error {
	switch isEnd := token.Type == html.EndTagToken; {
	case token.Type == html.TextToken:
		if h.cell != nil {
			h.cell.WriteString(strings.ReplaceAll(token.Data, "\n", " "))
		}
	case token.Data == "tr":
		return h.endRow()
	case (token.Data == "td" || token.Data == "th") && isEnd:
		h.endCell()
	case token.Data == "td" || token.Data == "th":
		h.beginCell(token, line)
	case h.cell != nil && token.Data == "sup" && !isEnd: // a footnote's mark must not become a number's last digit
		h.cell.WriteByte('^')
	case h.cell != nil && slices.Contains([]string{"br", "p", "div", "li"}, token.Data):
		h.cell.WriteByte('\n')
	}
	return nil
}

// htmlTables uses the tokenizer, since the parser would lose the line numbers.
func htmlTables(file, text string) (all []*htmlTable, err error) {
	var open []*htmlTable
	tokenizer, line, inCode := html.NewTokenizer(strings.NewReader(text)), 1, false
	for err == nil && tokenizer.Next() != html.ErrorToken {
		breaks := strings.Count(string(tokenizer.Raw()), "\n")
		token := tokenizer.Token()
		isStart, isEnd := token.Type == html.StartTagToken, token.Type == html.EndTagToken
		switch {
		case token.Type == html.CommentToken || (inCode && !isEnd):
		case isStart && token.Data == "table":
			if open = append(open, &htmlTable{grid: grid{file: file}}); len(open) > MaxDepth {
				return nil, tooDeep(file, line)
			}
			all = append(all, open[len(open)-1])
		case len(open) == 0:
		case isEnd && token.Data == "table":
			err, open = open[len(open)-1].endRow(), open[:len(open)-1]
		default:
			err = open[len(open)-1].take(token, line)
		}
		line, inCode = line+breaks, isStart && (token.Data == "script" || token.Data == "style")
	}
	if err == nil && len(open) > 0 {
		err = mistake.At(file, line, "ends inside an HTML table, so it may have been cut short")
	}
	return slices.DeleteFunc(all, func(h *htmlTable) bool { return len(h.rows) == 0 }), err
}

// readHTML reads the table that has most of the expected headers, or else the largest.
func (t *Table) readHTML(text string) error {
	tables, err := htmlTables(t.File, text)
	if err != nil {
		return err
	}
	if len(tables) == 0 {
		return mistake.At(t.File, 0, "is an HTML page with no table in it; if the page fills one in as it loads, save it from the browser")
	}
	expected := map[*htmlTable]int{}
	for _, h := range tables {
		expected[h] = t.findHeader(h.rows).expected
	}
	chosen := slices.MaxFunc(tables, func(a, b *htmlTable) int {
		return cmp.Or(expected[a]-expected[b], len(a.rows)*a.width-len(b.rows)*b.width)
	})
	rival := slices.IndexFunc(tables, func(h *htmlTable) bool { return h != chosen && expected[h] > 0 && expected[h] == expected[chosen] })
	switch number, _ := strconv.Atoi(t.options.Records); {
	case 1 <= number && number <= len(tables):
		chosen = tables[number-1]
	case t.options.Records != "":
		return mistake.In("records", "%s is an HTML page; give the number of one of its %d tables", t.File, len(tables))
	case rival >= 0:
		return mistake.At(t.File, 0, `tables %d and %d could both be the one; set %s to its number, such as "%[1]d"`,
			slices.Index(tables, chosen)+1, rival+1, t.options.setting("records"))
	}
	t.Note("format: HTML, table %d of %d", slices.Index(tables, chosen)+1, len(tables))
	if err := t.splitHeader(chosen.rows); err != nil {
		return err
	}
	t.checkWidths()
	t.nameColumns()
	return nil
}
