package calibrate

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/dev/ownmodels"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

func TestMain(m *testing.M) {
	ownmodels.ServeIfAsked()
	os.Exit(m.Run())
}

func ownTerminal(prefix string) string {
	return "[berth]\n" + ownmodels.Command(prefix+"quay") + "places = ['a']\ntie_up = '3h'\ncast_off_h = 1\n" +
		"[crane]\n" + ownmodels.Command(prefix+"gantries") + "units = 1\nper_ship = 1\nspeed = 500\n"
}

func TestAUsersModelsAreFittedByTheirRoles(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	r := calibrated(t, ownTerminal(""), aloneLog(",work_started,work_ended", 12, func(i int) (float64, float64, string) {
		load, start := 100+50*float64(i), 48*float64(i)
		return load, 2 + load/40, "," + twintest.At(start+1.5) + "," + twintest.At(start+1.5+load/40)
	}), Options{})
	for key, want := range map[string]any{"crane.speed": 40.0, "berth.tie_up": "1h30m0s", "berth.cast_off_h": 0.5} {
		if r.settings[key] != want {
			t.Errorf("%s is %v, want %v", key, r.settings[key], want)
		}
	}
	if len(r.settings) != 3 || r.MAEAfterH > 1e-6 || len(r.NotFitted) != 3 {
		t.Errorf("got %+v, want three settings, no error, and the two spreads and min_cranes not fitted", r)
	}
}

func TestOnlyTheRatesAreFittedWhereTheModelsOfferNoMore(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	r := calibrated(t, ownTerminal("bare-"), aloneLog(",service", 12, func(i int) (float64, float64, string) {
		load := 400 + 50*float64(i)
		return load, 4 + load/float64(20+20*(i%2)), "," + []string{"slow", "swift"}[i%2]
	}), Options{By: "service"})
	for i, want := range []float64{20, 40} {
		if got := r.Groups[i].RatePerHour; math.Abs(got-want) > 0.005*want {
			t.Errorf("%s has a rate of %v, want %v", r.Groups[i].Name, got, want)
		}
	}
	const advice = `the mooring time: the berth model has no setting with the role mooring; give one the tag role:"mooring" in Go`
	if notes := strings.Join(r.NotFitted, "\n"); len(r.settings) != 1 || !strings.Contains(notes, advice) {
		t.Errorf("changed %v, and said:\n%s", r.settings, notes)
	}
}

func TestWhatAUsersModelCannotTakeIsRefused(t *testing.T) {
	log := aloneLog(",service", 6, func(i int) (float64, float64, string) { return 100, float64(5 + i), ",one" })
	s := twintest.Load(t, ownTerminal(""), log)
	_, err := Fit(t.Context(), s, Options{By: "service", Until: twintest.Day.AddDate(1, 0, 0)})
	if want := "--by service: berth.tie_up cannot take a value for each group; make it an Expression"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
	s = twintest.Load(t, "berth.count = 1\n[crane]\n"+ownmodels.Command("quay"), log)
	_, err = Fit(t.Context(), s, Options{Until: twintest.Day.AddDate(1, 0, 0)})
	if want := "port.toml:2: crane: cannot be calibrated: the crane model has no setting with the role crane_rate"; err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}
