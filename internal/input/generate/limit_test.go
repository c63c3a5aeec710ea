package generate

import (
	"runtime"
	"strings"
	"testing"
	"time"
)

func TestTooManyCallsAreRefusedBeforeAnyIsMade(t *testing.T) {
	ships := Ships{Load: "100"}
	for want, s := range map[string]Settings{
		"weeks: holds more than the limit":  {Weeks: 1, GapH: "0", Ships: ships},
		"span: holds more than the limit":   {Span: 1000 * time.Hour, GapMin: "exponential(0.01)", Ships: ships},
		"count: puts a call outside the ye": {Count: 1_000_000, GapH: "2", Ships: ships},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Calls(s, 1, time.UTC)
		runtime.ReadMemStats(&after)
		// The calls alone would take some 300 MB.
		if taken := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.HasPrefix(err.Error(), want) || taken > 10<<20 {
			t.Errorf("got %v after %d bytes, want %s", err, taken, want)
		}
	}
}
