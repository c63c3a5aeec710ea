package results

import (
	"slices"
	"testing"

	"github.com/quaytwin/quaytwin/core"
)

func testLegend() Legend {
	legend := Legend{Currency: "BRL", LoadUnit: "TEU"}
	legend.Add("quay", []core.Figure{
		{Key: "cost", Unit: core.UnitMoney}, {Key: "trucks", Count: true}, {Key: "use_of_*", Label: "Use of *", Unit: core.UnitPercent},
	})
	legend.Add("plugins.meter", []core.Figure{{Key: "lifted", Unit: core.UnitLoad, Method: core.Sum}})
	return legend
}

func TestFiguresAreOrderedAndWrittenAsDescribed(t *testing.T) {
	values := map[string]float64{"a_ratio": 0.000123456, "a_whole": 12, "lifted": 7, "use_of_night_train": 0.625, "trucks": 1233.7, "cost": 1500}
	var got []string
	for _, f := range Describe(testLegend(), values) {
		got = append(got, f.Group+": "+f.Label+" "+f.Format(values[f.Key])+" "+f.Unit)
	}
	want := []string{
		"quay: cost 1,500.00 BRL", "quay: trucks 1,234 ", "quay: Use of night train 62.5 %", "plugins.meter: lifted 7.00 TEU",
		"scenario: a_ratio 0.0001235 ", "scenario: a_whole 12 ",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAStoredDescriptionComesBeforeTodays(t *testing.T) {
	legend := Legend{Figures: []Figure{{Key: "cost", Unit: "EUR"}}}.Or(testLegend())
	if legend.Figure("cost").Unit != "EUR" || !legend.Figure("trucks").Count {
		t.Errorf("got %+v", legend)
	}
}

func TestRankingInWords(t *testing.T) {
	for want, ranks := range map[string][]int{
		"By the mean of cost, lowest first: c, a = b.":                   {2, 2, 1},
		"Of 2 settings, the mean of cost is lowest with b in 2, a in 1.": {1, 1, 3, 2, 1, 3},
		"": {1, 0, 2},
	} {
		c := Comparison{KPI: "cost", Policies: []string{"a", "b", "c"}, Settings: make([]Setting, len(ranks)/3)}
		for i, rank := range ranks {
			c.Results = append(c.Results, Result{Variant: Variant{Policy: c.Policies[i%3]}, Rank: rank})
		}
		if got := c.Ranking(); got != want {
			t.Errorf("ranks %v give %q, want %q", ranks, got, want)
		}
	}
}
