package results

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

var errInUse = errors.New("the file is being used by another process")

// heldFor imitates Windows while a reader has the file open for some time. It counts the time slept.
func heldFor(held time.Duration, slept *time.Duration) renamer {
	return renamer{
		rename: func(from, to string) error {
			if *slept < held {
				return errInUse
			}
			return os.Rename(from, to)
		},
		inUse: func(err error) bool { return errors.Is(err, errInUse) },
		sleep: func(pause time.Duration) { *slept += pause },
	}
}

func writeText(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestAFileThatAReaderHasOpenIsReplaced(t *testing.T) {
	for _, held := range []time.Duration{0, 300 * time.Millisecond, time.Hour} {
		path := filepath.Join(t.TempDir(), SummaryFile)
		writeText(t, path, "incomplete")
		writeText(t, path+".partial", "failed")
		var slept time.Duration
		err := heldFor(held, &slept).replace(path+".partial", path)
		text, _ := os.ReadFile(path)
		if _, statErr := os.Stat(path + ".partial"); err != nil || string(text) != "failed" || statErr == nil {
			t.Errorf("held for %v: got %q and %v, want the new text and no partial file", held, text, err)
		}
		if least := min(held, 2*time.Second); slept < least || slept > least+100*time.Millisecond {
			t.Errorf("held for %v: waited %v, want about %v", held, slept, least)
		}
	}
}

func TestAFileThatCannotBeWrittenOverLosesNothing(t *testing.T) {
	locked := t.TempDir() // a folder cannot be written as a file
	finished := filepath.Join(t.TempDir(), "calls.csv.partial")
	writeText(t, finished, "rows")
	err := heldFor(time.Hour, new(time.Duration)).replace(finished, locked)
	if text, _ := os.ReadFile(finished); err == nil || !strings.Contains(err.Error(), "rename "+finished) || string(text) != "rows" {
		t.Errorf("got %v and %q, want an error that names the finished file", err, text)
	}
}

func TestOtherFailuresToRenameAreNotWaitedFor(t *testing.T) {
	var slept time.Duration
	dir := t.TempDir()
	if err := heldFor(0, &slept).replace(filepath.Join(dir, "absent"), filepath.Join(dir, "b")); !errors.Is(err, os.ErrNotExist) || slept > 0 {
		t.Errorf("got %v after %v, want at once that there is no such file", err, slept)
	}
}
