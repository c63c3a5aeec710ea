package field

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// An event that is taken must come back from the store as it went in, or a repeat would not be seen as one.
func FuzzRead(f *testing.F) {
	f.Add(`{"type": "announced", "call": "a", "time": "2025-03-01 06:00", "load": 0, "columns": {"priority": 2}}`)
	f.Add(`[{"type": "crane_down", "crane": 1, "time": "2025-03-01T06:00:00+02:00", "until": null}, 5]`)
	terminal := Terminal{Zone: time.UTC, Berths: []string{"north"}, Cranes: 2, NumberColumns: []string{"priority"}}
	f.Fuzz(func(t *testing.T, body string) {
		events, err := terminal.Read([]byte(body), time.Time{})
		if err != nil {
			if !mistake.Is(err) {
				t.Fatal(err)
			}
			return
		}
		for _, e := range events {
			var again Event
			if text, err := json.Marshal(e); err != nil || json.Unmarshal(text, &again) != nil || CompareVersions(e, again) != 0 {
				t.Errorf("%+v comes back as %+v: %v", e, again, err)
			}
		}
	})
}
