package table

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

func mustRead(t testing.TB, data string, options Options) *Table {
	t.Helper()
	table, err := Read("t.csv", []byte(data), options)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func wantMistake(t *testing.T, err error, parts ...string) {
	t.Helper()
	if !mistake.Is(err) {
		t.Fatalf("got %v, want a mistake with %q", err, parts)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%q lacks %q", err, part)
		}
	}
}

// dump is the header and rows, with bars between cells and slashes between rows.
func dump(table *Table) string {
	lines := []string{strings.Join(table.Header, "|")}
	for _, row := range table.Rows {
		var cells []string
		for column := range table.Header {
			cells = append(cells, row.Text(column))
		}
		lines = append(lines, strings.Join(cells, "|")+row.Fault)
	}
	return strings.Join(lines, " / ")
}

func lines(table *Table) (all []int) {
	for _, row := range table.Rows {
		all = append(all, row.Line)
	}
	return all
}

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestOrdinaryFilesReadAsTheCleanOne(t *testing.T) {
	const plain = "name,load\nSão Luís,12\nBravo,7\n"
	for name, data := range map[string]string{
		"plain":              plain,
		"byte-order mark":    "\ufeff" + plain,
		"UTF-16":             encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), plain),
		"UTF-16, unmarked":   encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), plain),
		"UTF-32":             encode(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), plain),
		"mixed line ends":    "name,load\rSão Luís,12\r\nBravo,7",
		"semicolons":         strings.ReplaceAll(plain, ",", ";"),
		"tabs":               strings.ReplaceAll(plain, ",", "\t"),
		"sep line":           "sep=|\n" + strings.ReplaceAll(plain, ",", "|"),
		"spaces and quotes":  " name , \"load\" \n\"São\u00a0Luís\" , 12\nBravo\x00,7\n\x1a",
		"separate accents":   "name,load\nSa\u0303o Lui\u0301s,12\nBravo,7\n",
		"title":              "Calls of March\n\n" + plain,
		"empty rows":         "name,load\n\nSão Luís,12\n  \n,\nBravo,7\n,,,\n",
		"trailing delimiter": strings.ReplaceAll(plain, "\n", ",\n"),
		"repeated header":    "name,load\nSão Luís,12\nName,Load\nBravo,7\n",
		"JSON with comments": "```json\n// March\n" + `{"name":"São Luís","load":12}` + "\n" + `{"name":"Bravo","load":7}` + "\n```",
		"JSON Lines":         `{"name":"S\u00e3o Luís","load":12}` + "\n\n" + `{"load":7, "name":"Bravo"}`,
		"JSON in mixed case": `{"name":"São Luís","load":12}` + "\n" + `{"Name":"Bravo","LOAD":7}`,
	} {
		for _, expect := range [][]string{nil, {"name", "load"}} {
			if got := dump(mustRead(t, data, Options{Expect: expect})); got != "name|load / São Luís|12 / Bravo|7" {
				t.Errorf("%s, expecting %q: got %s", name, expect, got)
			}
		}
	}
}

func TestExpectedHeadersFindTheHeaderUnderDetails(t *testing.T) {
	table := mustRead(t, "Exported, by, the, terminal\nName;North quay\nNAME;Load\nBravo;7,5\n", Options{Expect: []string{"name", "load"}})
	if got := dump(table); got != "NAME|Load / Bravo|7,5" || table.HeaderLine != 3 {
		t.Errorf("got %s on line %d", got, table.HeaderLine)
	}
	if notes := strings.Join(table.Notes, "\n"); !strings.Contains(notes, "line 1 is above") || !strings.Contains(notes, "line 2 is above") {
		t.Errorf("the rows above the header are not listed in:\n%s", notes)
	}
}

func TestLinesArePhysical(t *testing.T) {
	table := mustRead(t, "a,b\r\n\r\n\"two\r\nlines, \"\"quoted\"\"\",1\r\na,b\r\n\"Bravo\" Express,40\" box\r\n", Options{})
	if got := dump(table); got != "a|b / two\nlines, \"quoted\"|1 / \"Bravo\" Express|40\" box" {
		t.Errorf("got %s", got)
	}
	if got := lines(table); !slices.Equal(got, []int{3, 6}) || !slices.Equal(table.Skipped, []Remark{{Line: 5, Reason: "repeats the header"}}) {
		t.Errorf("got lines %v, skipped %v", got, table.Skipped)
	}
}

func TestRowsOfTheWrongWidth(t *testing.T) {
	table := mustRead(t, "a,b,c\n1,2,3\n1,2,5,3\n1,2,5,\n1,2\n1,2,3\n", Options{})
	for i, want := range []struct{ fault, doubt bool }{{}, {fault: true}, {fault: true}, {doubt: true}, {}} {
		if row := table.Rows[i]; (row.Fault != "") != want.fault || (row.Doubt != "") != want.doubt {
			t.Errorf("line %d: fault %q, doubt %q", row.Line, row.Fault, row.Doubt)
		}
	}
}

func TestFind(t *testing.T) {
	table := mustRead(t, "Ship,Ship ,,Max Cranes,\"Berço\nnº\",СУДНО\n1,2,3,4,5,6\n", Options{})
	if want := []string{"Ship", "Ship#2", "column 3", "Max Cranes", "Berço nº", "СУДНО"}; !slices.Equal(table.Header, want) {
		t.Errorf("got %q", table.Header)
	}
	for header, want := range map[string]int{"ship": 0, "Ship#1": 0, "ship #2": 1, "column 3": 2, "max_cranes": 3, "BERCO Nº": 4, "судно": 5, "Ship#3": -1, "max": -1} {
		if got, found := table.Find(header); found != (want >= 0) || found && got != want {
			t.Errorf("%s: got %d, %v, want %d", header, got, found, want)
		}
	}
}

func TestCodePages(t *testing.T) {
	western := encode(t, charmap.Windows1252, "Situação,name\nFechado,Köln\n")
	_, err := Read("t.csv", []byte(western), Options{Section: "calls"})
	wantMistake(t, err, "t.csv:1:", "calls.encoding", `"windows-1252" for "Situação"`)
	_, err = Read("t.csv", []byte(western), Options{Encoding: "utf-8"})
	wantMistake(t, err, "t.csv:1:", "not utf-8")
	_, err = Read("t.csv", []byte(western), Options{Encoding: "klingon"})
	wantMistake(t, err, `encoding: "klingon" is not known`)
	_, err = Read("t.csv", []byte("name\nSão Luís\nK\xf6ln\n"), Options{})
	wantMistake(t, err, "t.csv:3:", "the rest of the file is")
	// Western and Turkish both spell this header, but they disagree about the name.
	_, err = Read("t.csv", []byte("Situa\xe7\xe3o\n\xddzmir\n"), Options{Expect: []string{"Situação"}})
	wantMistake(t, err, "set encoding")

	for _, options := range []Options{{Encoding: "cp1252"}, {Expect: []string{"Situação"}}} {
		if got := dump(mustRead(t, western, options)); got != "Situação|name / Fechado|Köln" {
			t.Errorf("%+v: got %s", options, got)
		}
	}
	if got := dump(mustRead(t, encode(t, japanese.ShiftJIS, "船名\n日本丸\n"), Options{Expect: []string{"船名"}})); got != "船名 / 日本丸" {
		t.Errorf("got %s", got)
	}
	if got := dump(mustRead(t, "name\nKöln\n", Options{Encoding: "cp1252"})); got != "name / Köln" {
		t.Errorf("a file saved again as UTF-8 gave %s", got)
	}
}

func TestJSONLines(t *testing.T) {
	table := mustRead(t, `{"a":1.234,"b":null}`+"\n"+`{"c":[1, 2],"a":2,"b":true}`+"\n"+`{"a":1`+"\n"+`{"a":1,"a":2}`, Options{})
	if table.Rows[2].Fault == "" || table.Rows[3].Fault == "" {
		t.Errorf("a broken line and a repeated key passed: %+v", table.Rows[2:])
	}
	table.Keep(func(row *Row) bool { return row.Fault == "" })
	if got := dump(table); got != "a|b|c / 1.234|| / 2|true|[1, 2]" {
		t.Errorf("got %s", got)
	}
	if values, err := table.Numbers(0); err != nil || values[0].V != 1.234 {
		t.Errorf("a JSON number gave %v, %v", values, err)
	}
}

func TestRefusals(t *testing.T) {
	for want, data := range map[string]string{
		"is empty":                  " \n,,\n",
		"t.csv:2: the quote":        "a,b\n\"open,1\nnext,2\n",
		"t.csv:3: the quote":        "a,b\n1,1\n\"open,1\n\"next\",2\n",
		"old .xls":                  "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
		"ends inside an HTML table": "<html><table>",
		"is not valid JSON":         `[{"a":1}`,
		"a whole object on each":    `{"a": 1`,
		"damaged workbook":          "PK\x03\x04 cut short",
		"not a text file":           "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR",
		"more than 1000 columns":    "sep=,\n" + strings.Repeat("a,", MaxColumns+1),
	} {
		_, err := Read("t.csv", []byte(data), Options{})
		wantMistake(t, err, want)
	}
	_, err := Read("t.csv", []byte("a\n"), Options{DateOrder: "dym"})
	wantMistake(t, err, "date_order:")
}

func TestTablesBeyondTheLimitsAreRefused(t *testing.T) {
	need.Slow(t)
	for want, data := range map[string]string{
		"more than 1000000 rows":   "a\n" + strings.Repeat("1\n", MaxRows+1),
		"more than 20000000 cells": strings.Repeat("a,", MaxColumns-1) + "a\n" + strings.Repeat("1\n", MaxCells/MaxColumns+1),
	} {
		_, err := Read("t.csv", []byte(data), Options{})
		wantMistake(t, err, want)
	}
	_, err := Read("t.csv", make([]byte, MaxBytes+1), Options{})
	wantMistake(t, err, "larger than 128 MiB")
}

func TestMistakesAreCapped(t *testing.T) {
	all := mistake.Split(Mistakes("t.csv", make([]Remark, 23)))
	if len(all) != 21 || all[20].Error() != "t.csv: and 3 more" {
		t.Errorf("got %v", all)
	}
}

func BenchmarkRead(b *testing.B) {
	for _, rows := range []int{10_000, 100_000} {
		var data bytes.Buffer
		data.WriteString("name;arrival;load\n")
		for i := range rows {
			fmt.Fprintf(&data, "Ship %d;%02d/03/2024 %02d:30;1.%03d,5\n", i, i%28+1, i%24, i%1000)
		}
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			for b.Loop() {
				table := mustRead(b, data.String(), Options{})
				if _, err := table.Times(1); err != nil {
					b.Fatal(err)
				}
				if _, err := table.Numbers(2); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
