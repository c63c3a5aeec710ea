package main

import (
	"encoding/csv"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/plugins/policy"
)

// column reads one column of a CSV file.
func column(t *testing.T, path, name string) (cells []string) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(readText(t, path))).ReadAll()
	if err != nil || !slices.Contains(rows[0], name) {
		t.Fatalf("%s has no column %s: %v", path, name, err)
	}
	for _, row := range rows[1:] {
		cells = append(cells, row[slices.Index(rows[0], name)])
	}
	return cells
}

var tideDay = time.Date(2025, time.March, 1, 0, 0, 0, 0, time.UTC)

// runTide runs the example, and gives its folder and the hours of the day at which its ships berth.
func runTide(t *testing.T, args ...string) (folder string, hours []float64) {
	t.Helper()
	python, env := pythonFromSource(t)
	folder = filepath.Join(t.TempDir(), "run")
	summaryOfRun(t, env, append([]string{inRepository(t, "examples/tide"), "--out", folder,
		"--set", commandAt("plugins.tide", python, inRepository(t, "examples/tide/tide.py"))}, args...)...)
	for _, cell := range column(t, filepath.Join(folder, "calls.csv"), "berthed") {
		berthed, err := time.Parse(time.RFC3339, cell)
		if err != nil {
			t.Fatal(err)
		}
		hours = append(hours, berthed.Sub(tideDay).Hours())
	}
	return folder, hours
}

// The port is open from 3 to 9 and from 15 to 21. The ships come at 1, 4, 5 and 10, and need 4, 8, 6 and 2 hours.
func TestTheTideHoldsShipsBack(t *testing.T) {
	t.Parallel()
	folder, hours := runTide(t)
	if want := []float64{3, 4, 7, 15}; !slices.Equal(hours, want) {
		t.Errorf("they berth at %v, want %v", hours, want)
	}
	trajectories := readText(t, filepath.Join(folder, "trajectories.lp"))
	for hour, open := range map[time.Duration]bool{3: true, 9: false, 15: true} {
		if point := fmt.Sprintf(`(?m)^tide,id=channel,\S+ open=%v %d$`, open, tideDay.Add(hour*time.Hour).UnixNano()); !regexp.MustCompile(point).MatchString(trajectories) {
			t.Errorf("no point matches %s", point)
		}
	}
	// High water does not open a closed berth, and a berth that opens at low water takes no ship. So the
	// first ship has berth 2 from 3 to 7, and the second from 7. The third has berth 1 from 15 to 21,
	// when the tide has just closed, which leaves 27 for the last.
	if _, hours := runTide(t, "--set", "berth.at.1.opens=2025-03-01T10:00:00", "--set", "berth.at.2.closes=2025-03-01T12:00:00"); !slices.Equal(hours, []float64{3, 7, 15, 27}) {
		t.Errorf("with closed berths they berth at %v, want 3, 7, 15 and 27", hours)
	}
}

func TestEveryBuiltInPolicyKeepsToTheTide(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, dir, "calls.csv", "arrival,load,length,holds\n2025-03-01 01:00,200,200,100 100\n2025-03-01 05:00,300,200,100 200\n2025-03-01 10:00,100,200,50 50\n")
	for _, component := range policy.Quay() {
		name := component.Describe().Name
		args := []string{"--policy", name}
		if name == "rolling" || name == "holds" {
			args = append(args, "--set", "calls.file="+filepath.Join(dir, "calls.csv"), "--set", `berth={use="continuous",length_m=450}`, "--set", "crane.use=rail")
		}
		_, hours := runTide(t, args...)
		if slices.ContainsFunc(hours, func(hour float64) bool { return (int(hour)+9)%12 >= 6 }) {
			t.Errorf("%s berths at %v, and the port is open from 3 to 9, every 12 hours", name, hours)
		}
	}
}
