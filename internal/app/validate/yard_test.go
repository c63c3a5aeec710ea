package validate

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func TestTheDistanceBetweenSamplesOfDifferentSizes(t *testing.T) {
	// The lower half of the shares is 0 against 1, the next quarter 4 against 1, and the last 4 against 9.
	got := compareSamples([]float64{0, 4}, []float64{1, 1, 1, 9})
	if got.Distance != 0.5*1+0.25*3+0.25*5 || got.KS != 0.5 || got.Bias != -1 {
		t.Errorf("got %v, %v and %v", got.Distance, got.KS, got.Bias)
	}
}

// yardFiles are generated. In the twin a container comes each hour and stays 2 days, so the yard holds 48.
// In the records it stays 3, the yard holds 52 and 68 on alternate days, and a truck takes 20 minutes, or 30 after noon.
func yardFiles() map[string]string {
	twinSide, containers, counts, trucks := "id,in,out\n", "Came;Went;Kind\n", "time,containers\n", "in,out\n"
	for i := range 20 * 24 {
		hour := float64(i) + 0.5
		twinSide += fmt.Sprint(i, ",") + twintest.At(hour) + "," + twintest.At(hour+48) + "\n"
		containers += twintest.At(hour) + ";" + twintest.At(hour+72) + ";full\n" + twintest.At(hour) + ";" + twintest.At(hour+200) + ";empty\n"
		trucks += twintest.At(hour) + "," + twintest.Day.Add(time.Duration(60*i+30+20+10*(i%24/12))*time.Minute).Format(time.RFC3339) + "\n"
		if i%24 == 0 {
			counts += fmt.Sprintf("%s,%d\n", twintest.At(float64(i)), 52+16*(i/24%2))
		}
	}
	return map[string]string{"twin.csv": twinSide, "containers.csv": containers, "counts.csv": counts, "trucks.csv": trucks}
}

const yardAlone = `start = 2025-03-01T00:00:00
yard = {containers_file = "twin.csv", blocks = [{bays = 20}]}
[validate]
yard.file = "counts.csv"
containers = {file = "containers.csv", columns = {in = "Came", out = "Went"}, where = 'row["Kind"] == "full"'}
trucks.file = "trucks.csv"
tolerances = {dwell = "dwell_days.distance < 0.5", yard = "yard.mae < 13", hours = "turn_min.by_hour.naive_mae < 6"}
`

func validateYard(t *testing.T, settings string, files map[string]string, window Window) (*Result, error) {
	s, err := twin.Load(t.Context(), twintest.OpenWith(t, settings, files))
	if err != nil {
		return nil, err
	}
	return Scenario(t.Context(), s, window, run.Options{Out: filepath.Join(t.TempDir(), "run"), Transport: twin.InProcess, Log: io.Discard})
}

func TestKnownDifferencesInTheYardsRecordsAreFound(t *testing.T) {
	r, err := validateYard(t, yardAlone, yardFiles(), Window{twintest.Day.AddDate(0, 0, 10), twintest.Day.AddDate(0, 0, 18)})
	if err != nil {
		t.Fatal(err)
	}
	var v results.Validation
	if err := results.ReadJSON(r.Path(results.ValidationFile), &v); err != nil {
		t.Fatal(err)
	}
	turn := results.Number(v.KPIs["truck_turn_min_mean"])
	for name, c := range map[string]struct{ got, want, within results.Number }{
		"the yard's bias": {v.Fill.Bias, -12, 0.01}, "its constant": {v.Fill.Naive.Value, 60, 0.01}, "that one's error": {v.Fill.NaiveMAE, 8, 0.01},
		"the dwell's bias": {v.Dwell.Bias, -1, 0.01}, "its distance": {v.Dwell.Distance, 1, 0.01}, "its KS": {v.Dwell.KS, 1, 0},
		"the recorded turn": {v.Turn.Field.Mean, 25, 0.01}, "its p90": {v.Turn.Field.P90, 30, 0.01}, "the twin's": {v.Turn.Twin.Mean, turn, 0.5},
		"the hours' error": {v.Turn.ByHour.MAE, 25 - turn, 0.5}, "a constant's": {v.Turn.ByHour.NaiveMAE, 5, 0.01},
	} {
		if !(math.Abs(float64(c.got-c.want)) <= float64(c.within)) {
			t.Errorf("%s is %v, want %v", name, c.got, c.want)
		}
	}
	if v.Dwell.Field.N != 8*24 || v.Turn.Twin.N != 2*8*24 || v.Fill.Hours != 8*24 || v.Fill.Naive.InSample || v.Turn.Naive.InSample {
		t.Errorf("the window has %d containers, %d trucks and %v hours", v.Dwell.Field.N, v.Turn.Twin.N, v.Fill.Hours)
	}
	if ts := v.Tolerances; ts[0].Met || !ts[1].Met || !ts[2].Met || v.Verdict != results.Fail {
		t.Errorf("the tolerances are %+v", ts)
	}
	page, err := os.ReadFile(r.Path(results.ReportFile))
	for _, want := range []string{"How full the yard is", "Dwell in field and twin", "Turn time by hour of the week", "does not beat a constant"} {
		if err != nil || !strings.Contains(string(page), want) {
			t.Errorf("the report lacks %q (%v)", want, err)
		}
	}
}

func TestYardRecordsThatCannotBeScoredSayWhy(t *testing.T) {
	for want, c := range map[string]struct{ before, file, text string }{
		"trucks.csv:2: out is before in":   {"", "trucks.csv", "in,out\n2025-03-02 10:00,2025-03-02 09:00\n"},
		"validate.trucks.columns.out":      {"", "trucks.csv", "in,left\n2025-03-02 10:00,2025-03-02 11:00\n"},
		"trucks.csv: has nothing to score": {"", "trucks.csv", "in,out\n2024-03-02 10:00,2024-03-02 11:00\n"},
		"no column occupancy":              {"", "counts.csv", "time,boxes\n2025-03-02 10:00,4\n"},
		"counts.csv:2: teu cannot":         {"", "counts.csv", "time,teu\n2025-03-02 10:00,-4\n"},
		`must be "moves"`:                  {"detail = 'totals'\n", "", ""},
	} {
		files := yardFiles()
		if c.file != "" {
			files[c.file] = c.text
		}
		if _, err := validateYard(t, c.before+yardAlone, files, Window{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnOccupancyIsReadAsAFractionOrInPercent(t *testing.T) {
	for _, cell := range []string{"0.625", "62.5", "62.5%", `"62,5 %"`} {
		files := yardFiles()
		files["counts.csv"] = fmt.Sprintf("time,occupancy\n2025-03-05 00:00,%s\n2025-03-06 00:00,%[1]s\n", cell)
		r, err := validateYard(t, yardAlone, files, Window{})
		if err != nil {
			t.Fatal(err)
		}
		if got := r.Validation.Fill.FieldMean; got != 0.625 {
			t.Errorf("%s is read as %v", cell, got)
		}
	}
}
