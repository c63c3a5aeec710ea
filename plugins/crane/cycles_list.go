package crane

import (
	"slices"

	pb "github.com/quaytwin/quaytwin/proto"
)

// listWork gives each crane the jobs of its list, and lets it take over those of a crane that a
// breakdown has delayed.
type listWork struct {
	cycles *cycles
	jobList
	// By crane: the jobs that it has had withdrawn, and the ship of the last that it announced.
	returned []returned
	lastShip []string
	// disrupted says that a crane has been down or a job withdrawn. Until then there is nothing to take over.
	disrupted bool
}

func newListWork(c *cycles, list jobList) *listWork {
	return &listWork{cycles: c, jobList: list, returned: make([]returned, len(c.lines)), lastShip: make([]string, len(c.lines))}
}

func (w *listWork) putBack(job *pb.Job) { w.returned[job.Crane].add(job) }

func (w *listWork) hasOwn(crane int) bool { return len(w.returned[crane]) > 0 || w.jobList.has(crane) }

func (w *listWork) has(crane int) bool {
	return !w.cycles.lines[crane].isDown && w.ownerFor(crane) >= 0
}

func (w *listWork) take(job *pb.Job) {
	crane := job.Crane
	owner := w.ownerFor(int(crane))
	if job.Crane = int32(owner); !w.returned[owner].take(job) {
		w.jobList.take(job)
	}
	if l := &w.cycles.lines[owner]; owner != int(crane) {
		l.lost -= l.perContainer()
	}
	job.Crane, w.lastShip[crane] = crane, job.Ship
}

// ownerFor is the crane from whose list this one takes its next job, or -1. A crane does its own jobs on
// a ship, then helps those that are delayed on that ship, and only then goes on to its next ship.
func (w *listWork) ownerFor(crane int) int {
	if w.disrupted {
		for owner := range w.returned {
			if owner != crane && w.needsHelp(owner) && w.mayHelp(crane, w.shipAhead(owner)) {
				return owner
			}
		}
	}
	if w.hasOwn(crane) {
		return crane
	}
	return -1
}

// needsHelp holds for a crane that is down, and after its repair until others have made up its lost time.
func (w *listWork) needsHelp(crane int) bool {
	l := &w.cycles.lines[crane]
	return (l.isDown || l.lost > 0) && w.hasOwn(crane)
}

// mayHelp reports whether a crane may take another's job on a ship. It must be one of that ship's cranes and
// have done its own jobs there. With no work left at all, it may also go to a ship whose cranes are all down.
func (w *listWork) mayHelp(crane int, ship string) bool {
	cranes := w.cranesOf(ship)
	if w.hasOwn(crane) {
		return w.lastShip[crane] == ship && w.shipAhead(crane) != ship && slices.Contains(cranes, crane)
	}
	return slices.Contains(cranes, crane) || !slices.ContainsFunc(cranes, func(other int) bool { return !w.cycles.lines[other].isDown })
}

// shipAhead is the ship of a crane's next own job, which it must have.
func (w *listWork) shipAhead(crane int) string {
	if back := w.returned[crane]; len(back) > 0 {
		return back[0].Ship
	}
	return w.nextShip(crane)
}
