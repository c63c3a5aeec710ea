package crane

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// job is the work on one ship.
type job struct {
	call     *pb.Call
	options  []*pb.BerthOption
	terms    *pb.CraneTerms
	ownRates ownRates
	noise    float64 // the work takes this many times as long as the terms say

	rates    *pb.Rates // at its berth; nil until it has one
	position float64
	moored   bool
	ordered  int
	named    []string
	cranes   []*crane
	work     quay.Work
	holds    []quay.Work // nil unless it is worked by hold
	boxes    *boxes      // nil unless it is worked by container
	// The cranes as last reported in a Progress, and whether a hold has been done since.
	working, waiting []*crane
	holdDone         bool
	reported         core.Time
}

func (g *gang) newJob(call *pb.Call) *job {
	j := &job{call: call, noise: g.spread.Factor(call), work: quay.Work{Remaining: quay.Left(call)}}
	if g.byContainer {
		j.boxes = &boxes{total: int64(math.Round(call.Load))}
	}
	if g.rates.byHold {
		for _, load := range call.Holds {
			j.holds = append(j.holds, quay.Work{Remaining: load})
		}
	}
	return j
}

func (j *job) berth(berthed *pb.Berthed) error {
	i := slices.IndexFunc(j.options, func(option *pb.BerthOption) bool { return option.Berth == berthed.Berth })
	if i < 0 || j.terms == nil {
		return fmt.Errorf("%s lies at berth %q, which was not in its BerthTerms", quay.Label(j.call), berthed.Berth)
	}
	j.rates, j.position = j.terms.Rates[min(i, len(j.terms.Rates)-1)], berthed.GetPositionM()
	return nil
}

func (j *job) isDone(now core.Time) bool {
	if j.boxes != nil {
		return j.moored && j.boxes.done == j.boxes.total && !j.boxes.moreToCome && j.bound() == 0
	}
	if j.holds != nil {
		return j.moored && !slices.ContainsFunc(j.holds, func(hold quay.Work) bool { return hold.Remaining > 0 })
	}
	return j.moored && (j.work.Remaining == 0 || j.work.Done() <= now)
}

// reduceCranesTo gives up cranes until n are left, first those that are furthest from being ready.
func (j *job) reduceCranesTo(n int, now core.Time) {
	if len(j.cranes) <= n {
		return
	}
	slices.SortStableFunc(j.cranes, func(a, b *crane) int { return cmp.Compare(a.ready, b.ready) })
	for len(j.cranes) > n {
		j.cranes[len(j.cranes)-1].leave(now)
	}
}

// updateProgress keeps the rate in step with the cranes that can work now, and asks for the next step.
func (j *job) updateProgress(now core.Time, out *core.Output) {
	if j.changedCranes(now) || j.holdDone {
		j.holdDone = false
		sdk.Send(out, j.setRates(now))
	}
	if j.holds == nil {
		out.WakeAt(j.work.Done())
	}
	for _, hold := range j.holds {
		out.WakeAt(hold.Done())
	}
	out.Busy = out.Busy || len(j.working) > 0
	j.wakeForCranes(now, out)
}

// changedCranes brings working and waiting up to date, and reports whether they were not.
func (j *job) changedCranes(now core.Time) bool {
	var room [2][8]*crane // this is asked after every container, and must not allocate
	working, waiting := j.split(now, room[0][:0], room[1][:0])
	if slices.Equal(working, j.working) && slices.Equal(waiting, j.waiting) {
		return false
	}
	j.working, j.waiting = append([]*crane(nil), working...), append([]*crane(nil), waiting...)
	return true
}

// wakeForCranes asks for a step when a crane that is on its way will be there.
func (j *job) wakeForCranes(now core.Time, out *core.Output) {
	for _, c := range j.waiting {
		if c.ready > now {
			out.WakeAt(c.ready)
		}
	}
}

// setRates credits the work done so far first, or the new rates would be applied to time already past.
func (j *job) setRates(now core.Time) *pb.Progress {
	progress := &pb.Progress{Call: j.call.Id, Working: names(j.working), Waiting: names(j.waiting)}
	if j.holds == nil {
		progress.Remaining = j.work.RemainingAt(now)
	}
	for i, hold := range j.holds {
		j.holds[i] = quay.Work{Remaining: hold.RemainingAt(now), Since: now}
		progress.Remaining += j.holds[i].Remaining
		progress.HoldsRemaining = append(progress.HoldsRemaining, j.holds[i].Remaining)
	}
	extra := len(j.working) - int(j.terms.MinCranes)
	for _, c := range j.working {
		rate := j.rates.PerHour[extra] / float64(len(j.working)) / j.noise
		if j.ownRates != nil {
			rate = j.ownRates[extra][c.index] / j.noise
		}
		progress.PerHour += rate
		if c.hold != noHold {
			j.holds[c.hold].PerHour, c.bound, c.begun = rate, true, true
			progress.WorkingHolds = append(progress.WorkingHolds, int32(c.hold))
		}
	}
	j.work = quay.Work{Remaining: progress.Remaining, PerHour: progress.PerHour, Since: now}
	return progress
}

// split separates the cranes that work from those that are moving or standing by. None works before
// the ship is moored, or while fewer than its minimum are ready. It appends to the lists that it is given.
func (j *job) split(now core.Time, working, waiting []*crane) (_, _ []*crane) {
	ready := func(c *crane) bool { return c.isReady(now) && !c.unmanned }
	underWay := j.moored && count(j.cranes, ready) >= int(j.terms.MinCranes)
	for _, c := range j.cranes {
		if underWay && ready(c) {
			working = append(working, c)
		} else if !c.down {
			waiting = append(waiting, c)
		}
	}
	return working, waiting
}

// leastCraneHours is nil for work by container, whose rates are only what is to be expected.
func (j *job) leastCraneHours() *float64 {
	switch {
	case j.boxes != nil:
		return nil
	case j.ownRates != nil:
		return new(j.noise * quay.Left(j.call) / slices.Max(slices.Concat(j.ownRates...)))
	}
	return new(j.noise * quay.LeastCraneHours(quay.Left(j.call), int(j.terms.MinCranes), j.terms.Rates))
}
