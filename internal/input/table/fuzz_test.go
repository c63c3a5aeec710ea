package table

import (
	"encoding/csv"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// readAll reads every column in every way. Whatever the file, errors are mistakes and lines rise.
func readAll(t *testing.T, data []byte, zone *time.Location) {
	onlyMistakes := func(_ any, err error) {
		if err != nil && !mistake.Is(err) {
			t.Fatalf("not a mistake: %v", err)
		}
	}
	table, err := Read("t", data, Options{Zone: zone, Expect: []string{"a", "ç"}})
	if onlyMistakes(nil, err); err != nil {
		return
	}
	if all := lines(table); !slices.IsSorted(all) || len(slices.Compact(all)) != len(table.Rows) {
		t.Fatalf("lines %v", lines(table))
	}
	for column, header := range table.Header {
		if slices.Index(table.Header, header) != column {
			t.Fatalf("two columns are named %q", header)
		}
		onlyMistakes(table.Numbers(column))
		onlyMistakes(table.Times(column))
		onlyMistakes(table.SplitTimes(0, column))
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		"a,b\n\"x\ny\",1.234\n", "T\r\n\xe7;b\r\n03/04/24 8:30 PM;1.234,5\r\n", "\xff\xfea\x00\n\x00", `{"a":1,"b":[2]}` + "\n{",
		"a\n14 Mar 2024 02:30 CET\n45365.5\n2024年3月14日\n",
	} {
		f.Add([]byte(seed))
	}
	zone := berlin(f)
	f.Fuzz(func(t *testing.T, data []byte) { readAll(t, data, zone) })
}

func FuzzSheet(f *testing.F) {
	f.Add(inlineHeader + `<row r="3"><c r="B3" s="0" t="n"><v>45365.5</v></c><c t="s"><v>7</v></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) { readAll(t, withSheet(t, rows), time.UTC) })
}

// FuzzScanner takes encoding/csv as the judge of well-formed text.
func FuzzScanner(f *testing.F) {
	f.Add("a,\"b,\"\"c\"\"\nd\"\n\n,e\n")
	f.Fuzz(func(t *testing.T, text string) {
		text = unixLines(text)
		judge := csv.NewReader(strings.NewReader(text))
		judge.FieldsPerRecord = -1
		records, err := judge.ReadAll()
		if err != nil || strings.Count(text, ",") >= MaxColumns {
			return
		}
		var want [][]string
		for _, record := range records {
			for i := range record {
				record[i] = clean(record[i])
			}
			if strings.Join(record, "") != "" {
				want = append(want, record)
			}
		}
		s := scanner{rest: text, line: 1, delimiter: ','}
		rows, err := s.rows(MaxRows)
		if err != nil || !slices.EqualFunc(rows, want, func(row Row, cells []string) bool { return slices.Equal(row.cells, cells) }) {
			t.Fatalf("got %v, %v, want %q", rows, err, want)
		}
	})
}

// FuzzWrittenCells checks that whatever we write into a cell is read back as it was.
func FuzzWrittenCells(f *testing.F) {
	f.Add("'=A1", 1.234, int64(1729989000123456789))
	f.Add("'007", -1e300, int64(-5e18))
	zone := berlin(f)
	f.Fuzz(func(t *testing.T, name string, x float64, nanoseconds int64) {
		for _, safe := range []string{SafeText(name), StrictText(name)} {
			if first, _ := utf8.DecodeRuneInString(safe); PlainText(safe) != name || strings.ContainsRune("=+-@\t\r", first) {
				t.Errorf("%q became %q, then %q", name, safe, PlainText(safe))
			}
		}
		if !math.IsNaN(x) && !math.IsInf(x, 0) {
			if got := mustRead(t, column(NumberText(x)), Options{}).OnlyNumbers(0); got == nil || got[0].V != x {
				t.Errorf("%v came back as %v", x, got)
			}
		}
		if at := time.Unix(0, nanoseconds).In(zone); at.Year() > firstYear && at.Year() < lastYear {
			if got, err := mustRead(t, column(TimeText(at)), Options{}).Times(0); err != nil || !got[0].V.Equal(at) {
				t.Errorf("%v came back as %v, %v", at, got, err)
			}
		}
	})
}
