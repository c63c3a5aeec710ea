package table

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func cellsUnder(t *Table, headers ...string) (all [][]string) {
	for i := range t.Rows {
		var cells []string
		for _, header := range headers {
			if column, found := t.Find(header); found {
				cells = append(cells, t.Rows[i].Text(column))
			}
		}
		all = append(all, cells)
	}
	return all
}

var shapes = map[string]string{
	"an array":      "[\n{\"name\": \"Søren\", \"load\": 5},\n{\"load\": 7, \"name\": \"A & B\"}\n]",
	"a wrapped one": "{\"ok\": true, \"errors\": [{\"code\": 0}], \"data\": {\"calls\": [\n{\"name\": \"Søren\", \"load\": 5},\n{\"name\": \"A & B\", \"load\": 7}]}}",
	"one line":      `{"calls": [{"name": "Søren", "load": 5}, {"name": "A & B", "load": 7}]}`,
	"days of calls": "{\"days\": [{\"day\": 1, \"calls\": [\n{\"name\": \"Søren\", \"load\": 5}]}, {\"day\": 2, \"calls\": [\n{\"name\": \"A & B\", \"load\": 7}]}]}",
	"XML":           "<log><made by='x'/>\n<call load='5'><name>Søren</name></call>\n<call load='7'><name><![CDATA[A & B]]></name></call></log>",
	"HTML": "<html><script>x = '<table>'</script><table><tr><td>Menu</table><table><tr><td colspan=2>Calls<tr><th>Name<th>Load\n" +
		"<tr><td><b>S&oslash;ren</b><td>5\n<tr><td>A &amp; B</td><td> 7 </td></tr></table>",
}

func TestEachShapeGivesTheSameRowsHoweverItIsSaved(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	for name, text := range shapes {
		wide, _ := utf16.String(text)
		western, _ := charmap.Windows1252.NewEncoder().String(text)
		for how, saved := range map[string]string{"": text, "CRLF": strings.ReplaceAll(text, "\n", "\r\n"), "BOM": "\ufeff" + text, "UTF-16": wide, "1252": western} {
			got, err := Read("f", []byte(saved), Options{Expect: []string{"name", "load"}, Encoding: "windows-1252"})
			if err != nil {
				t.Fatalf("%s %s: %v", name, how, err)
			}
			if cells := cellsUnder(got, "name", "load"); !reflect.DeepEqual(cells, [][]string{{"Søren", "5"}, {"A & B", "7"}}) {
				t.Errorf("%s %s: got %q", name, how, cells)
			}
			if name != "one line" && got.Rows[1].Line != 3 {
				t.Errorf("%s %s: the second row is on line %d", name, how, got.Rows[1].Line)
			}
		}
	}
}

func TestNestedValuesAndSpans(t *testing.T) {
	for _, c := range []struct {
		text, records, headers string
		want                   [][]string
	}{
		{`[{"vessel": {"name": "a"}, "at": [1, 2]}]`, "", "vessel.name at", [][]string{{"a", "1 | 2"}}},
		{shapes["days of calls"], "days.calls", "days.day load", [][]string{{"1", "5"}, {"2", "7"}}},
		{"<?xml version='1.0' encoding='ISO-8859-1'?><a><b><c>\xe9</c></b></a>", "b", "c", [][]string{{"é"}}},
		{"<table><tr><th>load<tr><td>12<sup>1</sup></table>", "", "load", [][]string{{"12^1"}}},
		{"<calls><call><id>a</id><TD>noon</TD></call></calls>", "call", "id TD", [][]string{{"a", "noon"}}},
		{"<table><tr><th>berth<th>ship<tr><td rowspan=2>A<td>x<tr><td>y</table>", "", "berth ship", [][]string{{"A", "x"}, {"A", "y"}}},
	} {
		got, err := Read("f", []byte(c.text), Options{Records: c.records})
		if err != nil {
			t.Fatal(err)
		}
		if cells := cellsUnder(got, strings.Fields(c.headers)...); !reflect.DeepEqual(cells, c.want) {
			t.Errorf("%s: got %q, want %q", c.text, cells, c.want)
		}
	}
}

func TestShapesThatAreRefusedAreNamed(t *testing.T) {
	for want, text := range map[string]string{
		`"due" (1), "gone" (1); set calls.records`: `{"due": [{"a": 1}], "gone": [{"a": 2}]}`,
		"nested more than 64 deep":                 strings.Repeat("[", 100) + "{}",
		"f:1: is nested more than 64":              strings.Repeat("<a>", 100),
		"invalid character entity &x;":             `<!DOCTYPE a [<!ENTITY x SYSTEM "other.txt">]><a><b><c>&x;</c></b></a>`,
		"Excel 2003 XML workbook":                  `<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>`,
		"HTML page with no table":                  "<html><body>Loading</body></html>",
		"f:2: is not valid JSON":                   "[{\"a\": 1},\n{\"a\": }]",
	} {
		if _, err := Read("f", []byte(text), Options{Section: "calls"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestShiftedRowsAreToldFromASpareSeparator(t *testing.T) {
	for text, want := range map[string][]int{
		"name,berths,load,note\na,1,90,\nb,1,2,60,\nc,2,3,50,\nd,1,2,40,": {3, 4, 5},
		"name,load,note\na,90,\nb, the,60,\nc, the,50,":                   {3, 4},
		"name,load\na,90,\nb,60,\nc,50,":                                  nil,
		"name,load\na,90\nb,60,\nc,50,":                                   nil,
		"name,berths,load,note\na,1,90,,\nb,1,2,60,,\nc,2,3,50,,":         {3, 4},
	} {
		got, err := Read("f", []byte(text), Options{})
		if err != nil {
			t.Fatal(err)
		}
		var bad []int
		for _, row := range got.Rows {
			if row.Fault != "" {
				bad = append(bad, row.Line)
			}
		}
		if !reflect.DeepEqual(bad, want) {
			t.Errorf("%q: lines %v are bad, want %v", text, bad, want)
		}
	}
}

func TestTheOrderOfADateWithAMonthsName(t *testing.T) {
	for _, c := range []struct{ order, cells, want string }{
		{"ymd", "24-Nov-13", "2024-11-13"},
		{"dmy", "24-Nov-13", "2013-11-24"},
		{"mdy", "24-Nov-13", "2013-11-24"},
		{"", "24-Nov-13\n5-Dec-13", "2013-11-24"},
		{"", "24-Nov-13\n25-Nov-13\n26-Nov-13", "2013-11-24"},
		{"", "24-Nov-13", "could be 24 November 2013 or 13 November 2024"},
	} {
		table, err := Read("f", []byte("at\n"+c.cells), Options{DateOrder: c.order})
		if err != nil {
			t.Fatal(err)
		}
		times, err := table.Times(0)
		got := fmt.Sprint(err)
		if err == nil {
			got = times[0].V.Format(time.DateOnly)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q under %q: got %s, want %s", c.cells, c.order, got, c.want)
		}
	}
}

func TestADialectNamesFiltersAndDerives(t *testing.T) {
	d := Dialect{
		Columns: map[string]string{"crane": "QC"}, Derive: map[string]string{"tonnes": `number(row["kg"]) / 1000`},
		Where: `row["port"] == "ours"`, Repeats: "last", Decimal: "comma",
	}
	got, err := d.Read("moves", []Source{
		{"1.csv", []byte("QC;kg;port;crane\nA;1.500,0;ours;x\nB;1;theirs;x")},
		{"2.csv", []byte("port;qc;kg\nours;A;2500\nours;C;500")},
	}, time.UTC, "crane")
	if err != nil {
		t.Fatal(err)
	}
	if cells := cellsUnder(got, "crane", "tonnes"); !reflect.DeepEqual(cells, [][]string{{"A", "2.5"}, {"C", "0.5"}}) {
		t.Errorf("got %q", cells)
	}
	if want := []Remark{{"1.csv", 3, "does not match moves.where"}, {"1.csv", 2, "repeats 2.csv:2"}}; !reflect.DeepEqual(got.Skipped, want) {
		t.Errorf("got %v, want %v", got.Skipped, want)
	}
}

func FuzzShapes(f *testing.F) {
	for _, text := range shapes {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := Read("f", []byte(text), Options{})
		if err != nil {
			return
		}
		for _, row := range got.Rows {
			if row.Line < 1 || len(got.Header) > MaxColumns {
				t.Fatalf("a row on line %d, under %d headers", row.Line, len(got.Header))
			}
		}
	})
}

func BenchmarkShapes(b *testing.B) {
	for _, shape := range [][4]string{
		{"JSON", `{"calls": [`, `{"name": "a", "at": "2025-01-01 10:00", "load": 500},` + "\n", `{"name": "z"}]}`},
		{"XML", "<calls>", "<call><name>a</name><at>2025-01-01 10:00</at><load>500</load></call>\n", "</calls>"},
		{"HTML", "<table><tr><th>name<th>at<th>load", "<tr><td>a<td>2025-01-01 10:00<td>500\n", "</table>"},
	} {
		for _, rows := range []int{10_000, 100_000} {
			data := []byte(shape[1] + strings.Repeat(shape[2], rows) + shape[3])
			b.Run(fmt.Sprint(shape[0], "/", rows), func(b *testing.B) {
				for b.ReportAllocs(); b.Loop(); {
					if _, err := Read("f", data, Options{}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
