package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func check(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// saved builds a workbook that starts with an empty Sheet1.
func saved(t testing.TB, build func(*excelize.File)) string {
	t.Helper()
	file := excelize.NewFile()
	build(file)
	data, err := file.WriteToBuffer()
	check(t, err, file.Close())
	return data.String()
}

func fill(t testing.TB, file *excelize.File, sheet string, rows ...[]any) {
	t.Helper()
	_, err := file.NewSheet(sheet)
	check(t, err)
	for i, row := range rows {
		check(t, file.SetSheetRow(sheet, fmt.Sprint("A", i+1), &row))
	}
}

// withSheet is a workbook whose one sheet has the given rows of XML.
func withSheet(t testing.TB, rows string) []byte {
	t.Helper()
	empty := saved(t, func(*excelize.File) {})
	archive, err := zip.NewReader(strings.NewReader(empty), int64(len(empty)))
	check(t, err)
	var data bytes.Buffer
	out := zip.NewWriter(&data)
	for _, part := range archive.File {
		content, err := fs.ReadFile(archive, part.Name)
		check(t, err)
		if part.Name == "xl/worksheets/sheet1.xml" {
			content = []byte("<worksheet><sheetData>" + rows + "</sheetData></worksheet>")
		}
		w, err := out.Create(part.Name)
		check(t, err)
		_, err = w.Write(content)
		check(t, err)
	}
	check(t, out.Close())
	return data.Bytes()
}

func TestWorkbookCellsAreReadByValue(t *testing.T) {
	for _, date1904 := range []bool{false, true} {
		table := mustRead(t, saved(t, func(file *excelize.File) {
			check(t, file.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
			fill(t, file, "Sheet1", []any{"Calls"}, nil, []any{"date", "clock", "number", "text", "closed"}, nil,
				[]any{time.Date(2024, 3, 4, 0, 0, 0, 0, time.UTC), 8.5 / 24, 1.234, "1.234", true})
			for cell, format := range map[string]string{"A5": "mm/dd/yy", "B5": "h:mm AM/PM", "C5": `0.0 "days"`} {
				style, err := file.NewStyle(&excelize.Style{CustomNumFmt: &format})
				check(t, err, file.SetCellStyle("Sheet1", cell, cell, style))
			}
		}), Options{})
		if got := dump(table); got != "date|clock|number|text|closed / 2024-03-04 00:00:00|08:30:00|1.234|1.234|TRUE" || !slices.Equal(lines(table), []int{5}) {
			t.Errorf("got %s on lines %v", got, lines(table))
		}
		if got := firstTime(t, table); got != "2024-03-04T08:30:00Z" {
			t.Errorf("got %s", got)
		}
		if values, err := table.Numbers(2); err != nil || values[0].V != 1.234 {
			t.Errorf("a number cell gave %v, %v", values, err)
		}
		_, err := table.Numbers(3)
		wantMistake(t, err, "could be 1.234 or 1234")
	}
}

func TestChoiceOfSheet(t *testing.T) {
	build := func(years ...string) []byte {
		return []byte(saved(t, func(file *excelize.File) {
			fill(t, file, "Cover", []any{"name", "Report"})
			for _, year := range append(years, "Hidden") {
				fill(t, file, year, []any{"name", "load"}, []any{year, 1})
			}
			check(t, file.SetSheetVisible("Hidden", false))
		}))
	}
	options := Options{Expect: []string{"name", "load"}, Section: "calls"}
	if got := dump(mustRead(t, string(build("2024")), options)); got != "name|load / 2024|1" {
		t.Errorf("got %s", got)
	}
	two := build("2024", "2025")
	_, err := Read("t.xlsx", two, options)
	wantMistake(t, err, `set calls.sheet to one of "2024", "2025"`)
	if got := dump(mustRead(t, string(two), Options{Sheet: "2025"})); got != "name|load / 2025|1" {
		t.Errorf("got %s", got)
	}
	_, err = Read("t.xlsx", two, Options{Sheet: "2026"})
	wantMistake(t, err, `sheet: t.xlsx has no sheet "2026"`, `"Cover"`)
}

const inlineHeader = `<row><c t="inlineStr"><is><t>a</t></is></c></row>`

func TestSheetsThatWouldLoseRows(t *testing.T) {
	for want, rows := range map[string]string{
		"damaged workbook":       `<row><c t="str"><v>P&O</v></c></row><row><c><v>2</v></c></row>`,
		"row 2 follows row 3":    `<row r="3"><c><v>1</v></c></row><row r="2"><c><v>2</v></c></row>`,
		"more than 1000 columns": `<row r="2"><c r="XFD2"><v>1</v></c></row>`,
	} {
		_, err := Read("t.xlsx", withSheet(t, inlineHeader+rows), Options{})
		wantMistake(t, err, want)
	}
	table := mustRead(t, string(withSheet(t, inlineHeader+`<row/><row><c><v>1</v></c></row><row r="9"><c r="B9"><v>2</v></c></row>`)), Options{})
	if got := dump(table); got != "a|column 2 / 1| / |2" || !slices.Equal(lines(table), []int{3, 9}) {
		t.Errorf("got %s on lines %v", got, lines(table))
	}
}

func TestLargeWorkbookIsRefusedBeforeItIsUnpacked(t *testing.T) {
	var data bytes.Buffer
	out := zip.NewWriter(&data)
	_, err := out.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: MaxUnpacked + 1})
	check(t, err, out.Close())
	_, err = Read("t.xlsx", data.Bytes(), Options{})
	wantMistake(t, err, "unpacks to more than 512 MiB")
}
