package main

import (
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
)

func TestTheWholePortHasOneTraceOnEveryTransport(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	dir := t.TempDir()
	run := []string{"run", "whole-port", "--set", "calls.generate.count=1", "--set", "hinterland.delay_share=0.2"}
	invoke(t, dir, append(run, "--out", "processes", "--isolate")...).expect(t, 0)
	invoke(t, dir, append(run, "--out", "default")...).expect(t, 0)
	invoke(t, dir, "diff", "processes", "default").expect(t, 0)
	invoke(t, dir, append(run, "--out", "in-process", "--in-process")...).expect(t, 0)
	invoke(t, dir, "diff", "processes", "in-process").expect(t, 0)
}
