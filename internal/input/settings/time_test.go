package settings

import (
	"testing"
	"time"
	_ "time/tzdata"
)

func TestATimeAtAClockChangeNeedsItsOffset(t *testing.T) {
	berlin, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]string{
		"2025-03-30T01:59:00": "00:59", "2025-03-30T02:30:00": "", "2025-03-30 03:00": "01:00",
		"2025-10-26 02:30": "", "2025-10-26T02:30+01:00": "01:30", "2025-10-26 03:00": "02:00",
	} {
		at, err := ParseTime(text, berlin)
		if (err != nil) != (want == "") || err == nil && at.UTC().Format("15:04") != want {
			t.Errorf("%s gives %v and %v, want %q in UTC", text, at, err, want)
		}
	}
}
