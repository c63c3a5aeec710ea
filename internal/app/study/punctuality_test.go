package study

import (
	"encoding/json"
	"reflect"
	"slices"
	"testing"

	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Ship a needs 4 hours, 6 with the slower crane, and b is to follow it at once.
func TestChancesAndKnockOnsComeFromTheRowsAlone(t *testing.T) {
	at := twintest.At
	calls := "id,arrival,load,planned_berth,planned_berthing,planned_departure\n" +
		"a," + at(0) + ",12,1," + at(0) + "," + at(4) + "\nb," + at(1) + ",2,1," + at(4) + "," + at(9) + "\n"
	var rows sample
	for _, rate := range []string{"3", "3", "3", "2"} {
		settings := "policy.quay.use = \"as-planned\"\nberth.count = 1\ncrane = {count = 1, rate_per_hour = " + rate + "}"
		rows = append(rows, must(Plan(t.Context(), twintest.Open(t, settings, calls), Flags{})).RunJob(t.Context(), 0))
	}
	if kpis := rows[3].KPIs; kpis["plan_berthed_on_time"] != 0.5 || kpis["plan_left_on_time"] != 0.5 {
		t.Errorf("the slow run has %v", kpis)
	}
	p := punctuality(rows)
	a, b := p.Calls[0], p.Calls[1]
	if got := []results.Number{a.Berths.OnTime, a.Leaves.OnTime, a.Leaves.MeanH, b.Berths.OnTime, b.Leaves.OnTime}; !slices.Equal(got, []results.Number{1, 0.75, 0.5, 0.75, 1}) {
		t.Errorf("got %v", got)
	}
	if !slices.Equal(p.KnockOns, []results.KnockOn{{From: "a", To: "b", Through: "berth", Chance: 0.25, MeanH: 2}}) {
		t.Errorf("got %+v", p.KnockOns)
	}
	var journalled sample
	if err := json.Unmarshal(must(json.Marshal(rows)), &journalled); err != nil || !reflect.DeepEqual(punctuality(journalled), p) {
		t.Errorf("rows from a journal give %+v, %v", punctuality(journalled), err)
	}
}

// The ships have a berth each. Ship a comes 2 hours late, and so has a crane for 2 of the hours in which b should.
func TestADelaySpreadsThroughTheCranesOnlyWhereTheyAreShort(t *testing.T) {
	at := twintest.At
	calls := "id,arrival,load,planned_berth,planned_berthing,planned_departure\n" +
		"a," + at(2) + ",4,1," + at(0) + "," + at(4) + "\nb," + at(4) + ",4,2," + at(4) + "," + at(8) + "\n"
	for cranes, want := range map[string][]results.KnockOn{"1": {{From: "a", To: "b", Through: "cranes", Chance: 1, MeanH: 2}}, "2": nil} {
		settings := "policy.quay.use = \"as-planned\"\nberth.count = 2\ncrane = {rate_per_hour = 1, max_cranes = 1, count = " + cranes + "}"
		row := must(Plan(t.Context(), twintest.Open(t, settings, calls), Flags{})).RunJob(t.Context(), 0)
		if got := punctuality(sample{row}).KnockOns; !slices.Equal(got, want) {
			t.Errorf("%s cranes give %+v", cranes, got)
		}
	}
}
