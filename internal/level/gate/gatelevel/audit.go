package gatelevel

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/level/byid"
	pb "github.com/quaytwin/quaytwin/proto"
)

// audit follows each truck from the yard's wish for it until it has left.
type audit struct {
	plan    *pb.GatePlan // nil in a run without a gate
	hasYard bool

	// wanted has the errands whose truck has not come yet.
	wanted byid.Map[wish]
	inside map[int64]*stay
	// entered has the stays in the order of their entry, from the first whose lane in is unchecked. That is
	// told only as a truck leaves, and trucks overtake each other inside.
	entered           []*stay
	lanesIn, lanesOut []lastCheck
	spare             []*stay
}

// An errand is a container's id: positive to take it, and negative to bring it.
type errand int64

func (e errand) String() string {
	if e < 0 {
		return fmt.Sprintf("bring container %d", -e)
	}
	return fmt.Sprintf("take container %d", int64(e))
}

type wish struct {
	// fixed is when a truck whose time is exact must arrive, or else 0.
	fixed   core.Time
	offRoad bool
}

type stay struct {
	wish
	visit              int64
	entered, served    core.Time
	checkedIn          core.Time
	laneIn             int32
	wasServed, hasLeft bool
}

type lastCheck struct {
	visit int64 // 0 before the first
	ended core.Time
}

// Audit implements twin.Level.
func (Level) Audit([]twin.Audit) twin.Audit {
	return &audit{inside: map[int64]*stay{}}
}

func (a *audit) Check(now core.Time, body any) error {
	switch body := body.(type) {
	case *pb.YardPlan:
		a.hasYard = true
	case *pb.GatePlan:
		if a.plan != nil || min(body.LanesIn, body.LanesOut) < 0 || max(body.LanesIn, body.LanesOut) > 1e6 {
			return errors.New("a gate has one plan, with 0 to a million lanes each way")
		}
		a.plan, a.lanesIn, a.lanesOut = body, make([]lastCheck, body.LanesIn), make([]lastCheck, body.LanesOut)
	case *pb.TruckWanted:
		return a.want(now, body)
	case *pb.PickupBooked:
		if a.wanted.Get(body.Container) == nil {
			return fmt.Errorf("a pickup is booked for container %d, which waits for none", body.Container)
		}
	case *pb.TruckInside:
		return a.enter(now, body)
	case *pb.TruckServed:
		s := a.inside[body.Visit]
		if s == nil || s.wasServed {
			return fmt.Errorf("visit %d is served, and is not waiting in the yard", body.Visit)
		}
		s.served, s.wasServed = now, true
	case *pb.TruckLeft:
		return a.leave(now, body)
	}
	return nil
}

func (a *audit) want(now core.Time, w *pb.TruckWanted) error {
	e, wanted := errand(w.Container), wish{offRoad: w.OffRoad}
	if !w.Pickup {
		e = -e
	}
	if w.Exact {
		wanted.fixed = max(now, core.Time(w.Time))
	}
	if a.wanted.Get(int64(e)) != nil {
		return fmt.Errorf("a second truck is wanted to %s", e)
	}
	a.wanted.Put(int64(e), wanted)
	return nil
}

func (a *audit) enter(now core.Time, t *pb.TruckInside) error {
	switch {
	case a.plan == nil:
		return errors.New("a truck enters before the gate has sent its GatePlan")
	case t.Visit < 1 || a.inside[t.Visit] != nil:
		return fmt.Errorf("visit %d enters, and is inside already or not numbered from 1", t.Visit)
	case a.hasYard && t.Brings == 0 && t.Takes == 0:
		return fmt.Errorf("visit %d neither brings nor takes a container", t.Visit)
	}
	if len(a.spare) == 0 {
		a.spare = append(a.spare, new(stay))
	}
	s := a.spare[len(a.spare)-1]
	*s, a.spare = stay{visit: t.Visit, entered: now}, a.spare[:len(a.spare)-1]
	for _, e := range [...]errand{errand(-t.Brings), errand(t.Takes)} {
		if e == 0 {
			continue
		}
		wanted := a.wanted.Get(int64(e))
		if wanted == nil {
			return fmt.Errorf("visit %d comes to %s, for which no truck is wanted or one has come", t.Visit, e)
		}
		s.wish = wish{max(s.fixed, wanted.fixed), s.offRoad || wanted.offRoad}
		a.wanted.Delete(int64(e))
	}
	a.inside[t.Visit], a.entered = s, append(a.entered, s)
	return nil
}

func (a *audit) leave(now core.Time, t *pb.TruckLeft) error {
	s := a.inside[t.Visit]
	switch {
	case s == nil:
		return fmt.Errorf("visit %d leaves, and is not inside", t.Visit)
	case a.hasYard && (!s.wasServed || core.Time(t.Served) < s.served):
		return fmt.Errorf("visit %d makes for the exit before the yard has served it", t.Visit)
	case t.OffRoad != s.offRoad:
		return fmt.Errorf("visit %d goes by road and was wanted by barge or train, or the other way round", t.Visit)
	case t.OffRoad:
	case t.Arrived > t.CheckedIn || t.CheckedIn > int64(s.entered) || int64(s.entered) > t.Served || t.Served > t.CheckedOut || t.CheckedOut > int64(now):
		return fmt.Errorf("the times of visit %d are out of order: it arrived at %s, was checked from %s to %s, was served at %s and was checked from %s",
			t.Visit, core.Time(t.Arrived), core.Time(t.CheckedIn), s.entered, core.Time(t.Served), core.Time(t.CheckedOut))
	case s.fixed != 0 && core.Time(t.Arrived) != s.fixed:
		return fmt.Errorf("visit %d arrived at %s, and its exact time was %s", t.Visit, core.Time(t.Arrived), s.fixed)
	default:
		if err := useLane(a.lanesOut, "out", t.LaneOut, t.Visit, core.Time(t.CheckedOut), now); err != nil {
			return err
		}
	}
	delete(a.inside, t.Visit)
	s.hasLeft, s.laneIn, s.checkedIn = true, t.LaneIn, core.Time(t.CheckedIn)
	return a.checkLanesIn()
}

func (a *audit) checkLanesIn() error {
	for ; len(a.entered) > 0 && a.entered[0].hasLeft; a.entered = a.entered[1:] {
		s := a.entered[0]
		if a.spare = append(a.spare, s); s.offRoad {
			continue
		}
		if err := useLane(a.lanesIn, "in", s.laneIn, s.visit, s.checkedIn, s.entered); err != nil {
			return err
		}
	}
	return nil
}

// useLane must be given the checks in the order in which they end.
func useLane(lanes []lastCheck, way string, lane int32, visit int64, from, until core.Time) error {
	switch {
	case len(lanes) == 0:
	case lane < 0 || int(lane) >= len(lanes):
		return fmt.Errorf("visit %d uses lane %d %s, and the lanes are 0 to %d", visit, lane, way, len(lanes)-1)
	case from == until: // it did not stop
	case lanes[lane].visit != 0 && from < lanes[lane].ended:
		return fmt.Errorf("visits %d and %d are both at lane %d %s at %s", lanes[lane].visit, visit, lane, way, from)
	default:
		lanes[lane] = lastCheck{visit, until}
	}
	return nil
}

func (*audit) Settled(core.Time) error { return nil }

// Close lets a run end before the trucks whose times are not exact have come, as it does with its last ship.
func (a *audit) Close() error {
	if len(a.inside) > 0 {
		return fmt.Errorf("visit %d entered and never left", slices.Min(slices.Collect(maps.Keys(a.inside))))
	}
	for e, wanted := range a.wanted.All() {
		if wanted.fixed != 0 {
			return fmt.Errorf("no truck came to %s, whose time was exact", errand(e))
		}
	}
	return nil
}
