package yardlevel_test

import (
	"strings"
	"testing"
)

// The audits watch both runs, so no container may be lost or doubled around a break or a stop.
func TestShiftsAndStopsDelayAYardsShipsAndLoseNothing(t *testing.T) {
	halting := strings.Replace(smallPort, `count = 2 }`, `count = 2, twin_share = 0.3, stops = [{ name = "hatch", every_moves = 20, duration_min = 20 }] }`, 1) +
		`shifts = { week = [{ days = "mon-fri", from = "08:00", until = "16:00", gangs = 2 }], breaks = [{ from = "09:00", until = "09:30" }] }`
	plain, halted := runWithTable(t, smallPort, "").KPIs, runWithTable(t, halting, "").KPIs
	if halted["containers"] != 240 {
		t.Errorf("%v containers were handled, want the 120 of each of two ships", halted["containers"])
	}
	// Each ship comes two hours before the shift.
	if later := halted["turnaround_h_total"] - plain["turnaround_h_total"]; later < 4 {
		t.Errorf("the ships stay %v h longer in all, want at least 4", later)
	}
}
