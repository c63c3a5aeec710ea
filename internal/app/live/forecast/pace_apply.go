package forecast

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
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

// scale changes whichever of a role's settings is given. Where the role takes an expression, that
// ends in byShip. A plain number or duration can only be multiplied by the whole terminal's factor.
func scale(d *scenario.Document, ofRole []core.Setting, byShip string, factor float64) error {
	formula := slices.IndexFunc(ofRole, func(s core.Setting) bool { return strings.Contains(s.Type, "expression") })
	for _, setting := range ofRole {
		value := d.Get(setting.Key)
		if value == nil {
			continue
		}
		var scaled any
		switch given := value.(type) {
		case int64:
			scaled = float64(given) * factor
		case float64:
			scaled = given * factor
		case string:
			if lasts, err := settings.ParseDuration(given); err == nil && setting.Type == "duration" {
				value, scaled = lasts.Hours(), core.Hours(lasts.Hours()*factor).String()
			}
		}
		if formula >= 0 {
			return errors.Join(d.Set("", setting.Key, nil), d.Set("", ofRole[formula].Key, fmt.Sprintf("(%v\n) %s", value, byShip)))
		}
		if scaled != nil {
			return d.Set("", setting.Key, scaled)
		}
	}
	return nil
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
