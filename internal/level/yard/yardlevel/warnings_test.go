package yardlevel_test

import (
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

func runWithTable(t *testing.T, settings, boxes string) *twin.Outcome {
	t.Helper()
	s, err := twin.Load(t.Context(), twintest.OpenWith(t, settings, map[string]string{"boxes.csv": boxes}))
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

func TestARunWarnsOfSettingsThatLeaveTheYardTooEmpty(t *testing.T) {
	const alone = `yard = { use = "blocks", containers_file = "boxes.csv" }` + "\n"
	for settings, want := range map[string]string{
		smallPort:                              "",
		smallPort + `calls.notice = "48h"`:     "lengthen calls.notice",
		`yard.use = "blocks"`:                  "nothing came to the yard",
		alone:                                  "set start",
		alone + "start = 2025-03-01T00:00:00Z": "",
	} {
		got := strings.Join(runWithTable(t, settings, "id,in,out\na,2025-03-02 08:00,2025-03-04 08:00").Warnings, "\n")
		if !strings.Contains(got, want) || (want == "" && got != "") {
			t.Errorf("%s\nwarns %q, want %q", settings, got, want)
		}
	}
}

func TestOnlyARunWithATableCountsUnclaimedRows(t *testing.T) {
	const boxes = "id,from_ship\na,Nowhere\nb,Nowhere"
	if got, has := runWithTable(t, smallPort, boxes).KPIs["containers_unclaimed"]; has {
		t.Errorf("without a table it has %v unclaimed", got)
	}
	withTable := strings.Replace(smallPort, `use = "blocks",`, `use = "blocks", containers_file = "boxes.csv",`, 1)
	if got := runWithTable(t, withTable, boxes).KPIs["containers_unclaimed"]; got != 2 {
		t.Errorf("%v unclaimed, want 2", got)
	}
}
