package table

import (
	"archive/zip"
	"bytes"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// A workbook is an open xlsx file.
type workbook struct {
	name     string
	file     *excelize.File
	archive  *zip.Reader
	date1904 bool
	styles   map[int]cellKind // what a number is, in each style met so far
}

func (t *Table) readWorkbook(data []byte) (err error) {
	defer func() {
		// excelize trusts the indexes in a file, and a damaged one is the user's mistake, not a crash.
		if cause := recover(); cause != nil {
			err = damaged(t.File, cause)
		}
	}()
	book, err := openWorkbook(t.File, data)
	if err != nil {
		return err
	}
	defer func() { _ = book.file.Close() }() // it was only read, and only from memory
	sheet, err := t.chooseSheet(book)
	if err != nil {
		return err
	}
	t.Note("format: xlsx, sheet %s", Quote(sheet))
	if others := slices.DeleteFunc(book.file.GetSheetList(), func(s string) bool { return s == sheet }); len(others) > 0 {
		t.Note("other sheets, not read: %s", quoteAll(others))
	}
	g, err := book.read(sheet, excelize.TotalRows)
	if err != nil {
		return err
	}
	if err := t.splitHeader(g.rows); err != nil {
		return err
	}
	t.written = append(t.written, make([]string, g.width-len(t.written))...)
	t.date1904 = book.date1904
	t.nameColumns()
	return nil
}

func openWorkbook(name string, data []byte) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(name, err)
	}
	// The sizes that an archive declares can be trusted: archive/zip refuses to read past them.
	var unpacked uint64
	for _, part := range archive.File {
		if unpacked += min(part.UncompressedSize64, MaxUnpacked+1); unpacked > MaxUnpacked {
			return nil, mistake.At(name, 0, "unpacks to more than %d MiB, which is the limit; save the one sheet as CSV", MaxUnpacked>>20)
		}
	}
	if !slices.ContainsFunc(archive.File, func(part *zip.File) bool { return strings.HasSuffix(part.Name, "workbook.xml") }) {
		return nil, mistake.At(name, 0, "is a zip archive but not an xlsx workbook; save the table as xlsx or CSV")
	}
	// With both limits equal, excelize makes no temporary files.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxUnpacked, UnzipXMLSizeLimit: MaxUnpacked})
	if err != nil {
		return nil, damaged(name, err)
	}
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return nil, damaged(name, err)
	}
	date1904 := properties.Date1904 != nil && *properties.Date1904
	return &workbook{name: name, file: file, archive: archive, date1904: date1904, styles: map[int]cellKind{}}, nil
}

func damaged(name string, cause any) error {
	return mistake.At(name, 0, "is a damaged workbook (%v); open it in a spreadsheet and save it again", cause)
}

// chooseSheet takes the sheet that is set, or else the only visible one with the expected headers.
func (t *Table) chooseSheet(book *workbook) (string, error) {
	sheets := book.file.GetSheetList()
	if set := t.options.Sheet; set != "" {
		at := slices.Index(sheets, set)
		if at < 0 {
			at = slices.IndexFunc(sheets, func(sheet string) bool { return Fold(sheet) == Fold(set) })
		}
		if at < 0 {
			return "", mistake.In("sheet", "%s has no sheet %s; its sheets are %s", t.File, Quote(set), quoteAll(sheets))
		}
		return sheets[at], nil
	}
	if len(sheets) == 1 {
		return sheets[0], nil
	}
	likely, err := t.likelySheets(book, sheets)
	switch {
	case err != nil:
		return "", err
	case len(likely) == 0:
		return "", mistake.At(t.File, 0, "has nothing in any visible sheet")
	case len(likely) > 1:
		return "", mistake.At(t.File, 0, "has several sheets that could be meant; set %s to one of %s", t.options.setting("sheet"), quoteAll(likely))
	}
	return likely[0], nil
}

// likelySheets ranks sheets only by whether they have none, one or several of the expected
// headers: one more column in this year's sheet is no reason to pass over last year's.
func (t *Table) likelySheets(book *workbook, sheets []string) ([]string, error) {
	var byRank [3][]string
	for _, sheet := range sheets {
		if visible, err := book.file.GetSheetVisible(sheet); err != nil || !visible {
			continue
		}
		top, err := book.read(sheet, headerSearch)
		if err != nil {
			return nil, err
		}
		if len(top.rows) > 0 {
			rank := min(t.findHeader(top.rows).expected, len(byRank)-1)
			byRank[rank] = append(byRank[rank], sheet)
		}
	}
	for _, likely := range slices.Backward(byRank[:]) {
		if len(likely) > 0 {
			return likely, nil
		}
	}
	return nil, nil
}
