package table

import (
	"strings"
	"testing"
	"time"
	_ "time/tzdata"
)

func berlin(t testing.TB) *time.Location {
	t.Helper()
	zone, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		t.Fatal(err)
	}
	return zone
}

// firstTime is the first row's time in RFC 3339, or its fault. It joins a second column named clock.
func firstTime(t *testing.T, table *Table) string {
	t.Helper()
	values, err := table.Times(0)
	if clock, found := table.Find("clock"); found {
		values, err = table.SplitTimes(0, clock)
	}
	if err != nil {
		t.Fatal(err)
	}
	return TimeText(values[0].V) + values[0].Fault
}

func TestSpellingsOfTimes(t *testing.T) {
	for want, cells := range map[string][]string{
		"2024-03-14T20:30:00+01:00": {
			"2024-03-14 20:30", "2024-03-14T20:30:00", "2024-03-14T19:30:00Z", "2024-03-14 16:30:00-03:00", "2024-03-15T02:30+0700",
			"2024-03-14 19:30 UTC", "2024-03-14 21:30 GMT+2", "2024-03-14 20:30:00 +0100 CET", "2024-03-14 20:30 CET",
			"2024-03-14T20:30+01:00[Europe/Berlin]", "2024/3/14 20:30", "20240314T193000Z", "202403142030",
			"14/03/2024 20:30", "14.03.2024, 20.30 Uhr", "14-03-2024 20h30", "14/03/2024 2030 LT", "20:30 14/03/2024",
			"3/14/2024 8:30 PM", "3/14/24 8:30:00\u202fp.m.", "14 Mar 2024 20:30", "14MAR2024 20:30",
			"Thu, 14 Mar 2024 19:30:00 GMT", "March 14th, 2024 at 8:30pm", "14 de março de 2024 às 20:30", "14. März 2024 20:30",
			"2024年3月14日 20時30分", "2024/3/14 下午 8:30", "2024. 3. 14. 오후 8:30", "２０２４-０３-１４ ２０:３０",
			"45365.8541666667", "45365,854167", "1710444600", "1710444600000",
		},
		"2024-03-14T00:00:00+01:00":           {"2024-03-14", "14.03.2024", "20240314", "45365", "3/14/2024 12:00 AM", "13/03/2024 24:00"},
		"2024-03-14T12:00:00+01:00":           {"3/14/2024 12 PM", "14/03/2024 12h"},
		"2024-07-01T08:00:00.123456789+02:00": {"2024-07-01 08:00:00.123456789", "2024-07-01T06:00:00,123456789Z"},
	} {
		for _, cell := range cells {
			if got := firstTime(t, mustRead(t, column(cell), Options{Zone: berlin(t)})); got != want {
				t.Errorf("%s: got %s, want %s", cell, got, want)
			}
		}
	}
	// Alone, this one could be in 2014 too.
	oracle := mustRead(t, column("14-MAR-24 08.30.00.000000 PM"), Options{Zone: berlin(t), DateOrder: "dmy"})
	if got := firstTime(t, oracle); got != "2024-03-14T20:30:00+01:00" {
		t.Errorf("got %s", got)
	}
}

func TestCellsThatAreNoTime(t *testing.T) {
	for want, cells := range map[string][]string{
		"is not a date and time": {
			"soon", "12", "12.5", "08:30", "2023-02-29", "31/04/2024", "2024-03-14 25:00", "2024-03-14 08:61", "2024-03-14 8",
			"14/03/2024 13:00 AM", "14/03", "14 Mxr 2024", "14/03/202", "14/03/20245", "2024-03-14 08:30 or later",
		},
		"outside the years 1700 to 2200":     {"0001-01-01T00:00:00Z", "9999-12-31 00:00", "14/03/0224"},
		"not the time kept in Europe/Berlin": {"2024-03-14 08:30 EST", "2024-01-14 08:30 CEST"},
	} {
		for _, cell := range cells {
			if got := firstTime(t, mustRead(t, column(cell), Options{Zone: berlin(t)})); !strings.Contains(got, want) {
				t.Errorf("%s: got %s, want %s", cell, got, want)
			}
		}
	}
}

func TestDateOrderIsSettled(t *testing.T) {
	for _, c := range []struct{ by, data, order, want string }{
		{"the column", column("03/04/2024", "13/04/2024"), "", "2024-04-03"},
		{"the column", column("03/04/2024", "04/13/2024"), "", "2024-03-04"},
		{"another column", "x,y\n03/04/2024,13/04/2024\n", "", "2024-04-03"},
		{"the setting", column("03/04/2024"), "mdy", "2024-03-04"},
		{"the setting", column("24/04/03"), "ymd", "2024-04-03"},
		{"the cell", column("04/04/2024"), "", "2024-04-04"},
		{"days that vary more than years", column("03/04/24", "13/04/24", "14/04/24"), "", "2024-04-03"},
	} {
		if got := firstTime(t, mustRead(t, c.data, Options{DateOrder: c.order})); !strings.HasPrefix(got, c.want) {
			t.Errorf("by %s: got %s, want %s", c.by, got, c.want)
		}
	}
}

func TestDateOrderIsNotGuessed(t *testing.T) {
	for data, want := range map[string]string{
		column("03/04/2024"):                             `t.csv:3: x "03/04/2024" could be 3 April 2024 or 4 March 2024; set date_order to "dmy" or "mdy"`,
		column("03/04/2024", "13/04/2024", "04/14/2024"): `has both "04/14/2024" on line 5 and "13/04/2024" on line 4`,
		column("24-03-14", "24-03-15", "24-03-16"):       `"dmy" or "ymd"`,
	} {
		_, err := mustRead(t, data, Options{}).Times(0)
		wantMistake(t, err, want)
	}
	_, err := mustRead(t, column("03/04/2024", "13/04/2024"), Options{DateOrder: "mdy"}).Times(0)
	wantMistake(t, err, `date_order: "mdy" does not fit x "13/04/2024" on line 4`)
}

func TestRowsNotKeptGiveEvidenceButNoErrors(t *testing.T) {
	for data, want := range map[string]string{column("03/04/2024", "13/04/2024"): "2024-04-03", column("2024-05-06", "03/04/2024"): "2024-05-06"} {
		table := mustRead(t, data, Options{})
		table.Keep(func(row *Row) bool { return row.Line == 3 })
		if got := firstTime(t, table); !strings.HasPrefix(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// In 2024 the EU's clocks changed at 01:00 UTC on 31 March and 27 October.
func TestClockChanges(t *testing.T) {
	for _, c := range []struct{ cell, choice, want string }{
		{"2024-10-27 01:59", "", "2024-10-27T01:59:00+02:00"},
		{"2024-10-27 02:30", "", `happens twice in Europe/Berlin, as the clocks go back; write its offset, or set clock_change`},
		{"2024-10-27 02:30", "earlier", "2024-10-27T02:30:00+02:00"},
		{"2024-10-27 02:30", "later", "2024-10-27T02:30:00+01:00"},
		{"2024-10-27 02:30 CEST", "later", "2024-10-27T02:30:00+02:00"},
		{"2024-10-27 03:00", "", "2024-10-27T03:00:00+01:00"},
		{"2024-03-31 02:00", "error", "does not exist in Europe/Berlin"},
		{"2024-03-31 02:30", "earlier", "2024-03-31T01:30:00+01:00"},
		{"2024-03-31 02:30", "later", "2024-03-31T03:30:00+02:00"},
		{"2024-03-31 03:00", "", "2024-03-31T03:00:00+02:00"},
	} {
		if got := firstTime(t, mustRead(t, column(c.cell), Options{Zone: berlin(t), ClockChange: c.choice})); !strings.Contains(got, c.want) {
			t.Errorf("%s, %q: got %s, want %s", c.cell, c.choice, got, c.want)
		}
	}
}

func TestSplitTimes(t *testing.T) {
	for want, rows := range map[string][]string{
		"2024-03-14T08:30:00Z": {
			"14/03/2024;08:30", "2024-03-14 00:00:00;8:30 AM", "45365;0,3541667", "20240314;830", "2024-03-14;08.30",
			"2024-03-14;1899-12-30 08:30:00", "2024-03-14;09:30+01:00",
		},
		"lacks a time of day": {"2024-03-14;", "2024-03-14;0.25", "2024-03-14;morning"},
		"is not a date":       {";08:30"},
		"two different times": {"2024-03-14 09:00;08:30"},
	} {
		for _, row := range rows {
			if got := firstTime(t, mustRead(t, "date;clock\n"+row, Options{})); !strings.Contains(got, want) {
				t.Errorf("%s: got %s, want %s", row, got, want)
			}
		}
	}
}
