package calibrate

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// Few cranes to share keep the search for the stays short.
const (
	plainQuay   = "crane = {count = 3, max_cranes = 1, rate_per_hour = 40, spread = 0.03}\n[berth]\nnames = ['east', 'middle', 'west']\n"
	mooredQuay  = plainQuay + "mooring = '1h'\n"
	unexplained = "The rest goes with no"
)

func TestKnownWaitsAreFoundAgain(t *testing.T) {
	t.Parallel()
	log := generateLog(t, mooredQuay+`passage = "2h"
		changeover = "3h"
		ready_h = 'ship.service == "Orient" ? 6 : 0'
		service.Coastal.allow = ["west"]`, 1)
	r := calibrated(t, plainQuay, log, Options{})
	w := r.Waits
	expectNear(t, "passage", w.PassageH, 2, 0.05)
	expectNear(t, "changeover", w.ChangeoverH, 3, 0.05)
	services, _ := r.settings["berth.service"].(map[string]any)
	coastal, _ := services["Coastal"].(map[string]any)
	if ready := fmt.Sprint(r.settings["berth.ready_h"]); fmt.Sprint(coastal["allow"]) != "[west]" || !strings.Contains(ready, `"Orient": 6,`) {
		t.Errorf("the services are %v, and the readiness is %s", services, ready)
	}
	if w.Explained < 0.85 || w.MAEAfterH > w.MedianMAEH/3 {
		t.Errorf("got %+v", w)
	}
}

func TestTheScenariosOwnBerthRulesAreKept(t *testing.T) {
	// Short ships are the only ones at the first berth, which calibration would otherwise make a rule of.
	log := aloneLog(",berth,length,service", 60, func(i int) (float64, float64, string) {
		load := 200 + 10*float64(i)
		return load, 2 + load/40, []string{",east,150,Coastal", ",west,300,Orient"}[i%2]
	})
	const quay = "crane = {count = 1, rate_per_hour = 40}\n[berth]\nnames = ['east', 'west']\n"
	if r := calibrated(t, quay, log, Options{}); r.settings["berth.allow"] == nil || r.settings["berth.service"] == nil {
		t.Errorf("without rules of its own, the scenario got %v", r.settings)
	}
	r := calibrated(t, quay+"allow = 'ship.length < 400'\nservice.Rare.allow = ['west']", log, Options{})
	for _, key := range []string{"berth.allow", "berth.service"} {
		if value, changed := r.settings[key]; changed {
			t.Errorf("%s was replaced by %v", key, value)
		}
	}
}

func TestAWindowIsFoundAgain(t *testing.T) {
	log := "eta,arrival,load,berthed,departed\n"
	for i := range 30 {
		eta, load := 72*float64(i), 200+20*float64(i)
		berthed := max(eta+4, eta-20+float64(i%7)*5+1)
		log += fmt.Sprintf("%s,%s,%v,%s,%s\n", twintest.At(eta), twintest.At(eta-20+float64(i%7)*5), load, twintest.At(berthed), twintest.At(berthed+load/40))
	}
	if w := calibrated(t, oneCrane, log, Options{}).Waits; w.MAEAfterH > 0.02 {
		t.Errorf("got %+v, want no error once the window is fitted", w)
	}
}

func TestALongWaitAtAnEmptyQuayIsReadiness(t *testing.T) {
	log := "arrival,load,berthed,departed\n"
	for i := range 10 {
		at, load := 72*float64(i), 400+80*float64(i)
		log += fmt.Sprintf("%s,%v,%s,%s\n", twintest.At(at), load, twintest.At(at+20), twintest.At(at+22+load/50))
	}
	w := calibrated(t, oneCrane, log, Options{}).Waits
	if w.MAEBeforeH != 20 || w.MAEAfterH > 1e-6 || !strings.Contains(strings.Join(w.Account, " "), "a delay with no known cause") {
		t.Errorf("got %+v", w)
	}
}

func TestTheRestOfTheWaitingIsNamed(t *testing.T) {
	need.Slow(t)
	for want, cause := range map[string]string{
		"the hour of day":     "[access]\ndaylight = {from = '07:00', until = '19:00'}",
		"a tide's period":     "[access]\ndepth_m = 10\ndraught_m = 10.5\ntide = {amplitude_m = 2, high_water = 2025-01-01T00:00:00}",
		"days when nothing":   "[access]\ntime_between_closures = '25d'\nclosure_length = '3d'",
		`calls of "Atlantic"`: `ready_h = 'ship.service == "Atlantic" && int(ship.load) % 5 < 2 ? 30 : 0'`,
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			account := calibrated(t, plainQuay, generateLog(t, mooredQuay+cause, 1), Options{}).Waits.Account
			found := slices.DeleteFunc(slices.Clone(account), func(sentence string) bool { return !strings.Contains(sentence, "goes with") })
			if len(found) != 1 || !strings.Contains(found[0], want) || strings.HasPrefix(found[0], unexplained) {
				t.Errorf("it says %q", account)
			}
		})
	}
}
