package forecast

import (
	"math"
	"slices"
	"time"
)

// Pace is how long stays now take, against what the scenario expects.
type Pace struct {
	// Calls counts the stays that it is learnt from.
	Calls int `json:"calls"`
	// Factor is 1.2 where stays are a fifth longer than in the scenario. ByService has the services that differ from that.
	Factor    float64            `json:"factor"`
	ByService map[string]float64 `json:"by_service,omitempty"`
}

func (p Pace) of(service string) float64 {
	if factor, has := p.ByService[service]; has {
		return factor
	}
	return p.Factor
}

const (
	// scenarioWeight is how many stays the scenario's own pace counts for at first.
	scenarioWeight = 2
	// firstScatter is the scatter of the logarithms of stays that is assumed until some have been seen.
	firstScatter = 0.25
	// mostFactor limits how many times slower or faster than the scenario a terminal or a ship is taken to be.
	mostFactor = 4
)

// A tracker follows the logarithm of the real over the expected stay.
type tracker struct {
	// memory is the number of stays that it averages over, and 0 for one that keeps to the scenario.
	memory float64
	// prior is how many stays a service needs before half of its own difference is believed.
	prior float64

	level    float64
	services map[string][2]float64 // the sum of a service's differences, and their number
	missed   float64               // the sum of its errors, each made before the stay was known
}

func (t *tracker) of(service string) float64 {
	own := t.services[service]
	return t.level + own[0]/(own[1]+t.prior)
}

// follow takes the stays in turn. A difference counts for at most twice the usual one, so that one
// ship under repair does not slow the whole terminal.
func (t *tracker) follow(stays []lesson) {
	t.services = map[string][2]float64{}
	scatter := firstScatter
	for i, l := range stays {
		ratio := math.Log(l.stayH() / l.Stay.CalibratedH)
		miss := ratio - t.of(l.Service)
		t.missed += math.Abs(miss)
		if t.memory == 0 {
			continue
		}
		limited := func(difference float64) float64 { return max(-2*scatter, min(difference, 2*scatter)) }
		if own := t.services[l.Service]; l.Service != "" {
			t.services[l.Service] = [2]float64{own[0] + limited(ratio-t.level), own[1] + 1}
		}
		gain := 1 / min(float64(i+1+scenarioWeight), t.memory)
		t.level += gain * limited(miss)
		scatter += gain * (math.Abs(miss) - scatter)
	}
}

// learnPace tries short and long memories, with and without a pace for each service, and takes the
// one that would have forecast the stays best. A scenario that is still true is thus left alone.
func learnPace(e Experience) Pace {
	stays := slices.DeleteFunc(e.finished(func(l lesson) time.Time { return l.Departed }), func(l lesson) bool {
		return l.Stay.CalibratedH <= 0 || l.Berthed.IsZero() || l.stayH() <= 0
	})
	best := tracker{prior: math.Inf(1)}
	best.follow(stays)
	for _, memory := range []float64{80, 30, 10} {
		for _, prior := range []float64{math.Inf(1), 20, 4} {
			t := tracker{memory: memory, prior: prior}
			if t.follow(stays); t.missed < best.missed-1e-6 {
				best = t
			}
		}
	}
	pace := Pace{Calls: len(stays), Factor: limitFactor(math.Exp(best.level)), ByService: map[string]float64{}}
	for service := range best.services {
		if best.of(service) != best.level {
			pace.ByService[service] = limitFactor(math.Exp(best.of(service)))
		}
	}
	return pace
}

func limitFactor(factor float64) float64 { return max(1.0/mostFactor, min(factor, mostFactor)) }
