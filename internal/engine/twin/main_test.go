package twin_test

import (
	"fmt"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// TestMain lets the test binary serve the built-in components, as they are or with a fault.
func TestMain(m *testing.M) {
	switch args := os.Args[1:]; {
	case len(args) > 2 && args[0] == twin.ServeCommand[0]:
		panic(twin.Serve(catalog.BuiltIn, args[2:]))
	case len(args) == 6 && args[0] == "faulty":
		component, err := catalog.BuiltIn.New(args[1], args[2])
		step, _ := strconv.Atoi(args[4])
		if err != nil {
			panic(err)
		}
		sdk.Serve(&faulty{Component: component, fault: args[3], left: step, marker: args[5]})
	}
	os.Exit(m.Run())
}

// withFault is the setting that gives a table a component which has a fault at one of its steps. Some
// faults come only in the first process to get there.
func withFault(t *testing.T, table, use, fault string, step int) string {
	self, _ := os.Executable()
	return fmt.Sprintf("%s.command=[%q, 'faulty', %q, %q, %q, '%d', %q]", table, self, table, use, fault, step, t.TempDir()+"/happened")
}

type faulty struct {
	core.Component
	fault, marker string
	left          int
}

func (f *faulty) Step(in core.Input, out *core.Output) error {
	f.left--
	err := f.Component.Step(in, out)
	switch {
	case f.fault == "varies" && f.left == 3:
		out.Sample("mood", "policy", core.Int("pid", int64(os.Getpid())))
	case f.fault == "talks for ever" && f.left <= 0:
		sdk.Send(out, &pb.Remark{Reason: "and another thing"})
		out.Next = in.Now
	case f.fault == "stays busy":
		out.Next, out.Busy = in.Now.Add(time.Hour), true
	case f.left != 0:
	case f.fault == "panics":
		panic("aground")
	case f.fault == "dies" || f.fault == "varies":
		os.Exit(7)
	case os.Mkdir(f.marker, 0o700) != nil:
	case f.fault == "dies once":
		os.Exit(7)
	case f.fault == "garbles once":
		for fd := 3; fd < 20; fd++ { // one of them is its connection to the host
			if info, err := os.Stat("/proc/self/fd/" + strconv.Itoa(fd)); err == nil && info.Mode()&os.ModeSocket != 0 {
				_, _ = os.NewFile(uintptr(fd), "").Write([]byte("this is not HTTP/2, nor anything like it"))
			}
		}
	}
	return err
}
