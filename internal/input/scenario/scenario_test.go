package scenario_test

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

const nested = `name = "x"
[crane]
count = 2
[[crane.breakdowns]]
crane = 1
[[crane.breakdowns]]

crane = 2
[berth]
at.north = { length_m = 3, closed = [
  { from = 1 },
  { from = 2 },
] }
`

func TestMistakesAreLocated(t *testing.T) {
	asUTF16 := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(nested)) {
		asUTF16 = append(asUTF16, byte(unit), byte(unit>>8))
	}
	for _, text := range []string{nested, "\ufeff" + strings.ReplaceAll(nested, "\n", "\r\n"), string(asUTF16)} {
		d, err := catalog.BuiltIn.Parse("p.toml", []byte(text), ".")
		if err == nil {
			err = d.Apply(scenario.Overrides{Sets: []string{"crane.move_time=5"}, Policies: []string{"rules:order=max(1,2)"}})
		}
		if err != nil {
			t.Fatal(err)
		}
		for key, want := range map[string]string{
			"crane.count":                  "p.toml:3",
			"crane.rate_per_hour":          "p.toml:2",
			"crane.breakdowns.1.crane":     "p.toml:8",
			"crane.breakdowns.1.from":      "p.toml:6",
			"berth.at.north.closed.1.from": "p.toml:12",
			"cost.ship_hour":               "p.toml",
			"crane.move_time":              "--set crane.move_time=5",
			"policy.quay.order":            "--policy rules:order=max(1,2)",
		} {
			if got := d.Locate(mistake.In(key, "wrong")).Error(); got != want+": "+key+": wrong" {
				t.Errorf("got %q, want it at %s", got, want)
			}
		}
	}
}

func TestSplitList(t *testing.T) {
	got := scenario.SplitList(`a=max(1,2),b="x,)",c=[1,2]`)
	if want := []string{"a=max(1,2)", `b="x,)"`, "c=[1,2]"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestDeepNestingIsRefused(t *testing.T) {
	for _, text := range []string{
		"a = " + strings.Repeat("[", 400_000),
		"a = " + strings.Repeat("{a=", 200_000),
		"a = " + strings.Repeat("[", 40) + strings.Repeat("]", 40),
		strings.Repeat("a.", 400_000) + "a = 1",
	} {
		if _, err := catalog.BuiltIn.Parse("p.toml", []byte(text), "."); !mistake.Is(err) {
			t.Errorf("%.20s… gave %v, want a mistake", text, err)
		}
	}
}

// Whatever a scenario says, loading it gives mistakes and no other failure.
func FuzzLoad(f *testing.F) {
	f.Add(nested, "crane.breakdowns.0.crane=3")
	f.Add("calls = 3\npolicy = [1]\nplugins.x.command = []\nseed = nan", "policy.quay={}")
	f.Fuzz(func(t *testing.T, text, set string) {
		d, err := catalog.BuiltIn.ParseInExample("tanjung-priok", text)
		if err == nil {
			err = d.Apply(scenario.Overrides{Sets: []string{set}})
		}
		if err == nil && !strings.Contains(text+set, "/") { // keep to the example's own files
			_, err = d.Load()
		}
		for _, part := range mistake.Split(err) {
			if !mistake.Is(part) {
				t.Errorf("%v is not a mistake", part)
			}
		}
	})
}
