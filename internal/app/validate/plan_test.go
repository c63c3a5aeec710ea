package validate

import (
	"testing"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
)

func TestThePlanIsScoredOnTheCallsThatHaveOne(t *testing.T) {
	var p port
	p.add("1", 0, [2]float64{1, 12}, [2]float64{2, 12}).Plan = calllog.Plan{Berthing: hour(0), Departure: hour(7)}
	p.add("1", 20, [2]float64{20, 30}, [2]float64{23, 30}).Plan = calllog.Plan{Berthing: hour(27)}
	p.add("1", 40, [2]float64{40, 50}, [2]float64{49, 70})
	v := Score(p.twin, p.field, Window{})
	if w := v.Wait.Plan; w.N != 2 || w.MAE != 3 || w.Bias != 1 || w.Twin.MAE != 2 {
		t.Errorf("the waits score %+v", w)
	}
	if s, d := v.Stay.Plan, v.Departure.Plan; s.N != 1 || s.Bias != -3 || s.Twin.Bias != 1 || d.Bias != -5 || d.Twin.MAE != 0 {
		t.Errorf("the stays score %+v, and the departures %+v", s, d)
	}
}
