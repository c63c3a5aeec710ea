package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

func TestAFloodOfUnknownKeysIsCutToAFew(t *testing.T) {
	const sound = "berth.count = 1\n[crane]\ncount = 2\nrate_per_hour = 20\n"
	var keys strings.Builder
	for i := range 9000 {
		fmt.Fprintf(&keys, "k%d=1\n", i)
	}
	for _, text := range []string{keys.String() + sound, sound + keys.String(), sound + "[cost]\n" + keys.String()} {
		_, err := twin.Check(t.Context(), twintest.Open(t, text, "arrival,load\n2025-03-01,5\n"))
		lines := strings.Split(errorText(err), "\n")
		if len(lines) != 21 || !strings.Contains(lines[0], "k0") || lines[20] != "and 8980 more mistakes" {
			t.Errorf("got %d lines, from %q to %q", len(lines), lines[0], lines[len(lines)-1])
		}
	}
}
