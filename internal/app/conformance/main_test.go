package conformance

import (
	"errors"
	"fmt"
	"os"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// TestMain makes the test binary a plugin too: "TABLE NAME" is a built-in one, and a lone word is
// fcfs-dbqa with that flaw, or a model that only listens.
func TestMain(m *testing.M) {
	if os.Getenv(wire.CookieKey) == "" {
		os.Exit(m.Run())
	}
	table, name, flaw := "policy.quay", "fcfs-dbqa", os.Args[1]
	if len(os.Args) == 3 {
		table, name, flaw = os.Args[1], os.Args[2], ""
	}
	component, err := catalog.BuiltIn.New(table, name)
	if err != nil || os.Getenv("INFLUX_TOKEN") != "" {
		fmt.Println("cannot serve, or has the token:", err)
		os.Exit(1)
	}
	sdk.Serve(flawed{component, flaw})
}

type flawed struct {
	core.Component
	flaw string
}

func (f flawed) Describe() core.Spec {
	spec := f.Component.Describe()
	switch f.flaw {
	case "misspelt":
		spec.Reads = []string{"quaytwin.v1.Arived"}
	case "clairvoyant":
		spec.Reads = sdk.Topics(&pb.CraneReady{})
	case "model":
		spec.Policy = false
	case "reserved":
		spec.Settings = []core.Setting{{Key: "dir"}}
	case "unknown-role":
		spec.Settings = []core.Setting{{Key: "speed", Role: "crane_rat"}}
	case "clashing":
		spec.Figures = []core.Figure{{Key: "cost_total", Kind: "till", Field: "paid", Method: core.Sum}}
	case "meter":
		return core.Spec{Name: "meter", Reads: sdk.Topics(&pb.StackFlow{})}
	case "unheard":
		return core.Spec{Name: "fog horn", Reads: []string{"my.Fog"}}
	}
	return spec
}

func (f flawed) Start(setup core.Setup) error {
	switch f.flaw {
	case "demanding":
		return sdk.ReadSettings(setup, &struct {
			Tugs int `key:"tugs" need:"true" doc:"their number"`
		}{})
	case "lenient":
		return nil
	case "vague":
		if f.Component.Start(setup) != nil {
			return errors.New("something is wrong")
		}
	}
	return f.Component.Start(setup)
}

func (f flawed) Step(in core.Input, out *core.Output) error {
	if f.flaw == "idle" || f.flaw == "meter" {
		return nil
	}
	err := f.Component.Step(in, out)
	if f.flaw == "fickle" && len(out.Messages) > 0 {
		sdk.Send(out, &pb.Remark{Reason: fmt.Sprint(os.Getpid())})
	}
	return err
}
