package twin

import (
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/host"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Components says what is running, and after a timed run what each has taken.
func (t *Twin) Components() []results.Component {
	all := make([]results.Component, len(t.members))
	for i, m := range t.members {
		var usage host.Usage
		if m.process != nil {
			usage = m.process.Usage()
		} else if m.timed != nil {
			usage = host.Usage{Steps: m.timed.Steps, Computing: m.timed.Spent}
		}
		if m.Restarts = usage.Restarts; t.took > 0 {
			seconds := func(d time.Duration) float64 { return max(d, 0).Round(time.Microsecond).Seconds() }
			m.Time = &results.ComponentTime{
				Steps: usage.Steps, RoundTrips: usage.RoundTrips,
				ComputingS: seconds(usage.Computing), TransitS: seconds(usage.Transit), WaitingS: seconds(t.took - usage.Computing - usage.Transit),
			}
		}
		if m.standby != nil {
			m.Fallback = m.standby.took
		}
		all[i] = m.Component
	}
	return all
}

func (t *Twin) fallbacks() (sentences []string) {
	for _, m := range t.members {
		if m.standby != nil && m.standby.took != nil {
			sentences = append(sentences, fmt.Sprintf("%s %s", m, m.standby.took))
		}
	}
	return sentences
}
