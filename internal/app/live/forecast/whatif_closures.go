package forecast

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/roles"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A Closure is a stretch of a continuous quay that takes no new ship, from now for some hours.
//
// The protocol has no word for that, but every policy knows to keep clear of a ship. So a stand-in
// lies there: a call with no load, whose unmooring lasts as long as the closure.
type Closure struct {
	FromM float64 `json:"from_m" key:"from_m" min:"0" max:"100000"`
	ToM   float64 `json:"to_m"   key:"to_m" need:"true" min:"1" max:"100000" doc:"where the stretch ends"`
	Hours float64 `json:"hours"  key:"hours" need:"true" min:"0.01" max:"336" doc:"the hours for which it is closed"`
}

const (
	standInPrefix = "closed stretch "
	// closedColumn holds a stand-in's hours, and 0 for a ship.
	closedColumn = "closed_stretch_h"
)

// addStandIns puts the closures' stand-ins after the ships.
func (s *starts) addStandIns(closures []Closure, m models) {
	if len(closures) == 0 {
		return
	}
	now, ships := s.seen.Now, len(s.ships)
	for i, c := range closures {
		ship := field.Ship{
			ID: standInPrefix + strconv.Itoa(i+1), State: field.Alongside, Load: new(0.0), LengthM: c.ToM - c.FromM,
			Arrived: now, Berthed: now, PositionM: new(c.FromM),
		}
		call := s.callOf(ship)
		call.Holds = nil
		s.ships, s.calls = append(s.ships, ship), append(s.calls, call)
		s.work = append(s.work, slices.Repeat([]work{{ended: now, fits: true}}, s.scenario.Live.Replications))
	}
	for i := range s.calls {
		numbers := map[string]float64{closedColumn: 0}
		maps.Copy(numbers, s.calls[i].Numbers)
		if s.calls[i].Numbers = numbers; i >= ships {
			numbers[closedColumn] = closures[i-ships].Hours
		}
	}
	s.standIns = len(closures)
	for _, terminal := range []*scenario.Scenario{m.random, m.typical} {
		log := *terminal.Log
		log.NumberColumns = append(slices.Clip(log.NumberColumns), closedColumn)
		terminal.Log = &log
	}
}

// holdStandIns makes the berth model keep each stand-in for its hours.
func (s *starts) holdStandIns(d *scenario.Document, closures []Closure) error {
	if len(closures) == 0 {
		return nil
	}
	unmooring := s.berth.All(roles.Unmooring)
	i := slices.IndexFunc(unmooring, takesExpression)
	if i < 0 {
		return mistake.In("closures", "need a setting of the berth model that has the role %s and takes an expression", roles.Unmooring)
	}
	setting, text := inForce(d, unmooring)
	if number, isNumber := numberIn(setting, text); isNumber || text == "" {
		text = fmt.Sprint(number)
	}
	var failures []error
	for _, other := range unmooring {
		failures = append(failures, d.Set("", other.Key, nil))
	}
	formula := fmt.Sprintf("ship.%s > 0 ? ship.%[1]s : (%s\n)", closedColumn, text)
	return errors.Join(append(failures, d.Set("", unmooring[i].Key, formula))...)
}

// standInCost is what a run has charged for the stand-ins, which nobody pays.
func (s *starts) standInCost(run []results.Call) (cost float64) {
	for _, row := range run[len(run)-s.standIns:] {
		cost += row.Cost
	}
	return cost
}

// dropStandIns leaves only the ships in a forecast.
func (s *starts) dropStandIns(f *Forecast) {
	ships := len(f.Ships) - s.standIns
	f.Ships, f.planned = f.Ships[:ships], f.planned[:ships]
	f.Decisions = slices.DeleteFunc(f.Decisions, func(d results.Decision) bool { return strings.HasPrefix(d.Call, standInPrefix) })
}

// setGangs puts a number of gangs on duty round the clock. Breaks, holidays and wind stay.
func setGangs(d *scenario.Document, gangs int) error {
	switch {
	case gangs == 0:
		return nil
	case d.Get("shifts") == nil:
		return mistake.In("gangs", "the scenario has no [shifts], so every crane has a gang; take out a crane, or change a ship's gangs")
	}
	return errors.Join(d.Set("", "shifts.week", nil), d.Set("", "shifts.gangs", int64(gangs)))
}
