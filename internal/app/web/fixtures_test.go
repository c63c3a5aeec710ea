package web

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/app/validate"
	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// harbour has one berth, and cranes that handle 100 an hour. With one crane the twin's ships leave
// at 10:00, at 15:00 after a wait of 8 h, and at 02:00 two days later: 2, 5 and 1 h before the field's.
func harbour(t testing.TB, cranes int) *scenario.Scenario {
	return twintest.Load(t, fmt.Sprintf(`format = 1
name = "Harbour <b>"
timezone = "Asia/Jakarta"
berth = { use = "discrete", names = ["north"] }
crane = { use = "pool", count = %d, rate_per_hour = 100 }
policy.quay.use = "fcfs-dbqa"
cost = { crane_hour = 0, ship_hour = 1 }
`, cranes), `id,name,arrival,load,berth,berthed,departed
a,<script>alert(1)</script>,2025-03-01 00:00,1000,north,2025-03-01 00:00,2025-03-01 12:00
b,=Second,2025-03-01 02:00,500,north,2025-03-01 12:00,2025-03-01 20:00
c,Third,2025-03-03 00:00,200,north,2025-03-03 00:00,2025-03-03 03:00
`)
}

// harbourRuns makes a runs folder with the validation "checked" and the runs "one" and "more/two".
func harbourRuns(t testing.TB) (runs string) {
	runs = t.TempDir()
	simulateInto(t, harbour(t, 1), runs, "one")
	simulateInto(t, harbour(t, 2), runs, "more/two")
	validateInto(t, harbour(t, 1), runs, "checked")
	return runs
}

func into(runs, dir string) run.Options {
	return run.Options{Out: filepath.Join(runs, dir), Transport: twin.InProcess, Log: io.Discard}
}

func simulateInto(t testing.TB, s *scenario.Scenario, runs, dir string) {
	t.Helper()
	_, err := run.Scenario(t.Context(), s, into(runs, dir))
	noError(t, err)
}

func validateInto(t testing.TB, s *scenario.Scenario, runs, dir string) {
	t.Helper()
	_, err := validate.Scenario(t.Context(), s, validate.Window{}, into(runs, dir))
	noError(t, err)
}

func loadExample(t testing.TB, name string, sets ...string) *scenario.Scenario {
	t.Helper()
	document, err := catalog.BuiltIn.Open(name)
	noError(t, err)
	noError(t, document.Apply(scenario.Overrides{Sets: sets}))
	s, err := twin.Load(t.Context(), document)
	noError(t, err)
	return s
}

func pageOf(dir string) string { return "/results/" + idOf("folder", dir) }

func besideOf(a, b string) string {
	return "/compare?run=" + idOf("folder", a) + "&run=" + idOf("folder", b)
}

func putFile(t testing.TB, runs, name, text string) {
	t.Helper()
	path := filepath.Join(runs, name)
	noError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	noError(t, os.WriteFile(path, []byte(text), 0o600))
}

func noError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
