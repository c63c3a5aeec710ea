package rules

import (
	"strings"
	"testing"

	pb "github.com/quaytwin/quaytwin/proto"
)

type testEnv struct {
	Ship  Ship   `expr:"ship"`
	Ships []Ship `expr:"ships"`
}

var testCommon = &pb.Common{Timezone: "Asia/Jakarta", NumberColumns: []string{"Priority", "load"}, TextColumns: []string{"Linha Marítima"}}

func evaluate(source string) (float64, error) {
	program, err := Setting[testEnv, float64]("order", source, testCommon)
	if err != nil {
		return 0, err
	}
	ship := Ship{Load: 300, Service: "A", Numbers: map[string]float64{"Priority": 2, "load": 1}, Texts: map[string]string{"Linha Marítima": "MSC"}}
	return program.Run(&testEnv{Ship: ship, Ships: []Ship{ship, {}, ship}})
}

func TestValues(t *testing.T) {
	for source, want := range map[string]float64{
		"20":                                    20,
		"ship.load / 8":                         37.5,
		"ship.priority * ship.Priority":         4,
		`ship["Linha Marítima"] == "MSC" ? 1:0`: 1,
		`{"A": 25, "B": 30.5}[ship.service]`:    25,
		`{"B": 30.5}[ship.service] ?? 7`:        7,
		"sum(ships, .priority)":                 4,
		"count(ships, .load > 0)":               2,
		`date("2025-03-01").Unix() % 86400`:     17 * 3600,
	} {
		if got, err := evaluate(source); err != nil || got != want {
			t.Errorf("%s gave %v, %v; want %v", source, got, err, want)
		}
	}
}

func TestMistakes(t *testing.T) {
	for source, want := range map[string]string{
		"1 + ship.lod":                        "unknown field lod; did you mean load?\n | 1 + ship.lod\n | .........^",
		"shp.load":                            "unknown name shp; did you mean ship?",
		"ship.name":                           "expected number, but got text",
		`ship["Linha Marítima"] * 2`:          "mismatched types text and int",
		"ship.load +":                         "unexpected token",
		"now().Unix()":                        "unknown name now",
		"0 / ship.length":                     "the result is NaN",
		"NaN":                                 "unknown name NaN",
		" ":                                   "is empty",
		strings.Repeat("1+", 40_000) + "1":    "the limit is 65536",
		"let r = 1..9999; sum(r, sum(r, # ))": "more than 5000000 turns",
		`{"B": 30.5}[ship.service] + 1`:       "invalid operation",
	} {
		if _, err := evaluate(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s gave %v; want %q", source, err, want)
		}
	}
}
