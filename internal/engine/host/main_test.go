package host

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/go-plugin"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// TestMain lets the test binary play a part, when it is started again as "BINARY play PART".
func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == "play" {
		play(os.Args[2], os.Args[3:])
		os.Exit(0)
	}
	// Under the race detector a process otherwise sleeps for a second as it exits.
	os.Setenv("GORACE", "atexit_sleep_ms=0")
	os.Exit(m.Run())
}

func play(part string, args []string) {
	switch part {
	case "puppet":
		sdk.Serve(&puppet{})
	case "chatty":
		fmt.Print("loading tides\n50% done, step 1")
		sdk.Serve(&puppet{})
	case "wanderer":
		sdk.Serve(&wanderer{})
	case "counter":
		sdk.ServeNew(func() core.Component { return &runCounter{} })
	case "one-counter":
		sdk.Serve(&runCounter{})
	case "worker":
		sdk.Serve(worker{})
	case "stranger":
		serveStranger(args[0], wire.NewServer)
	case "bare":
		serveStranger("empty", plugin.DefaultGRPCServer)
	case "print":
		fmt.Println(args[0])
		time.Sleep(time.Minute)
	case "busy":
		for began := time.Now(); time.Since(began) < time.Minute; { //nolint:revive // it is meant to do nothing
		}
	case "crash":
		fmt.Fprintln(os.Stderr, "no module named tides")
		os.Exit(4)
	case "host":
		playHost(args[0], args[1:])
	}
}

// playHost launches a plugin, gives it one order, and waits to be killed.
func playHost(order string, args []string) {
	p, err := Launch(context.Background(), Command{Name: "guest", Args: args})
	if err == nil {
		err = tell(p, order)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	time.Sleep(time.Minute)
}

// playing is the command line that starts the test binary in a part.
func playing(t testing.TB, part ...string) []string {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	return append([]string{self, "play"}, part...)
}

func command(args []string) *exec.Cmd { return exec.Command(args[0], args[1:]...) }

func launchPart(t testing.TB, part ...string) *Process {
	t.Helper()
	return launchCommand(t.Context(), t, Command{Name: "tide", Args: playing(t, part...)})
}

func launchCommand(ctx context.Context, t testing.TB, c Command) *Process {
	t.Helper()
	p, err := Launch(ctx, c)
	must(t, err)
	t.Cleanup(func() { must(t, p.Close()) })
	return p
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("want an error with %q, got: %v", phrase, err)
		}
	}
}

// eventually waits for something that another process does in its own time.
func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(20 * time.Second); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// A puppet does what the Remarks in its inbox say, and sends all other mail back.
type puppet struct{ setup core.Setup }

func (*puppet) Describe() core.Spec {
	return core.Spec{
		Name: "puppet", Doc: "obeys", Policy: true, Reads: []string{"a", "b"}, Writes: []string{"c"},
		Settings: []core.Setting{{Key: "depth_m", Type: "number", Default: "12", Doc: "at low water"}},
	}
}

func (p *puppet) Start(setup core.Setup) error {
	p.setup = setup
	if string(setup.Settings) == "wrong" {
		return errors.Join(mistake.In("depth_m", "is negative"), mistake.In("windows.0", "ends before it starts"))
	}
	return nil
}

func (p *puppet) Step(in core.Input, out *core.Output) error {
	for _, m := range in.Inbox {
		if remark, ok := m.Body.(*pb.Remark); ok {
			p.obey(remark.Reason, out)
		} else {
			out.Messages = append(out.Messages, m)
		}
	}
	return nil
}

func (p *puppet) obey(order string, out *core.Output) {
	switch verb, object, _ := strings.Cut(order, " "); verb {
	case "setup":
		out.Sample("answer", fmt.Sprint(p.setup.Name, " ", p.setup.Seed, " ", string(p.setup.Settings), " ", sdk.Common(p.setup).Timezone))
	case "getenv":
		out.Sample("answer", os.Getenv(object))
	case "chatter":
		for i := range 20_000 {
			fmt.Println("line", i)
			fmt.Fprintln(os.Stderr, "line", i)
		}
	case "exit":
		fmt.Println("the tide table ends here")
		os.Exit(3)
	case "panic":
		panic("aground")
	case "spin":
		fmt.Fprintln(os.Stderr, "looking for a berth")
		if object != "" {
			_ = os.WriteFile(object, nil, 0o600) // the test waits for this file, and fails without it
		}
		for {
			time.Sleep(time.Hour)
		}
	default:
		if obey := furtherOrders[verb]; obey != nil {
			obey()
		}
	}
}

// furtherOrders are those that only some systems have.
var furtherOrders = map[string]func(){}

func remark(order string) core.Input {
	return core.Input{Inbox: []core.Message{{Topic: "quaytwin.v1.Remark", Body: &pb.Remark{Reason: order}}}}
}

func tell(p *Process, order string) error { return p.Step(remark(order), &core.Output{}) }

func ask(t *testing.T, p *Process, order string) string {
	t.Helper()
	var out core.Output
	must(t, p.Step(remark(order), &out))
	return out.Samples[0].ID
}

// A runCounter asks to be woken at the count of its steps.
type runCounter struct{ steps core.Time }

func (*runCounter) Describe() core.Spec    { return core.Spec{} }
func (*runCounter) Start(core.Setup) error { return nil }

func (c *runCounter) Step(_ core.Input, out *core.Output) error {
	c.steps++
	out.WakeAt(c.steps)
	return nil
}
