package policy

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	"github.com/quaytwin/quaytwin/sdk"
)

// Transport gives a fresh copy of each policy that dispatches the terminal's vehicles.
func Transport() []core.Component {
	return []core.Component{
		newGreedy(),
		&dispatchRules{},
		&mps{},
	}
}

// transportSpec describes a policy that keeps a transport.View.
func transportSpec(name, doc string, defaults any) core.Spec {
	return core.Spec{Name: name, Doc: doc, Policy: true, Reads: transport.Reads, Writes: transport.Writes, Settings: sdk.Settings(defaults)}
}
