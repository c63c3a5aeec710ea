package main

import (
	"bytes"
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var update = flag.Bool("update", false, "rewrite the expected output in the transcripts")

// TestMain puts the test binary on PATH as quaytwin, and as a plugin that misbehaves.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"quaytwin": main, "faulty-plugin": faultyPlugin, "anchorage-plugin": anchoragePlugin})
}

func TestTranscripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:           "testdata",
		UpdateScripts: *update,
		Cmds:          map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "untimed": untimed},
	})
}

// exits is the transcript command "exits STATUS PROGRAM ARGUMENT…".
func exits(ts *testscript.TestScript, _ bool, args []string) {
	if got := strconv.Itoa(status(ts.Exec(args[1], args[2:]...))); got != args[0] {
		ts.Fatalf("exit status %s, want %s", got, args[0])
	}
}

// untimed is the transcript command that hides the wall times in a file.
func untimed(ts *testscript.TestScript, _ bool, args []string) {
	text := regexp.MustCompile(`\d\.\d{3} s`).ReplaceAllString(ts.ReadFile(args[0]), "#.### s")
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o600))
}

func status(err error) int {
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		return exit.ExitCode()
	} else if err != nil {
		return -2
	}
	return 0
}

// invocation is a quaytwin command whose output is kept.
type invocation struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func invoke(t testing.TB, dir string, args ...string) *invocation {
	i := &invocation{Cmd: exec.CommandContext(t.Context(), "quaytwin", args...)}
	i.Dir, i.Stdout, i.Stderr = dir, &i.stdout, &i.stderr
	return i
}

func (i *invocation) with(variables ...string) *invocation {
	i.Env = append(i.Environ(), variables...)
	return i
}

// expect runs the command to its end, starting it if need be.
func (i *invocation) expect(t testing.TB, want int) *invocation {
	t.Helper()
	finish := i.Run
	if i.Process != nil {
		finish = i.Wait
	}
	if err := finish(); status(err) != want {
		t.Fatalf("%q: %v, want exit status %d\n%s%s", i.Args, err, want, &i.stdout, &i.stderr)
	}
	return i
}

func writeFile(t testing.TB, dir, name, text string) {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		t.Fatal(err)
	}
}
