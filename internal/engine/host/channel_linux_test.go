package host

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/channel"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
)

func onEveryChannel(t *testing.T, test func(t *testing.T, name string)) {
	for _, name := range []string{"memory", "socket", "stream"} {
		t.Run(name, func(t *testing.T) {
			t.Setenv(channel.Variable, name)
			test(t, name)
		})
	}
}

func wantChannel(t *testing.T, p *Process, name string) {
	t.Helper()
	if got := p.link.stream.Taken().String(); got != "CHANNEL_"+strings.ToUpper(name) {
		t.Errorf("the plugin took %s, want %s", got, name)
	}
}

func TestTheChannelIsAgreed(t *testing.T) {
	t.Setenv(channel.Variable, "")
	wantChannel(t, launchPart(t, "puppet"), "memory")
	wantChannel(t, launchPart(t, "stranger", "knows no offer"), "stream")
	onEveryChannel(t, func(t *testing.T, name string) { wantChannel(t, launchPart(t, "puppet"), name) })

	t.Setenv(channel.Variable, "pigeon")
	_, err := Launch(t.Context(), Command{Args: playing(t, "puppet")})
	wantError(t, err, `QUAYTWIN_CHANNEL is "pigeon"; set it to memory, socket or stream`)
}

// The other tests of this package take the quickest channel. This one runs them again on the rest.
func TestFaultsOnTheSlowerChannels(t *testing.T) {
	need.Slow(t)
	const faults = "Strange|Endless|WrongReply|NothingIsLeft|Hang|Death|Cancel|Close|Journal|DescribeStart|TraceIsTheSame"
	for _, name := range []string{"socket", "stream"} {
		tests := command([]string{playing(t)[0], "-test.run", faults})
		tests.Env = append(os.Environ(), channel.Variable+"="+name)
		if said, err := tests.CombinedOutput(); err != nil {
			t.Errorf("on the %s: %v\n%s", name, err, said)
		}
	}
}

func TestMessagesUpToTheLimit(t *testing.T) {
	need.Slow(t)
	body := make([]byte, wire.MaxBytes)
	body[wire.MaxBytes/2] = 1
	t.Setenv(channel.Variable, "memory") // the socket has the same frames
	p, fits := launchCommand(t.Context(), t, Command{Args: playing(t, "puppet"), Timeout: 5 * time.Minute}), body[:wire.MaxBytes-100]
	var out core.Output
	must(t, p.Step(core.Input{Inbox: []core.Message{{Topic: "x", Body: fits}}}, &out))
	if !bytes.Equal(out.Messages[0].Body.([]byte), fits) {
		t.Error("the message came back changed")
	}
	wantError(t, p.Step(core.Input{Inbox: []core.Message{{Topic: "x", Body: body}}}, &out), "at most 256 MiB")
}

// scribble fills the memory that this process shares with its host with noise, for ever.
func scribble() {
	maps, _ := os.ReadFile("/proc/self/maps")
	self, _ := os.OpenFile("/proc/self/mem", os.O_WRONLY, 0)
	for line := range strings.Lines(string(maps)) {
		var from, to int64
		if _, err := fmt.Sscanf(line, "%x-%x", &from, &to); err != nil || !strings.Contains(line, "quaytwin-channel") {
			continue
		}
		for noise, random := make([]byte, to-from), rand.NewChaCha8([32]byte{}); ; time.Sleep(time.Millisecond) {
			_, _ = random.Read(noise)
			_, _ = self.WriteAt(noise, from)
		}
	}
}

func init() { furtherOrders["scribble"] = scribble }

func TestOverwrittenMemoryIsAnError(t *testing.T) {
	t.Setenv(channel.Variable, "memory")
	wantError(t, tell(launchPart(t, "puppet"), "scribble"), "the shared memory has been overwritten")
}

// cpuTicks is the processor time that a process has used, in hundredths of a second.
func cpuTicks(t *testing.T, pid int) int {
	t.Helper()
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	must(t, err)
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	user, _ := strconv.Atoi(fields[11])
	system, _ := strconv.Atoi(fields[12])
	return user + system
}

func TestAnIdlePluginUsesNoProcessor(t *testing.T) {
	onEveryChannel(t, func(t *testing.T, _ string) {
		p := launchPart(t, "puppet")
		must(t, tell(p, "rest"))
		eventually(t, "the plugin rests", func() bool {
			before := cpuTicks(t, p.link.child.cmd.Process.Pid)
			time.Sleep(200 * time.Millisecond)
			return cpuTicks(t, p.link.child.cmd.Process.Pid) == before
		})
	})
}

func TestAClosedPluginLeavesNoMemoryInTheHost(t *testing.T) {
	t.Setenv(channel.Variable, "memory")
	count := func() int {
		maps, err := os.ReadFile("/proc/self/maps")
		must(t, err)
		files, _ := filepath.Glob("/proc/self/fd/*")
		for _, file := range files {
			target, _ := os.Readlink(file)
			maps = append(maps, target...)
		}
		return bytes.Count(maps, []byte("quaytwin-channel"))
	}
	before, p := count(), launchPart(t, "puppet")
	during := count()
	wantError(t, tell(p, "exit"), "exit status 3")
	if after := count(); during != before+1 || after != before {
		t.Errorf("%d mappings and files before, %d with the plugin, and %d after", before, during, after)
	}
}
