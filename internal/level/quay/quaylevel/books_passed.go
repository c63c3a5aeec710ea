package quaylevel

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
)

// passedTooLong is how long a ship may go on waiting after a later one has taken a berth that it fits.
const passedTooLong = 48 * time.Hour

// passedWarning tells of the ships that were passed over for days, or is empty.
func (b *books) passedWarning() string {
	var queue []*account
	for i := range b.accounts {
		if a := &b.accounts[i]; a.given != 0 && !a.imposed {
			if planned := a.plan.Berthing; b.policy == "as-planned" && !planned.IsZero() { // until then it waits by design
				a.ready = max(a.ready, core.Time(planned.UnixNano()))
			}
			queue = append(queue, a)
		}
	}
	slices.SortStableFunc(queue, func(x, y *account) int { return cmp.Compare(x.ready, y.ready) })

	// From the last ship to the first, firstGiven has for each berth the later ship that got it soonest.
	firstGiven := map[string]*account{}
	var worst *account
	count, longest := 0, time.Duration(0)
	for _, a := range slices.Backward(queue) {
		passed := time.Duration(0)
		for _, option := range a.options {
			if other := firstGiven[option.Berth]; other != nil && other.ready > a.ready {
				passed = max(passed, a.given.Sub(other.given))
			}
		}
		if passed > passedTooLong {
			if count++; passed > longest {
				worst, longest = a, passed
			}
		}
		if other := firstGiven[a.row.Berth]; other == nil || a.given < other.given {
			firstGiven[a.row.Berth] = a
		}
	}
	if worst == nil {
		return ""
	}
	remedy := `use the policy "balanced", or set the planner's max_wait`
	switch b.policy {
	case "balanced":
		remedy = "set policy.quay.max_wait to bound the waits further"
	case "as-planned":
		remedy = "give it a place in the berth plan, or lower policy.quay.fit_within"
		if *worst.plan != (calllog.Plan{}) {
			remedy = "leave it more room in the berth plan"
		}
	}
	return fmt.Sprintf("%d of %d ships were passed over for more than two days. The worst is %s, which lay at anchor for %.1f days while later ships berthed; %s",
		count, len(b.rows), quay.Label(&pb.Call{Id: worst.row.ID, Name: worst.row.Name}), longest.Hours()/24, remedy)
}
