package truck

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
)

// A state is what a machine is doing.
type state uint8

const (
	idle state = iota
	driving
	handling
	waiting
	transferring
	broken
	stopped
	anyState
)

var stateNames = [anyState]string{"idle", "driving", "handling", "waiting", "transferring", "down", "stopped"}

// A change puts a machine in a state. With anyState, it stands for the machine's latest change.
type change struct {
	// machine numbers the cranes by their places, and then the vehicles.
	machine int32
	state   state
	// Of a vehicle only.
	carried int8
	place   int32
}

// states turns changes into samples. There are some twenty for each container, so samples that say the
// same share their fields.
type states struct {
	places      int
	machines    []sampledMachine
	craneFields [anyState][]core.Field
	// vehicleFields is by state, then by load and place, and is filled as they occur.
	vehicleFields [anyState][][]core.Field
}

type sampledMachine struct {
	kind, name string
	// down hides any other state, and latest is the change to that other state. inStop says that it is no breakdown.
	down, inStop bool
	latest       change
}

func (s *states) open(layout *transport.Layout, vehicles []machine) {
	s.places = layout.Places
	for place := range layout.Places {
		kind := "stack_crane"
		if place < layout.QuayCranes {
			kind = "quay_crane"
		}
		s.machines = append(s.machines, sampledMachine{kind: kind, name: layout.PlaceName(place)})
	}
	for _, v := range vehicles {
		s.machines = append(s.machines, sampledMachine{kind: "vehicle", name: v.name})
	}
	for state, name := range stateNames {
		s.craneFields[state] = []core.Field{core.Text("state", name)}
		s.vehicleFields[state] = make([][]core.Field, layout.Places*(layout.Capacity+1))
	}
}

func (s *states) sample(c change) core.Sample {
	m := &s.machines[c.machine]
	if c.state != anyState {
		m.latest = c
	}
	if c = m.latest; m.inStop {
		c.state = stopped
	} else if m.down {
		c.state = broken
	}
	if int(c.machine) < s.places {
		return core.Sample{Kind: m.kind, ID: m.name, Fields: s.craneFields[c.state]}
	}
	fields := &s.vehicleFields[c.state][int(c.carried)*s.places+int(c.place)]
	if *fields == nil {
		*fields = []core.Field{s.craneFields[c.state][0], core.Text("place", s.machines[c.place].name), core.Int("carried", int64(c.carried))}
	}
	return core.Sample{Kind: m.kind, ID: m.name, Fields: *fields}
}
