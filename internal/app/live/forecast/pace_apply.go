package forecast

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/roles"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/settings"
)

// The models read a ship's pace from two further columns of its call: how many times as long as the
// scenario says its manoeuvres take, and its work.
const (
	manoeuvreColumn = "learnt_manoeuvre_factor"
	workColumn      = "learnt_work_factor"
)

// halfTrusted is the share of its load that a ship must have done for its own pace and the
// terminal's to count alike.
const halfTrusted = 0.15

// isPaced reports whether any ship's pace may differ from the scenario's.
func (s *starts) isPaced() bool {
	return s.learnt.Pace.Factor != 1 || len(s.learnt.Pace.ByService) > 0 || len(s.ownPace) > 0
}

// setPace makes the models follow the learnt pace.
func (s *starts) setPace(d *scenario.Document) error {
	if !s.isPaced() {
		return nil
	}
	factor := s.learnt.Pace.Factor
	return errors.Join(
		scale(d, s.crane.All(roles.CraneRate), "/ ship."+workColumn, 1/factor),
		scale(d, s.berth.All(roles.Mooring), "* ship."+manoeuvreColumn, factor),
		scale(d, s.berth.All(roles.Unmooring), "* ship."+manoeuvreColumn, factor))
}

// usablePace leaves out of a pace what the crane model cannot follow. Otherwise the stays would go on
// differing from the forecasts, and the pace would be corrected without end.
func (s *starts) usablePace(p Pace) Pace {
	switch {
	case !s.crane.Has(roles.CraneRate):
		return Pace{Factor: 1}
	case !s.pacesEachShip():
		p.ByService = nil
	}
	return p
}

// pacesEachShip reports whether the crane model's rate can differ from ship to ship.
func (s *starts) pacesEachShip() bool {
	return slices.ContainsFunc(s.crane.All(roles.CraneRate), takesExpression)
}

func takesExpression(s core.Setting) bool { return strings.Contains(s.Type, "expression") }

// scale changes whichever of a role's settings is in force. Where the role takes an expression, that
// ends in byShip. A plain number or duration can only be multiplied by the whole terminal's factor.
func scale(d *scenario.Document, ofRole []core.Setting, byShip string, factor float64) error {
	setting, text := inForce(d, ofRole)
	if text == "" {
		return nil
	}
	number, isNumber := numberIn(setting, text)
	if isNumber {
		text = fmt.Sprint(number)
	}
	if i := slices.IndexFunc(ofRole, takesExpression); i >= 0 {
		return errors.Join(d.Set("", setting.Key, nil), d.Set("", ofRole[i].Key, fmt.Sprintf("(%s\n) %s", text, byShip)))
	}
	switch {
	case !isNumber:
		return nil
	case setting.Type == "duration":
		return d.Set("", setting.Key, core.Hours(number*factor).String())
	case setting.Type == "whole number":
		return d.Set("", setting.Key, max(1, int64(math.Round(number*factor))))
	}
	return d.Set("", setting.Key, number*factor)
}

// inForce gives the first of a role's settings whose value, or else default, is not zero. text is "" if there is none.
func inForce(d *scenario.Document, ofRole []core.Setting) (_ core.Setting, text string) {
	anyGiven := slices.ContainsFunc(ofRole, func(s core.Setting) bool { return d.Get(s.Key) != nil })
	for _, setting := range ofRole {
		text = ""
		if value := d.Get(setting.Key); value != nil {
			text = fmt.Sprint(value)
		} else if !anyGiven {
			text = strings.Trim(setting.Default, `"`)
		}
		if number, isNumber := numberIn(setting, text); text != "" && (!isNumber || number != 0) {
			return setting, text
		}
	}
	return core.Setting{}, ""
}

// numberIn reads a setting's value as a number, and a duration as hours.
func numberIn(setting core.Setting, text string) (_ float64, isNumber bool) {
	if setting.Type == "duration" {
		lasts, err := settings.ParseDuration(text)
		return lasts.Hours(), err == nil
	}
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil
}

// variant loads a changed document, with the columns that setPace may have made it read.
func (s *starts) variant(d *scenario.Document) (*scenario.Scenario, error) {
	v, err := s.scenario.Variant(d)
	if err == nil && s.isPaced() {
		log := *v.Log
		log.NumberColumns = append(slices.Clip(log.NumberColumns), manoeuvreColumn, workColumn)
		v.Log = &log
	}
	return v, err
}

// addPace gives a call's further columns its pace.
func (s *starts) addPace(ship field.Ship, numbers map[string]float64) {
	if !s.isPaced() {
		return
	}
	factor := s.learnt.Pace.of(ship.Service)
	numbers[manoeuvreColumn], numbers[workColumn] = factor, factor
	if own, has := s.ownPace[ship.ID]; has {
		numbers[workColumn] *= own
	}
}

// learnFromReports finds how much slower than expected each ship alongside has been worked, up to its
// last report of progress. The more of its load is done, the more that counts.
func (s *starts) learnFromReports(ctx context.Context) error {
	stays, row := s.stays()
	isReported := func(i int) bool {
		left := s.ships[i].Left(s.calls[i].Load)
		return left > 0 && left < s.calls[i].Load
	}
	var reported []int
	for i := range row {
		if isReported(i) {
			reported = append(reported, i)
		}
	}
	if len(reported) == 0 {
		return nil
	}
	replayed, worked, err := replay(ctx, s.unchanged.typical.From(time.Time{}, stays))
	if err != nil {
		return err
	}
	s.ownPace = map[string]float64{}
	for _, i := range reported {
		ship, twin := s.ships[i], replayed[row[i]]
		began := twin.WorkStarted
		if !ship.WorkStarted.IsZero() { // a late start is no sign of slow cranes
			began = ship.WorkStarted
		}
		left := ship.Left(twin.Load)
		tookH, expectedH := s.past(ship.Reported).Sub(began).Hours(), worked[ship.ID].timeOf(left, twin.WorkEnded).Sub(twin.WorkStarted).Hours()
		if share := 1 - left/twin.Load; tookH > 0 && expectedH > 0 && math.Abs(tookH/expectedH-1) > 1e-6 {
			s.ownPace[ship.ID] = limitFactor(math.Pow(tookH/expectedH, share/(share+halfTrusted)))
		}
	}
	return nil
}
