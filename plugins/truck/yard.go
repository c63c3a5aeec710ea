package truck

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/outage"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

type terminalSettings struct {
	Vehicles    int    `key:"vehicles" min:"1" max:"5000" doc:"the number of vehicles; two for each quay crane by default"`
	Capacity    int    `key:"capacity" min:"1" max:"16" doc:"how many containers a vehicle carries"`
	StackCranes int    `key:"stack_cranes" min:"1" max:"1000" doc:"the number of stack cranes; three for each quay crane by default"`
	Pooling     string `key:"pooling" oneof:"pooled,tied" doc:"whether a vehicle serves any quay crane, or the vehicles are shared out among those at work"`
	transport.Cycle
	StackCapacity int `key:"stack_capacity" min:"1" doc:"the most import containers that the stack holds, where a hinterland empties it"`

	Speed         float64 `key:"speed_m_per_s" min:"0.01" doc:"the vehicles' mean speed"`
	CraneSpacingM float64 `key:"crane_spacing_m" min:"0" max:"1e4" doc:"the distance between two quay cranes"`
	StackSpacingM float64 `key:"stack_spacing_m" min:"0" max:"1e4" doc:"the distance between two stack cranes"`
	ApronM        float64 `key:"apron_m" min:"0" max:"1e5" doc:"the distance from the row of quay cranes to the row of stack cranes"`
	TravelFile    string  `key:"travel_file" doc:"in place of that layout: a table of from, to and seconds"`
	table.Dialect

	Spread      float64       `key:"spread" min:"0" max:"2" doc:"the standard deviation of the logarithm of a random factor on each drive and stack crane time"`
	StartSpread time.Duration `key:"start_spread" doc:"each machine starts at a random time up to this late"`

	VehicleBreakdowns    outage.Random `key:"vehicle_breakdowns"`
	StackCraneBreakdowns outage.Random `key:"stack_crane_breakdowns"`
	Recovery             time.Duration `key:"recovery" doc:"how long after a breakdown a container on the vehicle or crane is recovered"`
	Breakdowns           []struct {
		Machine  string        `key:"machine" need:"true" doc:"the vehicle (V1, V2, …) or stack crane (S1, S2, …) that stops"`
		From     time.Time     `key:"from" need:"true" doc:"the time at which it stops"`
		Duration time.Duration `key:"duration" need:"true" doc:"the time for which it is down"`
	} `key:"breakdowns"`
}

// The times and the speed are those of van Boetzelaer et al., section V. They give no layout.
var terminalDefaults = terminalSettings{
	Capacity: 1, Pooling: "pooled", Cycle: transport.Cycle{Prepare: 100 * time.Second, Transfer: 30 * time.Second},
	Speed: 3, CraneSpacingM: 90, StackSpacingM: 30, ApronM: 100, Recovery: 30 * time.Minute,
}

func (s *terminalSettings) check() error {
	return errors.Join(s.Check(),
		mistake.Under("vehicle_breakdowns", s.VehicleBreakdowns.Check()),
		mistake.Under("stack_crane_breakdowns", s.StackCraneBreakdowns.Check()))
}

// layout is known only once the crane model has said how many quay cranes there are. The plan is nil without a yard.
func (s *terminalSettings) layout(setup core.Setup, quayCranes int, plan *pb.YardPlan) (transport.Layout, error) {
	stackAt := func(stack int) (along, across float64) {
		return (float64(stack) - float64(s.StackCranes-1)/2) * s.StackSpacingM, s.ApronM
	}
	if plan != nil {
		if err := s.adopt(plan, setup); err != nil {
			return transport.Layout{}, err
		}
		stackAt = zonePositions(plan)
	}
	s.Vehicles, s.StackCranes = cmp.Or(s.Vehicles, 2*quayCranes), cmp.Or(s.StackCranes, 3*quayCranes)
	l := transport.Layout{QuayCranes: quayCranes, Places: quayCranes + s.StackCranes, Stack: s.Cycle, Capacity: s.Capacity}
	l.Drives = make([]int64, l.Places*l.Places)
	if s.TravelFile != "" {
		return l, s.readDrives(setup, &l)
	}
	// The quay cranes and the stack have their middles opposite each other, with lanes along and across them.
	position := func(place int) (along, across float64) {
		if place < quayCranes {
			return (float64(place) - float64(quayCranes-1)/2) * s.CraneSpacingM, 0
		}
		return stackAt(place - quayCranes)
	}
	for i := range l.Drives {
		x1, y1 := position(i / l.Places)
		x2, y2 := position(i % l.Places)
		l.Drives[i] = inMilliseconds((math.Abs(x2-x1) + math.Abs(y2-y1)) / s.Speed)
	}
	return l, nil
}

// inMilliseconds rounds a drive, so that routes of one length take exactly one time.
func inMilliseconds(seconds float64) int64 {
	return int64(math.Round(seconds*1000)) * int64(time.Millisecond)
}

// readDrives takes a pair that is given one way only to be the same the other way.
func (s *terminalSettings) readDrives(setup core.Setup, l *transport.Layout) error {
	form, err := s.Form(setup.Name, s.TravelFile, setup.Files["travel_file"], sdk.Zone(setup), "from", "to", "seconds")
	if err != nil {
		return err
	}
	places := map[string]int{}
	for place := range l.Places {
		places[l.PlaceName(place)] = place
	}
	given := make([]bool, len(l.Drives))
	froms, tos := form.TextsOf("from"), form.TextsOf("to")
	for row, seconds := range form.NumbersOf("seconds") {
		from, fromKnown := places[strings.ToUpper(froms[row])]
		to, toKnown := places[strings.ToUpper(tos[row])]
		switch there, back := from*l.Places+to, to*l.Places+from; {
		case !fromKnown || !toKnown:
			form.Fault(row, fmt.Sprintf("%s to %s: the places are Q1 to Q%d and S1 to S%d", table.Quote(froms[row]), table.Quote(tos[row]), l.QuayCranes, s.StackCranes))
		case !seconds.Present || seconds.V < 0 || seconds.V > 1e6:
			form.Fault(row, "needs seconds from 0 to a million")
		case given[there]:
			form.Fault(row, "repeats the drive from "+froms[row]+" to "+tos[row])
		default:
			if given[there], l.Drives[there] = true, inMilliseconds(seconds.V); !given[back] {
				l.Drives[back] = l.Drives[there]
			}
		}
	}
	for i := 0; i < len(given) && form.Err() == nil; i++ {
		if from, to := i/l.Places, i%l.Places; from != to && !given[i] && !given[to*l.Places+from] {
			return mistake.At(s.TravelFile, 0, "has no drive between %s and %s", l.PlaceName(from), l.PlaceName(to))
		}
	}
	return form.Err()
}

// machines makes n vehicles or stack cranes, named by a letter and their number.
func (s *terminalSettings) machines(setup core.Setup, letter string, n int, breakdowns outage.Random, now core.Time) []machine {
	all := make([]machine, n)
	for i := range all {
		m := &all[i]
		m.name, m.ready = letter+strconv.Itoa(i+1), now
		m.down = breakdowns.Calendar(setup.Seed, "breakdowns", m.name)
		for _, b := range s.Breakdowns {
			if strings.EqualFold(b.Machine, m.name) {
				m.down.Schedule(b.From, b.Duration)
			}
		}
		m.down.At(now)
		if s.StartSpread > 0 {
			m.ready = now.Add(time.Duration(core.Stream(setup.Seed, "start", m.name).Int64N(int64(s.StartSpread))))
		}
	}
	return all
}

// checkBreakdowns finds those of machines that do not exist. stacks tells the user what stack cranes there are.
func (s *terminalSettings) checkBreakdowns(machines []machine, stacks string) error {
	var mistakes []error
	for i, b := range s.Breakdowns {
		if !slices.ContainsFunc(machines, func(m machine) bool { return strings.EqualFold(b.Machine, m.name) }) {
			mistakes = append(mistakes, sdk.Mistake("breakdowns."+strconv.Itoa(i)+".machine",
				"is %q; there are V1 to V%d and %s", b.Machine, s.Vehicles, stacks))
		}
	}
	return errors.Join(mistakes...)
}
