package forecast

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

const (
	// fewestFitting is how many estimates must fit the facts for the others to borrow from them.
	fewestFitting = 5
	// overdueShare is the mean share of its load that is left on a ship which the twin cannot explain.
	overdueShare = 0.1
)

// work is an estimate of how far the cranes have come with a ship.
type work struct {
	left    float64
	ended   time.Time // set once nothing is left
	perHour float64
	// fits is false where the ship would have left by now, which it is known not to have.
	fits bool
}

// compareWork puts the ship that leaves sooner first.
func compareWork(a, b work) int { return cmp.Or(cmp.Compare(a.left, b.left), a.ended.Compare(b.ended)) }

// catchUp estimates the work on the ships alongside. Each replication replays their stays, and those
// of the ships that shared cranes with them, with the random numbers that its forecast will have.
// So a ship that has been slow so far stays slow.
func (s *starts) catchUp(ctx context.Context) error {
	stays, row := s.stays()
	if len(stays) == 0 {
		return nil
	}
	n := s.scenario.Live.Replications
	s.work = make([][]work, len(s.ships))
	for i := range row {
		s.work[i] = make([]work, n)
	}
	err := replicate(ctx, n, func(ctx context.Context, k int) error {
		replayed, worked, err := replay(ctx, s.reseeded(s.unchanged.random.From(time.Time{}, stays), k))
		if err != nil {
			return err
		}
		for i, r := range row {
			s.work[i][k] = s.estimate(s.ships[i], replayed[r], worked[s.ships[i].ID])
		}
		return nil
	})
	for i := range row {
		s.fitToFacts(i)
	}
	return err
}

// replay runs calls at their recorded berths and times.
func replay(ctx context.Context, past *scenario.Scenario) ([]results.Call, courses, error) {
	past.Replay, past.Calls.Notice = true, 0
	worked := courses{}
	outcome, err := twin.Simulate(ctx, past, twin.InProcess, twin.Watchers{Decisions: worked})
	if err != nil {
		return nil, nil, err
	}
	return outcome.Calls, worked, nil
}

// stays gives the berthings to replay, and the row among them of each of s.ships that is alongside.
func (s *starts) stays() (calls []calllog.Call, row map[int]int) {
	add := func(ship field.Ship) {
		call := s.callOf(ship)
		call.Berth, call.Position, call.Berthed = ship.Berth, ship.PositionM, s.past(ship.Berthed)
		calls = append(calls, call)
	}
	row, since := map[int]int{}, s.seen.Now
	for i, ship := range s.ships {
		if ship.State == field.Alongside {
			row[i], since = len(calls), times.Earliest(since, ship.Berthed)
			add(ship)
		}
	}
	for _, ship := range s.seen.Ships {
		if len(row) > 0 && ship.Departed.After(since) && !ship.Berthed.IsZero() {
			add(ship)
		}
	}
	return calls, row
}

// estimate takes the replay's word for a ship with no report. For another it takes from the last
// report what the replay has done since, and the replay's mean pace where that had the ship idle.
func (s *starts) estimate(ship field.Ship, replayed results.Call, course course) work {
	now := s.seen.Now
	w := work{left: course.leftAt(now, replayed.Load), ended: replayed.WorkEnded}
	if hours := replayed.WorkEnded.Sub(replayed.WorkStarted).Hours(); !replayed.WorkStarted.IsZero() && hours > 0 {
		w.perHour = replayed.Load / hours
	}
	if left, at := ship.Left(replayed.Load), s.past(ship.Reported); !at.IsZero() {
		if left == 0 || w.perHour == 0 {
			return work{ended: at, fits: true}
		}
		idle := max(times.Earliest(now, replayed.WorkStarted).Sub(at), 0) + max(now.Sub(times.Latest(at, replayed.WorkEnded)), 0)
		w.left = left - (course.leftAt(at, replayed.Load) - w.left) - w.perHour*idle.Hours()
		w.ended = times.Latest(at, now.Add(core.Hours(w.left/w.perHour)))
	}
	if w.ended.After(now) {
		return work{left: w.left, perHour: w.perHour, fits: true}
	}
	w.left, w.fits = 0, w.ended.Add(replayed.Departed.Sub(replayed.WorkEnded)).After(now)
	return w
}

// fitToFacts replaces the estimates by which ship i would have left.
func (s *starts) fitToFacts(i int) {
	estimates, most := s.work[i], s.ships[i].Left(s.calls[i].Load)
	fitting := slices.DeleteFunc(slices.Clone(estimates), func(w work) bool { return !w.fits })
	for k, w := range estimates {
		switch {
		case w.fits:
		case len(fitting) < fewestFitting:
			share := overdueShare * core.Stream(s.seed(k), "overdue", s.ships[i].ID).ExpFloat64()
			estimates[k] = work{left: min(share*s.calls[i].Load, most)}
		default:
			borrowed := fitting[k%len(fitting)]
			if borrowed.perHour > 0 { // as many hours of work, at this replication's pace
				borrowed.left = min(borrowed.left*w.perHour/borrowed.perHour, most)
			}
			estimates[k] = borrowed
		}
	}
}

// A course is a ship's work from each change of its cranes on.
type course []quay.Work

func (c course) leftAt(t time.Time, load float64) float64 {
	for _, w := range slices.Backward(c) {
		if w.Since <= core.At(t) {
			return w.RemainingAt(core.At(t))
		}
	}
	return load
}

// timeOf is when so much of the load was left, given when the work ended.
func (c course) timeOf(left float64, ended time.Time) time.Time {
	for _, w := range slices.Backward(c) {
		if w.Remaining >= left && w.PerHour > 0 {
			return w.Since.In(time.UTC).Add(core.Hours((w.Remaining - left) / w.PerHour))
		}
	}
	return ended
}

// courses is an observer that keeps the course of each call.
type courses map[string]course

func (c courses) Stepped(now core.Time, out *core.Output) error {
	for _, message := range out.Messages {
		if p, ok := message.Body.(*pb.Progress); ok {
			c[p.Call] = append(c[p.Call], quay.Work{Remaining: p.Remaining, PerHour: p.PerHour, Since: now})
		}
	}
	return nil
}

func (courses) Settled(core.Time) error { return nil }
