package field

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// Doubts says where the ships in port, or just gone, contradict each other or the terminal. An event
// that has yet to come may settle any of them, so none is a reason to refuse one.
func (t Terminal) Doubts(seen Observed) []string {
	doubts, lying := []string{}, map[string]string{}
	for _, s := range seen.Ships {
		doubt := func(holds bool, format string, args ...any) {
			if holds {
				doubts = append(doubts, s.Label()+" "+fmt.Sprintf(format, args...))
			}
		}
		doubt(s.Disputed && seen.Now.Sub(s.Heard) < 24*time.Hour, "is reported at the quay after its departure, and is taken to have left.")
		if s.State == Gone || s.State == CalledOff {
			continue
		}
		room := cmp.Or(t.BerthM[s.Berth], t.LongestM)
		doubt(room > 0 && s.LengthM > room, "is %g m long, where there is room for %g m. It is taken to fit.", s.LengthM, room)
		doubt(s.State != Alongside && s.Plan.InLog().BerthPinned && !t.Fits(s.Plan, s.LengthM), "is pinned to a place where it cannot lie. The twin chooses another.")
		doubt(s.Berth != "" && !slices.Contains(t.Berths, s.Berth), "is at %s, which is not a berth of the scenario. The twin chooses one.", s.Berth)
		doubt(s.Load != nil && *cmp.Or(s.Done, s.Remaining, s.Load) > *s.Load, "has more done, or left, than its load.")
		if s.Berth != "" && t.QuayM == 0 {
			doubt(lying[s.Berth] != "", "and %s are both at %s. Is a departure missing?", lying[s.Berth], s.Berth)
			lying[s.Berth] = s.Label()
		}
	}
	return doubts
}
