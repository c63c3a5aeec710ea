package table

import "testing"

func TestSafeText(t *testing.T) {
	for name, want := range map[string]string{
		"=1+1": "'=1+1", "+A1": "'+A1", "-2": "'-2", "@SUM(A1)": "'@SUM(A1)", "\t=A1": "'\t=A1", "＝A1": "'＝A1",
		"'=A1": "''=A1", "'12": "''12", "'t Zand": "'t Zand", "Bravo": "Bravo", "12": "12", "'": "'", "": "",
	} {
		if got := SafeText(name); got != want || PlainText(got) != name {
			t.Errorf("%q became %q, then %q; want %q", name, got, PlainText(got), want)
		}
	}
}

func TestNumberText(t *testing.T) {
	for x, want := range map[float64]string{1.234: "1.2340", -12.125: "-12.1250", 0.125: "0.125", 1234: "1234", 2.5: "2.5", 1e20: "1e+20"} {
		if got := NumberText(x); got != want {
			t.Errorf("%v: got %s, want %s", x, got, want)
		}
	}
}
