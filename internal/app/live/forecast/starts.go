package forecast

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/dist"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/times"
)

const (
	// MostShips is how many ships one forecast takes.
	MostShips = 1000
	// soonest is how soon a ship that is past its ETA is taken to arrive.
	soonest = 30 * time.Minute
	// givenUp is how long after its ETA a ship that has not come is left out.
	givenUp = 3 * 24 * time.Hour
	// lately is longer than any changeover or passage.
	lately = 24 * time.Hour
)

// starts are the states from which a forecast's runs begin. They differ in what has not been
// observed: when ships will arrive, and how far the work on those alongside has come.
type starts struct {
	*Forecaster
	seen       field.Observed
	experience Experience
	learnt     Learnt
	// ownPace is how many times as long as the learnt pace says a ship's work takes, by its reports.
	ownPace map[string]float64
	// unchanged is the terminal with its observed outages.
	unchanged models
	ships     []field.Ship   // those to be forecast
	calls     []calllog.Call // one for each of ships
	// work has an estimate from each replication, for each of ships that is alongside.
	work [][]work
	// standIns is how many of the last ships stand for closed stretches.
	standIns int
}

func (f *Forecaster) startsFrom(ctx context.Context, seen field.Observed, experience Experience) (*starts, error) {
	s := &starts{Forecaster: f, seen: seen, experience: experience, learnt: experience.learn()}
	s.learnt.Pace = s.usablePace(s.learnt.Pace)
	for _, ship := range seen.Ships {
		due := !ship.ETA.IsZero() && ship.ETA.Sub(seen.Now) <= f.scenario.Live.Horizon && seen.Now.Sub(ship.ETA) < givenUp
		if ship.State == field.Waiting || ship.State == field.Alongside || (ship.State == field.Expected && due) {
			s.ships = append(s.ships, ship)
		}
	}
	if len(s.ships) > MostShips {
		return nil, fmt.Errorf("%d ships are in port or due, and a forecast takes at most %d", len(s.ships), MostShips)
	}
	slices.SortStableFunc(s.ships, func(a, b field.Ship) int { return cmp.Or(a.Arrived, a.ETA).Compare(cmp.Or(b.Arrived, b.ETA)) })
	err := s.build()
	if err == nil && f.scenario.Live.Adapt && s.pacesEachShip() {
		err = s.learnFromReports(ctx)
	}
	if err == nil && len(s.ownPace) > 0 {
		err = s.build()
	}
	if err != nil {
		return nil, err
	}
	return s, s.catchUp(ctx)
}

// build makes the calls and the models, at the pace that has been learnt so far.
func (s *starts) build() (err error) {
	s.calls = nil
	for _, ship := range s.ships {
		s.calls = append(s.calls, s.callOf(ship))
	}
	s.unchanged, err = s.modelsOf(Change{})
	return err
}

// begin gives a run of some calls from now. It knows where ships have lately left, since a berth's
// changeover and the next ship's passage may be under way.
func (s *starts) begin(terminal *scenario.Scenario, calls []calllog.Call) *scenario.Scenario {
	run := terminal.From(s.seen.Now, calls)
	for _, ship := range s.seen.Ships {
		if ship.State == field.Gone && s.seen.Now.Sub(ship.Departed) < lately && (ship.Berth != "" || ship.PositionM != nil) {
			run.State.Vacated = append(run.State.Vacated,
				calllog.Vacated{Berth: ship.Berth, At: s.past(ship.Departed), PositionM: *cmp.Or(ship.PositionM, new(0.0)), LengthM: s.lengthOf(ship)})
		}
	}
	slices.SortStableFunc(run.State.Vacated, func(a, b calllog.Vacated) int { return a.At.Compare(b.At) })
	return run
}

// past puts at now a time that a sender's clock has put in the future.
func (s *starts) past(t time.Time) time.Time { return times.Earliest(t, s.seen.Now) }

// typical has every ship on time, and the median of the estimates of its work.
func (s *starts) typical(change Change) []calllog.Call {
	return s.draw(change, func(string) float64 { return s.etaError.Quantile(0.5) }, func(estimates []work) work {
		return slices.SortedFunc(slices.Values(estimates), compareWork)[len(estimates)/2]
	})
}

// random is the start of replication k.
func (s *starts) random(k int, change Change) []calllog.Call {
	etaError := func(id string) float64 { return dist.Draw(s.etaError, core.Stream(s.seed(k), "eta error", id)) }
	return s.draw(change, etaError, func(estimates []work) work { return estimates[k] })
}

func (s *starts) draw(change Change, etaErrorH func(id string) float64, pick func([]work) work) []calllog.Call {
	calls := slices.Clone(s.calls)
	for i, ship := range s.ships {
		call := &calls[i]
		switch ship.State {
		case field.Expected:
			call.Arrival = times.Latest(call.ETA.Add(core.Hours(etaErrorH(call.ID))), s.seen.Now.Add(soonest))
		case field.Alongside:
			w := pick(s.work[i])
			call.Alongside = &calllog.Alongside{
				ID: ship.ID, Berth: ship.Berth, PositionM: ship.PositionM, Berthed: s.past(ship.Berthed), Done: call.Load - w.left, WorkEnded: w.ended,
			}
		}
		change.delay(call, s.seen.Now)
	}
	return calls
}

// seed is the same for replication k of every forecast, so that forecasts differ only as the facts do.
func (f *Forecaster) seed(k int) uint64 {
	return uint64(core.Stream(uint64(f.scenario.Seed), "forecast", strconv.Itoa(k)).Int32())
}

func (f *Forecaster) reseeded(s *scenario.Scenario, k int) *scenario.Scenario {
	s.Seed = int(f.seed(k))
	return s
}

// delayH is how much later a change makes its ship arrive in replication k. Those hours are paid
// for like hours in port, or every delay of a ship that would have waited would look like a saving.
func (s *starts) delayH(k int, change Change) (hours float64) {
	if change.Call == "" {
		return 0
	}
	delayed := s.random(k, change)
	for i, call := range s.random(k, Change{}) {
		hours += delayed[i].Arrival.Sub(call.Arrival).Hours()
	}
	return hours
}
