package host

import (
	"context"
	"os"
	"path/filepath"
	"reflect"
	"syscall"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/channel"
)

// pythonCounter is a runCounter that keeps its count in the module, and draws from the module's generator.
const pythonCounter = `
import quaytwin, random
random.seed(1)
steps = []
class Counter(quaytwin.Component):
    def step(self, step):
        steps.append(step.now)
        step.wake_at(len(steps))
        step.sample("dice", "1", eyes=random.random())
quaytwin.serve(Counter())
`

// countToThree makes a run of three steps, and gives their outputs and the plugin's last process.
func countToThree(ctx context.Context, t *testing.T, command Command, kill bool) (outputs [3]core.Output, pid int) {
	t.Helper()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	p, err := Launch(ctx, command)
	must(t, err)
	must(t, p.Start(core.Setup{Name: "counter"}))
	for i := range outputs {
		if kill && i == 2 {
			must(t, syscall.Kill(-p.link.child.cmd.Process.Pid, syscall.SIGKILL))
		}
		outputs[i].Reset()
		must(t, p.Step(core.Input{}, &outputs[i]))
		if got := outputs[i].Next; got != core.Time(i+1) {
			t.Errorf("step %d counts %d", i+1, got)
		}
	}
	pid = p.link.child.cmd.Process.Pid
	must(t, p.Close())
	return outputs, pid
}

func TestAKeptProcessGivesWhatANewOneDoes(t *testing.T) {
	for name, c := range map[string]struct {
		part, python string
		kept         bool
	}{
		"Go with a constructor":       {part: "counter", kept: true},
		"Go with one instance":        {part: "one-counter"},
		"Python with global state":    {python: pythonCounter, kept: true},
		"Python with an open file":    {python: "import os; held = open(os.devnull)" + pythonCounter},
		"Python with an exit handler": {python: "import atexit; atexit.register(print)" + pythonCounter},
		"Python with a thread":        {python: "import threading as t; t.Thread(target=t.Event().wait, daemon=True).start()" + pythonCounter},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			command := Command{Args: playing(t, c.part), Restarts: 1}
			if c.python != "" {
				command = pythonCommand(t, c.python)
			}
			ctx, end := Keep(t.Context())
			defer end()
			first, firstPID := countToThree(ctx, t, command, false)
			second, secondPID := countToThree(ctx, t, command, false)
			if kept := firstPID == secondPID; kept != c.kept {
				t.Fatalf("kept is %v, want %v", kept, c.kept)
			}
			if !c.kept {
				return
			}
			replayed, lastPID := countToThree(ctx, t, command, true)
			alone, _ := countToThree(t.Context(), t, command, false)
			for _, got := range [][3]core.Output{first, second, replayed} {
				if !reflect.DeepEqual(got, alone) {
					t.Errorf("got %v, and from a new process %v", got, alone)
				}
			}
			end()
			if syscall.Kill(-lastPID, 0) == nil {
				t.Error("a process is left")
			}
		})
	}
}

func TestAPythonPluginWithNoSocketServesOneRunOnTheStream(t *testing.T) {
	t.Setenv(channel.Variable, "stream")
	ctx, end := Keep(t.Context())
	defer end()
	if _, pid := countToThree(ctx, t, pythonCommand(t, pythonCounter), false); syscall.Kill(pid, 0) == nil {
		t.Error("its process was kept")
	}
}

func TestAKeptProcessIsRefusedOnceAPinnedFileHasChanged(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pinned")
	must(t, os.WriteFile(path, []byte("before"), 0o600))
	sum, err := checksum(path)
	must(t, err)
	command := Command{Args: append(playing(t, "counter"), path), SHA256: []string{sum}}
	ctx, end := Keep(t.Context())
	defer end()
	countToThree(ctx, t, command, false)
	must(t, os.WriteFile(path, []byte("after"), 0o600))
	if p, err := Launch(ctx, command); err == nil {
		t.Error("it was launched", p.Close())
	}
}
