package main

import (
	"fmt"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
)

func TestTianjinsLaterShipsArePredictedFromTheEarlier(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, dir, "tianjin.toml", exampleNamed(t, "docs/reference/calibration.md", "data/tianjin", "DSCH.xlsx"))
	const split = "2024-10-03T16:00"
	wantIn(t, invoke(t, dir, "calibrate", "tianjin.toml", "--until", split, "--out", "fitted.toml").expect(t, 0).stdout.String(),
		"3235 moves of 4 ships", "They look pooled")
	args := []string{
		"validate", "fitted.toml", "--from", split, "--in-process",
		"--set", "validate.tolerances.rate=abs(moves.per_crane_hour.twin / moves.per_crane_hour.field - 1) <= 0.1",
	}
	for _, p := range []int{10, 25, 50, 75, 90} {
		args = append(args, "--set", fmt.Sprintf("validate.tolerances.p%d=abs(moves.cycles.twin.p%[1]d_s - moves.cycles.field.p%[1]d_s) <= 60", p))
	}
	wantIn(t, invoke(t, dir, args...).expect(t, 0).stdout.String(), "963 of 4198 moves scored")
}
