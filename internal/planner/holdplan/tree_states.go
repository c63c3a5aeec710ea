package holdplan

import "encoding/binary"

// mostStates keeps the memory of states to some hundred megabytes.
const mostStates = 2_000_000

// isNew reports whether this state has not been reached as cheaply before, and remembers it.
// The state is all that bears on what can follow, which includes what has ended at this very instant.
func (t *tree) isNew(now int) bool {
	t.key = t.key[:0]
	put := func(n int) { t.key = binary.AppendVarint(t.key, int64(n)) }
	put(now)
	for i, stay := range t.plan {
		switch {
		case t.placeOf[i] == waiting:
			put(-1)
		case stay.Departs > 0 && stay.Departs < now:
			put(-2)
		default:
			put(t.placeOf[i])
			put(stay.Departs)
			put(max(stay.Berths+t.Ships[i].Mooring, now-1))
			for _, job := range stay.Jobs {
				if job.End >= now && job.End > 0 {
					put(job.End)
					put(job.Crane)
				} else {
					put(-min(job.End, 1)) // done long since, or not started
				}
			}
		}
	}
	if least, seen := t.seen[string(t.key)]; seen && least <= t.spent+tolerance {
		return false
	}
	if len(t.seen) < mostStates {
		t.seen[string(t.key)] = t.spent
	}
	return true
}
