package twin_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Crane 3 breaks down on its way to ship a, and leaves it out of reach for 100 hours. The two others
// work b and c in 10 hours each.
func TestShipsDoNotWaitForOneThatCranesCannotReach(t *testing.T) {
	calls := fmt.Sprintf("id,arrival,length,load,holds,position_m,berthed\na,%[1]s,150,100,100,650,%[1]s\nb,%s,300,400,200 200,,\nc,%s,300,400,200 200,,\n",
		twintest.At(0), twintest.At(5), twintest.At(20))
	for _, policy := range railPolicies {
		settings := fmt.Sprintf(`
			policy.quay = {%s}
			berth = {use = "continuous", length_m = 800, gap_m = 20, mooring = "1h"}
			crane = {use = "rail", count = 3, gap_m = 30, speed_m_per_min = 20, positions_m = [50, 200, 500], rate_per_hour = 20, breakdowns = [{crane = 3, from = %s, duration = "100h"}]}`,
			policy, twintest.At(0.01))
		for _, log := range []string{calls, strings.Replace(calls, "holds", "note", 1)} {
			if log != calls && strings.Contains(policy, "holds") {
				continue
			}
			for _, call := range replay(t, settings, log).Calls[1:] {
				if stay := call.Departed.Sub(call.Arrival).Hours(); !call.Berthed.Equal(call.Arrival) || math.Abs(stay-11) > 0.3 {
					t.Errorf("%s: ship %s waits %v and stays %g h, want no wait and 11 h", policy, call.ID, call.Berthed.Sub(call.Arrival), stay)
				}
			}
		}
	}
}

// The last crane is down at 250 m, so that only one ship at a time is in reach.
func TestAShipWaitsForQuayInReach(t *testing.T) {
	calls := fmt.Sprintf("id,arrival,length,holds\na,%s,200,40\nb,%s,200,40\n", twintest.At(0), twintest.At(1))
	for _, policy := range railPolicies {
		settings := fmt.Sprintf(`
			policy.quay = {%s}
			berth = {use = "continuous", length_m = 600, gap_m = 20}
			crane = {use = "rail", count = 2, gap_m = 30, positions_m = [100, 250], rate_per_hour = 10, breakdowns = [{crane = 2, from = %s, duration = "100h"}]}`,
			policy, twintest.At(-1))
		if left := twintest.Hour(twintest.Run(t, settings, calls).Calls[1].Departed); left != 8 {
			t.Errorf("%s: the second ship leaves at hour %g, want 8", policy, left)
		}
	}
}

// The second crane of four is down at 400 m. At the start of the quay, one crane would need 30 hours
// for the ship. Beside the broken one, three need 10.
func TestAShipBerthsWhereMostCranesReachIt(t *testing.T) {
	for _, policy := range railPolicies {
		if strings.Contains(policy, "holds") { // it needs a log of holds
			continue
		}
		settings := fmt.Sprintf(`
			policy.quay = {%s}
			berth = {use = "continuous", length_m = 900, gap_m = 20}
			crane = {use = "rail", count = 4, gap_m = 30, positions_m = [100, 400, 600, 800], rate_per_hour = 10, breakdowns = [{crane = 2, from = %s, duration = "100h"}]}`,
			policy, twintest.At(-1))
		call := twintest.Run(t, settings, "arrival,length,load\n"+twintest.At(0)+",250,300\n").Calls[0]
		if left := twintest.Hour(call.Departed); math.Abs(left-10) > 0.01 {
			t.Errorf("%s: the ship leaves at hour %g, want 10", policy, left)
		}
	}
}

// railWatch follows a run from its messages, and judges it by the geometry of the rail alone.
type railWatch struct {
	quayM, shipGapM, craneGapM float64

	at        []float64 // by crane: where it is going, which is where it stands if it is down
	down      []bool
	ships     []*watchedShip
	craneOf   map[string]int
	since     core.Time
	idle      string  // what has been wrong since then, if anything
	idleHours float64 // for how long it has been so without a break
	faults    []string
}

type watchedShip struct {
	*pb.Call
	arrived, berthed, moored, handled bool
	position                          float64
	left                              []float64
	cranes                            []string
	begun                             map[int32]string
	ordered                           int
}

func (w *railWatch) Stepped(_ core.Time, out *core.Output) error {
	for _, message := range out.Messages {
		switch body := message.Body.(type) {
		case *pb.Cranes:
			w.at, w.down, w.craneOf = slices.Clone(body.Rail.PositionsM), make([]bool, len(body.Names)), map[string]int{}
			for i, name := range body.Names {
				w.craneOf[name] = i
			}
		case *pb.CraneMoved:
			w.at[w.craneOf[body.Crane]] = body.ToM
		case *pb.CraneStatus:
			w.down[w.craneOf[body.Crane]] = body.Down
		case *pb.Announced:
			w.ships = append(w.ships, &watchedShip{Call: body.Call, left: slices.Clone(body.Call.Holds), begun: map[int32]string{}})
		case *pb.CraneOrder:
			for _, share := range body.Shares {
				w.ship(share.Call).ordered = int(share.Cranes)
			}
		case *pb.Departed:
			w.ships = slices.DeleteFunc(w.ships, func(s *watchedShip) bool { return s.Id == body.Call })
		case interface{ GetCall() string }:
			if s := w.ship(body.GetCall()); s != nil {
				s.follow(body)
			}
		}
	}
	return nil
}

func (s *watchedShip) follow(body any) {
	switch body := body.(type) {
	case *pb.Arrived:
		s.arrived = true
	case *pb.Berthed:
		s.berthed, s.position = true, body.GetPositionM()
	case *pb.Moored:
		s.moored = true
	case *pb.Progress:
		s.cranes = slices.Concat(body.Working, body.Waiting)
		for i, hold := range body.WorkingHolds {
			s.begun[hold] = body.Working[i]
		}
	case *pb.HoldDone:
		s.left[body.Hold] = 0
	case *pb.Handled:
		s.handled, s.cranes, s.ordered = true, nil, 0
	}
}

func (w *railWatch) ship(id string) *watchedShip {
	if i := slices.IndexFunc(w.ships, func(s *watchedShip) bool { return s.Id == id }); i >= 0 {
		return w.ships[i]
	}
	return nil
}

// reaches reports whether a crane can get to some point of a stretch. With busy, the cranes that have
// a ship stay where they are, as the broken ones do.
func (w *railWatch) reaches(crane int, from, to float64, busy bool) bool {
	from, to = max(from, float64(crane)*w.craneGapM), min(to, w.quayM-float64(len(w.at)-1-crane)*w.craneGapM)
	for name, other := range w.craneOf {
		stays := w.down[other] || busy && slices.ContainsFunc(w.ships, func(s *watchedShip) bool { return slices.Contains(s.cranes, name) })
		switch limit := w.at[other] + float64(crane-other)*w.craneGapM; {
		case !stays:
		case other == crane:
			return false
		case other < crane:
			from = max(from, limit)
		default:
			to = min(to, limit)
		}
	}
	return from <= to+1e-4
}

// cranesFor counts the cranes that can get to some work on a ship at a position, and its holds that none can.
func (w *railWatch) cranesFor(s *watchedShip, position float64, busy bool) (cranes, holdsCutOff int) {
	work := [][2]float64{{position, position + s.LengthM}}
	if len(s.Holds) > 0 {
		work = nil
	}
	for hold, left := range s.left {
		if crane, begun := s.begun[int32(hold)]; left > 0 && (!begun || !w.down[w.craneOf[crane]]) {
			centre := position + s.LengthM*(float64(hold)+0.5)/float64(len(s.left))
			work = append(work, [2]float64{centre, centre})
		}
	}
	able := map[int]bool{}
	for _, stretch := range work {
		cutOff := 1
		for crane := range w.at {
			if w.reaches(crane, stretch[0], stretch[1], busy) {
				able[crane], cutOff = true, 0
			}
		}
		holdsCutOff += cutOff
	}
	return len(able), holdsCutOff
}

// couldBeServed reports whether an idle crane could work on a ship that has none: where it lies, or at
// a free place that is wholly in reach.
func (w *railWatch) couldBeServed(s *watchedShip) bool {
	if !s.arrived || s.handled || len(s.cranes) > 0 {
		return false
	}
	if s.berthed {
		cranes, _ := w.cranesFor(s, s.position, true)
		return s.moored && cranes > 0
	}
	for position := 0.0; position+s.LengthM <= w.quayM; position += 30 {
		clashes := func(other *watchedShip) bool {
			return other.berthed && position < other.position+other.LengthM+w.shipGapM && other.position < position+s.LengthM+w.shipGapM
		}
		if _, cutOff := w.cranesFor(s, position, true); cutOff == 0 && !slices.ContainsFunc(w.ships, clashes) {
			return true
		}
	}
	return false
}

// longestIdleH lets a planner keep a crane or a place for a ship that is nearly done or nearly there.
// It is far less than a breakdown lasts.
const longestIdleH = 12

func (w *railWatch) Settled(now core.Time) error {
	if w.idleHours += now.Sub(w.since).Hours(); w.idle == "" {
		w.idleHours = 0
	} else if w.idleHours > longestIdleH {
		w.faults = append(w.faults, fmt.Sprintf("until %s, %s", now, w.idle))
	}
	w.since, w.idle = now, ""
	if !slices.Contains(w.down, true) {
		return nil
	}
	for _, s := range w.ships {
		if cranes, _ := w.cranesFor(s, s.position, false); s.ordered > cranes {
			w.faults = append(w.faults, fmt.Sprintf("at %s, %d cranes are ordered to ship %s and %d can reach it", now, s.ordered, s.Id, cranes))
		}
		if w.couldBeServed(s) {
			w.idle = "ship " + s.Id + " waits beside an idle crane"
		}
	}
	return nil
}

func brokenRail(seed uint64, policy string) (settings, calls string, watch *railWatch) {
	random := rand.New(rand.NewPCG(seed, 9))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	cranes, byHold := 2+random.IntN(4), random.IntN(2) == 0 || strings.Contains(policy, "holds")
	watch = &railWatch{quayM: float64(600 + 100*random.IntN(4)), shipGapM: 15, craneGapM: float64(30 * random.IntN(3))}
	var breakdowns []string
	for range 1 + random.IntN(2) {
		breakdowns = append(breakdowns, fmt.Sprintf(`{crane = %d, from = %s, duration = "%dd"}`, 1+random.IntN(cranes), twintest.At(float64(random.IntN(12))+0.02), 4+random.IntN(3)))
	}
	if strings.Contains(policy, "holds") {
		policy += ", section_m = 30"
	}
	settings = fmt.Sprintf(`
		policy.quay = {%s}
		cost = {crane_hour = 100, ship_hour = 700}
		berth = {use = "continuous", length_m = %g, gap_m = %g, mooring = %q}
		crane = {use = "rail", count = %d, gap_m = %g, rate_per_hour = 25, %s breakdowns = [%s]}`,
		policy, watch.quayM, watch.shipGapM, pick("0s", "1h"), cranes, watch.craneGapM, pick("", "speed_m_per_min = 20,"), strings.Join(breakdowns, ", "))
	calls = "arrival,length,preferred_m,load,holds\n"
	for range 3 + random.IntN(5) {
		work := fmt.Sprintf("%d,", 50+random.IntN(150))
		if byHold {
			work = "," + pick("60", "50 70", "40 40 60", "30 0 50 40")
		}
		calls += fmt.Sprintf("%s,%d,%d,%s\n", twintest.At(float64(random.IntN(24))), 100+10*random.IntN(18), random.IntN(600), work)
	}
	return settings, calls, watch
}

func TestPoliciesWorkAroundBrokenCranes(t *testing.T) {
	for seed := range uint64(250) {
		settings, calls, watch := brokenRail(seed, railPolicies[int(seed)%len(railPolicies)])
		outcome, err := twin.Simulate(t.Context(), twintest.Load(t, settings, calls), twin.InProcess, twin.Watchers{Decisions: watch})
		if err != nil || len(outcome.Unserved) > 0 || len(watch.faults) > 0 {
			t.Errorf("seed %d: %v %q\nin %s\nwith\n%s", seed, err, watch.faults[:min(1, len(watch.faults))], settings, calls)
		}
	}
}
