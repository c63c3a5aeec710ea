package host

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestPluginsThatWillNotStart(t *testing.T) {
	for name, c := range map[string]struct {
		command Command
		want    []string
	}{
		"empty":        {Command{}, []string{"command is empty"}},
		"not on PATH":  {Command{Args: []string{"no-such-plugin"}}, []string{`"no-such-plugin" is not on PATH`}},
		"no file":      {Command{Args: []string{"./no-such-plugin"}}, []string{"no-such-plugin"}},
		"no directory": {Command{Args: playing(t, "puppet"), Dir: filepath.Join(t.TempDir(), "gone")}, []string{"working directory", "gone"}},
		"crash":        {Command{Args: playing(t, "crash")}, []string{"(exit status 4) before its handshake", "no module named tides"}},
		"silence":      {Command{Args: playing(t, "print", "hello"), Timeout: 2 * time.Second}, []string{"no handshake in 2s", "hello"}},
		"newer":        {Command{Args: playing(t, "print", "1|2|unix|none|grpc")}, []string{"version 2", "upgrade quaytwin"}},
		"older":        {Command{Args: playing(t, "print", "1|0|unix|none|grpc")}, []string{"version 0", "upgrade the plugin"}},
		"net/rpc":      {Command{Args: playing(t, "print", "1|1|unix|none|netrpc")}, []string{"cannot use its handshake", "netrpc"}},
		"no socket":    {Command{Args: playing(t, "print", "1|1|unix|"+filepath.Join(t.TempDir(), "none")+"|grpc")}, []string{"the stream broke"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c.command.Name = "tide"
			_, err := Launch(t.Context(), c.command)
			wantError(t, err, append(c.want, "plugin tide did not start: ")...)
		})
	}
}

func TestCancelInterruptsALaunch(t *testing.T) {
	interrupted := errors.New("interrupted")
	ctx, cancel := context.WithTimeoutCause(t.Context(), 50*time.Millisecond, interrupted)
	defer cancel()
	_, err := Launch(ctx, Command{Args: playing(t, "print", "hello"), Timeout: time.Hour})
	if !errors.Is(err, interrupted) || err.Error() != "interrupted" {
		t.Errorf("got %v", err)
	}
}

func TestLimits(t *testing.T) {
	const s = time.Second
	for _, c := range []struct{ timeout, reply, handshake time.Duration }{
		{0, 30 * s, 10 * s}, {2 * s, 2 * s, 2 * s}, {30 * s, 30 * s, 10 * s}, {90 * s, 90 * s, 90 * s},
	} {
		command := Command{Timeout: c.timeout}
		if reply, handshake := command.replyLimit(), command.handshakeLimit(); reply != c.reply || handshake != c.handshake {
			t.Errorf("timeout %v gives %v for a reply and %v for the handshake", c.timeout, reply, handshake)
		}
	}
}

func TestOnlyLoopbackIsDialled(t *testing.T) {
	for address, local := range map[string]bool{"127.0.0.1:1": true, "[::1]:1": true, "0.0.0.0:1": false, "nonsense": false} {
		if _, _, err := (&child{}).PluginToHost("tcp", address); (err == nil) != local {
			t.Errorf("%s: %v", address, err)
		}
	}
}

func TestStartedByHand(t *testing.T) {
	cmd := command(playing(t, "puppet"))
	said, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != 2 || !strings.Contains(string(said), "is a quaytwin plugin") {
		t.Errorf("%s, having said: %s", cmd.ProcessState, said)
	}
}

func TestLastOutput(t *testing.T) {
	var output tail
	fmt.Fprintf(&output, "%s\n\x1b[2Jcleared\r\n", strings.Repeat("é", 1<<20))
	if got := output.lastLines(); len(got) != 2 || len([]rune(got[0])) != tailColumns+1 || got[1] != "\uFFFD[2Jcleared" {
		t.Errorf("got %q", got)
	}
	fmt.Fprintf(&output, "fatal error: stack overflow\n%s", strings.Repeat("main.recurse()\n", 100))
	if got := output.lastLines(); got[0] != "fatal error: stack overflow" {
		t.Errorf("the cause of a crash is lost: %q", got)
	}
}
