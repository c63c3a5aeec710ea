package twin

import (
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/host"
	"github.com/quaytwin/quaytwin/internal/engine/timing"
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
		if m.withFallback != nil {
			m.Fallback = m.withFallback.took
		}
		all[i] = m.Component
	}
	return all
}

func (t *Twin) fallbacks() (sentences []string) {
	for _, m := range t.members {
		if m.withFallback != nil && m.withFallback.took != nil {
			sentences = append(sentences, fmt.Sprintf("%s %s", m, m.withFallback.took))
		}
	}
	return sentences
}

// startTiming wraps the components whose steps are to be timed. A process keeps its own account.
func (t *Twin) startTiming(w Watchers) {
	for i := range t.members {
		if m := &t.members[i]; (w.Timed && m.process == nil) || (w.TimePolicies && m.spec.Policy) {
			m.timed = &timing.Timed{Component: m.component}
			if m.component = m.timed; w.TimePolicies && m.spec.Policy {
				m.timed.Instants = &t.decisions
			}
		}
	}
}

func (t *Twin) perDecision() time.Duration {
	var spent time.Duration
	for _, m := range t.members {
		if m.timed != nil && m.timed.Instants != nil {
			spent += m.timed.Spent
		}
	}
	return spent / time.Duration(max(t.decisions.Count, 1))
}
