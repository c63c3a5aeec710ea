package host

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	pb "github.com/quaytwin/quaytwin/proto"
)

func TestDescribeStartAndStep(t *testing.T) {
	p := launchPart(t, "puppet")
	if got, want := p.Describe(), (&puppet{}).Describe(); !reflect.DeepEqual(got, want) {
		t.Errorf("spec %+v, want %+v", got, want)
	}
	must(t, p.Start(core.Setup{Name: "tide", Seed: 7, Settings: []byte("{}"), Common: &pb.Common{Timezone: "Asia/Jakarta"}}))
	if got := ask(t, p, "setup"); got != "tide 7 {} Asia/Jakarta" {
		t.Errorf("the plugin was set up with %q", got)
	}

	arrived := &pb.Arrived{Call: "ship 1"}
	large := bytes.Repeat([]byte{0xff}, 5<<20) // over gRPC's own limit
	var out core.Output
	must(t, p.Step(core.Input{Inbox: []core.Message{
		{From: "calls", Topic: "quaytwin.v1.Arrived", Body: arrived},
		{From: "survey", Topic: "acme.Soundings", Body: large},
	}}, &out))
	if got := out.Messages[0]; got.From != "calls" || !proto.Equal(got.Body.(*pb.Arrived), arrived) {
		t.Errorf("a known message came back as %+v", got)
	}
	if !bytes.Equal(out.Messages[1].Body.([]byte), large) {
		t.Error("a stranger's message came back changed")
	}
	if out.Next != core.Never {
		t.Errorf("next step at %s", out.Next)
	}
}

func TestCloseLetsThePluginExit(t *testing.T) {
	p := launchPart(t, "puppet")
	must(t, p.Close())
	must(t, p.Close())
	if state := p.link.child.state; !state.Success() {
		t.Errorf("the plugin ended with %s", state)
	}
	wantError(t, tell(p, "rest"), "closed")
}

func TestMistakesArriveAsMistakes(t *testing.T) {
	setup := core.Setup{Settings: []byte("wrong")}
	got, want := launchPart(t, "puppet").Start(setup), (&puppet{}).Start(setup)
	if !mistake.Is(got) || !reflect.DeepEqual(mistake.Split(got), mistake.Split(want)) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPanicComesWithItsStack(t *testing.T) {
	wantError(t, tell(launchPart(t, "puppet"), "panic"), "panic: aground", "(*puppet).obey")
}

func TestTokenIsWithheld(t *testing.T) {
	t.Setenv("INFLUX_TOKEN", "secret")
	t.Setenv("QUAYTWIN_TOKEN", "secret")
	t.Setenv("TIDE_TABLE", "spring")
	p := launchPart(t, "puppet")
	if token, table := ask(t, p, "getenv INFLUX_TOKEN")+ask(t, p, "getenv QUAYTWIN_TOKEN"), ask(t, p, "getenv TIDE_TABLE"); token != "" || table != "spring" {
		t.Errorf("the plugin sees token %q and table %q", token, table)
	}
}

func TestPrintingBreaksNothing(t *testing.T) {
	p := launchPart(t, "chatty")
	must(t, tell(p, "chatter"))
	err := tell(p, "exit")
	wantError(t, err, "exit status 3", "line 19999")
	if lines := strings.Count(err.Error(), "\n"); lines > 25 {
		t.Errorf("the error has %d lines", lines)
	}
}

func TestDeathGivesStatusAndLastOutput(t *testing.T) {
	p := launchPart(t, "chatty")
	want := "the process ended (exit status 3)\nits last output:\n  loading tides\n  50% done, step 1the tide table ends here"
	for range 2 {
		if err := tell(p, "exit"); err == nil || err.Error() != want {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
}

// impatient gives p a short timeout, which a busy machine might not meet while launching it.
func impatient(p *Process) { go p.link.watchdog(200 * time.Millisecond) }

func TestHangIsCutShort(t *testing.T) {
	t.Parallel()
	p := launchCommand(t.Context(), t, Command{Args: playing(t, "puppet"), Timeout: 2 * time.Second})
	wantError(t, tell(p, "spin"),
		"no reply in 2s; raise the scenario's plugin_timeout if it needs longer", "looking for a berth")
}

func TestIdlenessIsNoHang(t *testing.T) {
	t.Parallel()
	p := launchPart(t, "puppet")
	impatient(p)
	time.Sleep(500 * time.Millisecond)
	must(t, context.Cause(p.link.life))
}

func TestCancelInterruptsAStep(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	p := launchCommand(ctx, t, Command{Args: playing(t, "puppet"), Timeout: time.Hour})
	stuck, result := filepath.Join(t.TempDir(), "stuck"), make(chan error)
	go func() { result <- tell(p, "spin "+stuck) }()
	eventually(t, "the plugin is stuck", func() bool { return exists(stuck) })
	interrupted := errors.New("interrupted")
	cancel(interrupted)
	if err := <-result; !errors.Is(err, interrupted) || err.Error() != "interrupted" {
		t.Errorf("got %v", err)
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
