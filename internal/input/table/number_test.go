package table

import (
	"slices"
	"strings"
	"testing"
)

// column is a file with one column, x, that holds the cells.
func column(cells ...string) string { return "sep=|\nx\n" + strings.Join(cells, "\n") }

func numbers(t *testing.T, table *Table) (all []float64) {
	t.Helper()
	values, err := table.Numbers(0)
	if err != nil {
		t.Fatal(err)
	}
	for _, value := range values {
		if !value.Present {
			t.Errorf("no number: %s", value.Fault)
		}
		all = append(all, value.V)
	}
	return all
}

func TestSpellingsOfNumbers(t *testing.T) {
	for cell, want := range map[string]float64{
		"12": 12, "+12.0": 12, "−3": -3, ".5": 0.5, "12,5": 12.5, "0.125": 0.125, "0,125": 0.125, "1234.567": 1234.567,
		"1,234.5": 1234.5, "1.234,5": 1234.5, "1\u202f234,5": 1234.5, "1’234.5": 1234.5, "1 234": 1234,
		"1,234,567": 1234567, "1.234.567": 1234567, "12,34,567": 1234567, "1.2E+03": 1200, "1,234e3": 1234,
		"１２．５": 12.5, "١٢٥": 125,
	} {
		if got := numbers(t, mustRead(t, column(cell), Options{})); got[0] != want {
			t.Errorf("%s: got %v, want %v", cell, got[0], want)
		}
	}
}

func TestCellsThatAreNoNumber(t *testing.T) {
	faulty := []string{"NaN", "inf", "1e999", "0x10", "1_000", "12 m", "1 2", "1.2.3", "14.03.2024", "1,23,4", "#N/A", "e", "."}
	values, err := mustRead(t, column(append(faulty, "n/a", "-", "NULL")...), Options{}).Numbers(0)
	if err != nil {
		t.Fatal(err)
	}
	for i, value := range values {
		if value.Present || (value.Fault != "") != (i < len(faulty)) {
			t.Errorf("cell %d gave %+v", i, value)
		}
	}
}

func TestDecimalMarkIsSettled(t *testing.T) {
	for _, c := range []struct {
		by, data, decimal string
		want              []float64
	}{
		{"the column", column("1.234", "2.5"), "", []float64{1.234, 2.5}},
		{"the column", column("1.234", "2,5"), "", []float64{1234, 2.5}},
		{"another column", "x;y\n1.234;210,5\n", "", []float64{1234}},
		{"the setting", column("1,234", "7"), "point", []float64{1234, 7}},
		{"each cell alone", column("1.5", "2,5"), "", []float64{1.5, 2.5}},
	} {
		if got := numbers(t, mustRead(t, c.data, Options{Decimal: c.decimal})); !slices.Equal(got, c.want) {
			t.Errorf("by %s: got %v, want %v", c.by, got, c.want)
		}
	}
}

func TestDecimalMarkIsNotGuessed(t *testing.T) {
	for data, want := range map[string]string{
		column("450", "1.234"):                `t.csv:4: x "1.234" could be 1.234 or 1234; set calls.decimal to "point" or "comma"`,
		column("1.234", "2.5", "2,5"):         `has both "2,5" on line 5 and "2.5" on line 4`,
		"x;y;z\n1.234;2.5;2,5\n":              "calls.decimal",
		"x;remark\n1.234;late\n7;2.5\n8;ok\n": "calls.decimal",
	} {
		_, err := mustRead(t, data, Options{Section: "calls"}).Numbers(0)
		wantMistake(t, err, want)
	}
	_, err := mustRead(t, column("1.234", "2.5"), Options{Decimal: "comma"}).Numbers(0)
	wantMistake(t, err, `decimal: "comma" does not fit x "2.5" on line 4`)
}

func TestOnlyNumbers(t *testing.T) {
	for cells, want := range map[string]bool{
		"1 2.5 n/a": true, "1 two": false, "007 12": false, "1.234 5": false, "'12": false, "12345678901234567": false, "n/a": false,
	} {
		if got := mustRead(t, column(strings.Fields(cells)...), Options{}).OnlyNumbers(0); (got != nil) != want {
			t.Errorf("%s: got %v", cells, got)
		}
	}
}
