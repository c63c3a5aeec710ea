package instance

import (
	"reflect"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// The same instance in both layouts.
const (
	cordeau = "3 2\n4 5 6\n7 0 9\n1 50\n2 15\n0 3 4\n20 30 40\n"
	kramer  = "3\n2\n0 3 4\n1 2\n4 7\n5 99999\n6 9\n50 15\n20 30 40\n1 1 1\n"
)

var threeShips = &Instance{
	Berths: []Berth{{1, 50}, {2, 15}},
	Ships:  []Ship{{0, 20, 1, []int{4, 7}}, {3, 30, 1, []int{5, NotAllowed}}, {4, 40, 1, []int{6, 9}}},
}

func TestBothLayoutsAreReadHoweverTheyWereSaved(t *testing.T) {
	for kind, text := range map[string]string{"cordeau": cordeau, "kramer": kramer} {
		for _, saved := range []string{
			text, "\ufeff" + text, strings.ReplaceAll(text, "\n", "\r\n") + "\x1a",
			strings.Join(strings.Fields(text), "\t"),
		} {
			if got, err := Parse(kind, "f", []byte(saved)); err != nil || !reflect.DeepEqual(got, threeShips) {
				t.Errorf("%q: got %v, %v", saved, got, err)
			}
		}
	}
}

func TestMistakesNameTheLineAndTheCause(t *testing.T) {
	change := func(from, to string) string { return strings.Replace(cordeau, from, to, 1) }
	for _, c := range []struct{ kind, text, want string }{
		{"cordeau", "", "f:1: the file ends before the number of ships"},
		{"cordeau", change(" 40", ""), "f:7: the file ends before the latest departure of ship 3"},
		{"cordeau", cordeau + "\r\n8", `f:9: "8" comes after the end of a cordeau instance`},
		{"cordeau", change("7 0", "7 2.5"), `f:3: the handling time of ship 2 at berth 2 is "2.5", which is not a whole number`},
		{"cordeau", change("0 3", "-1 3"), "f:6: the arrival of ship 1 is -1, and must be from 0 to 1000000"},
		{"cordeau", change("2 15", "16 15"), "f:5: the closing time of berth 2, which opens at 16, is 15"},
		{"cordeau", "99999999999999999999 2", "f:1: the number of ships is 99999999999999999999, and must be from 1 to 5000"},
		{"cordeau", "3\n0", "f:2: the number of berths is 0"},
		{"cordeau", "\xff\xfe3\x00", "UTF-16"},
		{"cordeau", kramer, "try --instance kramer"},
		{"kramer", cordeau, "try --instance cordeau"},
		{"kramer", strings.Replace(kramer, "4 7", "4 0", 1), "f:5: the handling time of ship 1 at berth 2 is 0"},
		{"cramer", kramer, `unknown kind of instance "cramer"; did you mean`},
	} {
		if _, err := Parse(c.kind, "f", []byte(c.text)); !mistake.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestVerifyFindsEachFault(t *testing.T) {
	stay := func(ship, berth, start, end int) results.Berthing {
		return results.Berthing{Ship: ship, Berth: berth, Start: start, End: end}
	}
	first, second, third := stay(1, 1, 1, 5), stay(2, 1, 5, 10), stay(3, 2, 4, 13)
	const objective = 5 + 7 + 9
	if err := threeShips.Verify([]results.Berthing{first, second, third}, objective); err != nil {
		t.Error(err)
	}
	for want, plan := range map[string][]results.Berthing{
		"ship 3 is served 0 times":              {first, second},
		"ship 1 is served 2 times":              {first, second, third, stay(1, 1, 10, 14)},
		"there is no ship 3 or no berth 3":      {first, second, stay(3, 3, 4, 13)},
		"ships 1 and 2 are at berth 1 together": {first, stay(2, 1, 4, 9), third},
		"ship 2 is not allowed at berth 2":      {first, stay(2, 2, 13, 14), third},
		"ship 3 stays for 8":                    {first, second, stay(3, 2, 5, 13)},
		"ship 3 berths before it arrives":       {first, second, stay(3, 2, 3, 12)},
		"ship 1 leaves after":                   {stay(1, 1, 17, 21), second, third},
		"ship 1 is at berth 1 while":            {stay(1, 1, 0, 4), second, third},
		"ship 3 is at berth 2 while":            {first, second, stay(3, 2, 7, 16)},
		"the objective is 22, not 21":           {first, second, stay(3, 2, 5, 14)},
	} {
		if err := threeShips.Verify(plan, objective); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
