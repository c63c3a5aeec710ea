package forecast

import (
	"bytes"
	"encoding/json"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// mostDecisions is how many of the policy's coming decisions a forecast lists.
const mostDecisions = 50

// advice is the decision log of the typical run.
type advice struct {
	zone *time.Location
	log  bytes.Buffer
}

func (a *advice) observer() core.Observer {
	return twin.NewDecisionLog(&a.log, a.zone, quaylevel.Level{})
}

// addTo gives a forecast the first decisions, and each ship its first cranes and the reason for its berth.
func (a *advice) addTo(f *Forecast) error {
	ships := map[string]*Ship{}
	for i := range f.Ships {
		ships[f.Ships[i].ID] = &f.Ships[i]
	}
	for decoder := json.NewDecoder(&a.log); decoder.More(); {
		var d results.Decision
		if err := decoder.Decode(&d); err != nil {
			return err
		}
		if len(f.Decisions) < mostDecisions {
			f.Decisions = append(f.Decisions, d)
		}
		if ship := ships[d.Call]; ship != nil && d.Order == "berth" {
			ship.Reason = d.Reason
		}
		for id, cranes := range d.Cranes {
			if ship := ships[id]; ship != nil && ship.Cranes == 0 {
				ship.Cranes = cranes
			}
		}
	}
	return nil
}
