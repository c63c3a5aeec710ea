package calllog

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

// visit is a generated call as it happened, from which a test writes a column.
type visit struct {
	eta, arrival, berthed, departed time.Time
	load                            float64
	random                          *rand.Rand
}

func (v visit) minutes(most int) time.Duration {
	return time.Duration(v.random.IntN(most)) * time.Minute
}

func dayFirst(at time.Time) string { return at.Format("02/01/2006 15:04") }

// whyFuture judges one further column of a generated log, which has berthed and departed if it is recorded.
func whyFuture(t *testing.T, seed uint64, recorded bool, header string, cell func(visit) string) string {
	t.Helper()
	text := "eta,arrival,load,berthed,departed," + header + "\n"
	v := visit{eta: time.Date(2025, time.March, 1, 0, 0, 0, 0, time.UTC), random: rand.New(rand.NewPCG(seed, 1))}
	for range 30 {
		v.eta = v.eta.Add(7 * time.Hour)
		v.arrival = v.eta.Add(v.minutes(360) - 2*time.Hour)
		v.berthed = v.arrival.Add(max(0, v.minutes(600)-3*time.Hour))
		v.departed, v.load = v.berthed.Add(8*time.Hour+v.minutes(1500)), float64(200+v.random.IntN(2000))
		field := ","
		if recorded {
			field = v.berthed.Format(time.DateTime) + "," + v.departed.Format(time.DateTime)
		}
		text += fmt.Sprintf("%s,%s,%g,%s,%s\n", v.eta.Format(time.DateTime), v.arrival.Format(time.DateTime), v.load, field, cell(v))
	}
	log, err := Read("calls.csv", []byte(text), Settings{}, time.UTC)
	if err != nil {
		t.Fatal(err)
	}
	var why string
	for _, column := range log.FutureColumns() {
		if column.Header == header {
			why = column.Why
		}
	}
	return why
}

func TestColumnsThatRecordTheFutureAreFound(t *testing.T) {
	stay := func(v visit) time.Duration { return v.departed.Sub(v.berthed) }
	for _, c := range []struct {
		header   string
		recorded bool
		cell     func(visit) string
		want     string
	}{
		{"Desatracação", false, func(v visit) string { return dayFirst(v.departed) }, "a time after arrival in 30 of 30"},
		{"T3", false, func(v visit) string { return v.berthed.Format("1/2/06 3:04 PM") }, "a time after arrival"},
		{"Out", false, func(v visit) string { return v.departed.Format(time.DateOnly) }, "a time after arrival"},
		{"Unix", false, func(v visit) string { return fmt.Sprint(v.departed.Unix()) }, "a time after arrival"},
		{"ATD", false, func(v visit) string { return dayFirst(v.departed.Truncate(time.Hour)) }, "a time after arrival"},
		{"ETD", true, func(v visit) string { return dayFirst(v.departed) }, "equals the recorded departed in 30 of 30"},
		{"due", true, func(v visit) string { return v.departed.Format(time.DateTime) }, "equals the recorded departed"},
		{"Liegezeit", true, func(v visit) string { return fmt.Sprintf("%.1f", stay(v).Hours()) }, "the hours from berthed to departed"},
		{"Espera", true, func(v visit) string { return fmt.Sprint(v.berthed.Sub(v.arrival).Minutes()) }, "the minutes from arrival to berthed"},
		{"Dauer", true, func(v visit) string { return fmt.Sprintf("%d:%02d", int(stay(v).Hours()), int(stay(v).Minutes())%60) }, "the hours from berthed"},
		{"BMPH", true, func(v visit) string { return fmt.Sprintf("%.0f", v.load/stay(v).Hours()) }, "the load for each hour from berthed"},
		{"stay_h", false, func(v visit) string { return fmt.Sprintf("%.2f", stay(v).Hours()) }, "its header names"},
		{"Waiting time (hrs)", false, func(v visit) string { return fmt.Sprint(v.random.IntN(9)) }, "its header names"},
	} {
		for seed := range uint64(5) {
			if why := whyFuture(t, seed, c.recorded, c.header, c.cell); !strings.Contains(why, c.want) {
				t.Errorf("%s, seed %d: got %q, want %q", c.header, seed, why, c.want)
			}
		}
	}
}

func TestHonestColumnsRaiseNoAlarm(t *testing.T) {
	planned := func(v visit) string { return dayFirst(v.eta.Add(20*time.Hour + v.minutes(600))) }
	number := func(v visit) string { return fmt.Sprintf("%.1f", 8+20*v.random.Float64()) }
	for header, cell := range map[string]func(visit) string{
		"ETD": planned, "Planned departure": planned, "Saída prevista": planned, "CutOff": planned, "windowEnd": planned,
		"due":      func(v visit) string { return v.eta.Add(30 * time.Hour).Format(time.DateTime) },
		"Leave":    func(v visit) string { return dayFirst(v.eta.Add(36*time.Hour + 30*time.Minute)) },
		"Abfahrt":  func(v visit) string { return dayFirst(v.eta.Add(20*time.Hour + v.minutes(600)).Truncate(time.Hour)) },
		"Ankunft":  func(v visit) string { return dayFirst(v.eta.Add(v.minutes(120))) },
		"Notified": func(v visit) string { return dayFirst(v.arrival.Add(-v.minutes(3000))) },
		"ATA":      func(v visit) string { return dayFirst(v.arrival) },
		"Draught":  number, "Actual draught": number, "planned_stay_h": number, "max_wait_h": number, "waiting_cost": number, "cost": number,
		"priority": func(v visit) string { return fmt.Sprint(1 + v.random.IntN(2)) },
		"reefers":  func(visit) string { return "0" },
		"Line":     func(v visit) string { return []string{"AE7", "May", "FAL1"}[v.random.IntN(3)] },
		"IMO":      func(v visit) string { return fmt.Sprint(9_000_000 + v.random.IntN(999_999)) },
		"GT":       func(v visit) string { return fmt.Sprint(45_000 + v.random.IntN(2000)) },
	} {
		for seed := range uint64(10) {
			if why := whyFuture(t, seed, seed%2 == 0, header, cell); why != "" {
				t.Errorf("%s, seed %d: %s", header, seed, why)
			}
		}
	}
}
