package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// processesWith counts the living processes that have the text in their environment.
func processesWith(text string) int {
	files, _ := filepath.Glob("/proc/[0-9]*/environ")
	n := 0
	for _, file := range files {
		if environment, err := os.ReadFile(file); err == nil && strings.Contains(string(environment), text) {
			n++
		}
	}
	return n
}

func TestAStoppedHostLeavesNothingButAnIncompleteFolder(t *testing.T) {
	t.Parallel()
	for signal, exit := range map[syscall.Signal]int{syscall.SIGINT: 1, syscall.SIGTERM: 1, syscall.SIGKILL: -1} {
		dir, sockets := t.TempDir(), t.TempDir()
		mark := "STARTED_BY=" + dir
		run := startPaused(t, dir, func(args ...string) *invocation { return invoke(t, dir, args...).with(mark, "TMPDIR="+sockets) })
		if n := processesWith(mark); n < 4 {
			t.Errorf("%d processes run, want a host and three plugins", n)
		}
		if err := run.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		run.expect(t, exit)
		eventually(t, "no process or socket is left after "+signal.String(), func() bool {
			left, _ := os.ReadDir(sockets)
			return len(left) == 0 && processesWith(mark) == 0
		})
		if summary := readSummary(t, filepath.Join(dir, "run")); summary.Status != results.Incomplete || summary.TraceHash != "" {
			t.Errorf("after %s the summary is %+v", signal, summary)
		}
	}
}
