package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

func readValidation(t *testing.T, dir string) *results.Validation {
	t.Helper()
	var v results.Validation
	if err := results.ReadJSON(filepath.Join(dir, results.ValidationFile), &v); err != nil {
		t.Fatal(err)
	}
	return &v
}

// delayDepartures rewrites a log so that every ship from February on is recorded as leaving later.
func delayDepartures(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(strings.NewReader(string(text)))
	reader.Comment = '#'
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	arrival, departed := slices.Index(rows[0], "arrival"), slices.Index(rows[0], "departed")
	for i, row := range rows[1:] {
		if row[arrival] >= "2025-02" {
			day, err := time.Parse(time.DateOnly, row[departed][:10])
			if err != nil {
				t.Fatal(err)
			}
			row[departed] = day.AddDate(0, 0, 1+i%3).Format(time.DateOnly) + row[departed][10:]
		}
	}
	var delayed strings.Builder
	if err := csv.NewWriter(&delayed).WriteAll(rows); err != nil {
		t.Fatal(err)
	}
	return delayed.String()
}

func TestRecordedDeparturesDoNotReachTheTwin(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, dir, "delayed.csv", delayDepartures(t, "../../scenarios/validation/generated-calls.csv"))
	for _, mode := range []string{"--replay=false", "--replay=true"} {
		recorded, delayed := filepath.Join(dir, "recorded"+mode), filepath.Join(dir, "delayed"+mode)
		args := []string{"validate", "validation", "--in-process", "--from", "2025-02-01", "--set", "validate={}", mode, "--out"}
		invoke(t, dir, append(args, recorded)...).expect(t, 0)
		invoke(t, dir, append(args, delayed, "--set", "calls.file=delayed.csv")...).expect(t, 0)
		if a, b := readValidation(t, recorded).Stay.Bias, readValidation(t, delayed).Stay.Bias; a-b < 24 {
			t.Fatalf("%s: the delay did not reach the score: the bias went from %v to %v", mode, a, b)
		}
		a, errA := os.ReadFile(filepath.Join(recorded, results.CallsFile))
		b, errB := os.ReadFile(filepath.Join(delayed, results.CallsFile))
		if errA != nil || errB != nil || !slices.Equal(a, b) || readSummary(t, recorded).TraceHash != readSummary(t, delayed).TraceHash {
			t.Errorf("%s: the twin's calls or trace changed (%v, %v)", mode, errA, errB)
		}
	}
}

// The first two figures are published with the log. The third is from a search over every line
// through two calls of a service.
func TestNaivePredictorsOnSalvador(t *testing.T) {
	t.Parallel()
	log := need.Shared(t, "data/salvador/ProgramacaoDeNavios.csv")
	dir := t.TempDir()
	writeFile(t, dir, "scenario.toml", `timezone = "America/Bahia"
berth.names = ["CSD", "CAM"]
crane = {count = 7, rate_per_hour = 20}
[calls]
where = 'row["Situação"] == "Fechado" && call.load > 0'
on_bad_row = "skip"
columns = {service = "Serviço", eta = "", arrival = "Chegada na Barra", load = "Movs", berthed = "Atracação", departed = "Desatracação"}`)
	invoke(t, dir, "validate", ".", "--set", "calls.file="+log, "--from", "2025-01-01", "--in-process", "--out", "run").expect(t, 0)
	for i, naive := range readValidation(t, filepath.Join(dir, "run")).Stay.Naive {
		if want := []float64{8.66, 5.67, 4.90}[i]; naive.N != 189 || naive.FittedOn != 453 || math.Abs(float64(naive.MAE)-want) > 0.005 {
			t.Errorf("%+v, want an error of %v h", naive, want)
		}
	}
}

const oneShip = `calls.file = "calls.csv"
berth.count = 1
crane = {count = 1, rate_per_hour = 10}
[[validate.series]]
name = "radar"
kind = "queue"
id = "anchorage"
field = "alongside"
`

func TestASeriesIsReadFromInfluxDBAndTheFieldWrittenToIt(t *testing.T) {
	t.Parallel()
	const measurement, site = `ships" alongside`, `x' OR 'a' = 'a"; --`
	server, dir := influxtest.NewWithAuth(t), t.TempDir()
	start := time.Date(2025, 3, 1, 0, 0, 0, 0, time.UTC)
	var lines strings.Builder
	recorder := tsdb.NewRecorder(&lines, "radar", "radar")
	for _, sample := range []struct{ hour, ships int64 }{{-50, 7}, {-2, 1}, {4, 3}, {6, 1}, {30, 9}} {
		var out core.Output
		out.Sample(measurement, site, core.Int("count", sample.ships))
		out.Sample(measurement, "elsewhere", core.Int("count", 100))
		at := core.At(start.Add(time.Duration(sample.hour) * time.Hour))
		if recorder.Stepped(at, &out) != nil || recorder.Settled(at) != nil || recorder.Flush() != nil {
			t.Fatal("the series cannot be recorded")
		}
	}
	writeFile(t, dir, "radar.lp", lines.String())
	if _, err := tsdb.Push(t.Context(), server.Target(), filepath.Join(dir, "radar.lp")); err != nil {
		t.Fatal(err)
	}
	writeFile(t, dir, "calls.csv", "arrival,load,berth,berthed,departed\n2025-03-01 00:00,100,1,2025-03-01 01:00,2025-03-01 08:00\n")
	writeFile(t, dir, "scenario.toml", oneShip+fmt.Sprintf("measurement = %q\nvalue = 'count'\ntags = {id = %q}\n", measurement, site))
	validate := func(args ...string) *invocation {
		return invoke(t, dir, append([]string{"validate", ".", "--influx", server.URL}, args...)...).with("INFLUX_TOKEN=" + server.Token)
	}

	// The twin has its one ship for ten hours, and the radar sees two more for two of them.
	for out, window := range map[string][]string{"open": nil, "closed": {"--from", "2025-03-01", "--until", "2025-03-02"}} {
		validate(append(window, "--out", out)...).expect(t, 0)
		if got := readValidation(t, filepath.Join(dir, out)).Series["radar"]; got.Hours != 10 || math.Abs(float64(got.Bias)+0.4) > 1e-9 {
			t.Errorf("%s window: %+v", out, got)
		}
	}
	stored := expectDelivered(t, server, filepath.Join(dir, "open"))
	if !slices.ContainsFunc(stored, func(p tsdb.Point) bool { return p.Source == "field" && p.Kind == "berth" }) {
		t.Error("the server has no berth with source=field")
	}

	for set, want := range map[string]string{"tags={}": "match several series", "value=cuont": `no field "cuont"`, "bucket=nowhere": "not found"} {
		if said := validate("--set", "validate.series.0."+set).expect(t, 2).stderr.String(); !strings.Contains(said, want) {
			t.Errorf("with %s it said %q", set, said)
		}
	}
	if exists(filepath.Join(dir, "runs")) {
		t.Error("a series that could not be read left a folder")
	}
}
