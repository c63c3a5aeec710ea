package slurm

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// howItEnded says how a task ended that left its work undone.
func (t task) howItEnded() string {
	switch {
	case t.state == "COMPLETED":
		return "ended without its results, as when the nodes do not share this folder"
	case listing{state: t.state}.alive():
		return "left the queue unfinished"
	}
	return "ended as " + t.state
}

// lostError names the lost tasks, and shows the logs of the first. It is nil if there are none.
func (w *watch) lostError(lost []int) error {
	const shown = 3
	if len(lost) == 0 {
		return nil
	}
	var text strings.Builder
	fmt.Fprintf(&text, "gave up %d of %d tasks (%s)", len(lost), w.Tasks, Ranges(lost))
	for _, number := range lost[:min(shown, len(lost))] {
		t := w.tasks[number-1]
		fmt.Fprintf(&text, "\n  task %d %s, on try %d in job %s; %s", number, t.howItEnded(), t.tries, t.job, logEnd(filepath.Join(w.Dir, logFile(number))))
	}
	return errors.New(text.String())
}

// logEnd quotes the last lines of a log.
func logEnd(path string) string {
	const mostBytes, mostLines = 2000, 5
	file, err := os.Open(path)
	if err != nil {
		return fmt.Sprintf("there is no %s, so it never started, or its node cannot write there", path)
	}
	defer file.Close()
	_, _ = file.Seek(-mostBytes, io.SeekEnd) // a shorter log is read from its start
	end, _ := io.ReadAll(file)
	if len(end) == 0 {
		return fmt.Sprintf("its log %s is empty", path)
	}
	lines := strings.Split(strings.TrimSpace(string(end)), "\n")
	return fmt.Sprintf("its log %s ends:\n    %s", path, strings.Join(lines[max(0, len(lines)-mostLines):], "\n    "))
}
