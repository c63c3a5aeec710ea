package draft

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/BurntSushi/toml"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

// generatedLog has three berths and headers that hint at nothing. Its decoys are a plan, a deadline,
// the work's times, a weekly service, a tonnage, and the stay in minutes.
func generatedLog(seed uint64) (text string, headerOf map[string]string) {
	r := rand.New(rand.NewPCG(seed, 0))
	hours := func(h float64) time.Duration { return time.Duration(h * float64(time.Hour)) }
	fields := []string{"arrival", "berthed", "departed", "berth", "load", "plan", "cutoff", "began", "ended", "weekly", "tonnage", "minutes"}
	order, rows := r.Perm(len(fields)), [][]any{nil}
	headerOf = map[string]string{}
	for i, field := range fields {
		headerOf[field] = "\"ა" + string(rune('ბ'+i))
		rows[0] = append(rows[0], headerOf[field])
	}
	arrival, free := time.Date(2025, 1, 1, 0, 7, 0, 0, time.UTC), make([]time.Time, 3)
	for i := range 400 {
		arrival = arrival.Add(hours(9 * r.ExpFloat64()))
		berth, load := r.IntN(3), 200+r.IntN(1500)
		berthed := arrival.Add(hours(1 + r.Float64()))
		if berthed.Before(free[berth]) {
			berthed = free[berth].Add(hours(0.5))
		}
		free[berth] = berthed.Add(hours(3 + float64(load)/70*(0.7+0.6*r.Float64())))
		rows = append(rows, []any{
			arrival, berthed, free[berth], fmt.Sprint("ნ", berth), load, arrival.Add(hours(6 * r.NormFloat64())).Round(time.Hour),
			arrival.Add(hours(-48)).Round(time.Hour), berthed.Add(hours(0.5 + r.Float64())), free[berth].Add(hours(-1 - r.Float64())),
			fmt.Sprint("ს", i%18), 9000 + r.IntN(30_000), int(free[berth].Sub(berthed).Minutes()),
		})
	}
	var out strings.Builder
	for _, row := range rows {
		var cells []string
		for _, i := range order {
			cell := fmt.Sprint(row[i])
			if at, isTime := row[i].(time.Time); isTime {
				cell = at.Format("2006/01/02 15:04")
			}
			cells = append(cells, `"`+strings.ReplaceAll(cell, `"`, `""`)+`"`)
		}
		out.WriteString(strings.Join(cells, ";") + "\n")
	}
	return out.String(), headerOf
}

func TestColumnsAreFoundByTheirContentAlone(t *testing.T) {
	for seed := range uint64(8) {
		text, headerOf := generatedLog(seed)
		d, err := From(table.Source{Name: "log.csv", Data: []byte(text)}, table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		var written struct {
			Calls struct{ Columns map[string]string }
		}
		if err := toml.Unmarshal(d.Scenario("log.csv"), &written); err != nil {
			t.Fatal(err)
		}
		for _, field := range []string{"arrival", "berthed", "departed", "berth", "load"} {
			if got := written.Calls.Columns[field]; got != headerOf[field] {
				t.Errorf("seed %d: %s is read from %s, want %s of %v", seed, field, got, headerOf[field], headerOf)
			}
		}
	}
}
