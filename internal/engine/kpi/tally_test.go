package kpi

import (
	"math"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
)

func hour(h float64) core.Time { return core.Time(core.Hours(h)) }

type reading struct {
	hour  float64
	id    string
	field core.Field
}

// script samples its readings, one in each step.
type script struct {
	core.Component
	readings []reading
}

func (s *script) Step(_ core.Input, out *core.Output) error {
	out.Sample("meter", s.readings[0].id, s.readings[0].field)
	s.readings = s.readings[1:]
	return nil
}

// tally gives the figure "f" of a run that ends at hour 10.
func tally(figure core.Figure, period Period, readings []reading) (kpis map[string]float64, warnings []string, err error) {
	figure.Key, figure.Kind, figure.Field = "f", "meter", "kw"
	t := Tally{Period: period}
	component := t.Watch("plugins.meter", &script{readings: readings}, core.Spec{Figures: []core.Figure{figure}})
	for _, r := range readings {
		if err := component.Step(core.Input{Now: hour(r.hour)}, &core.Output{}); err != nil {
			return nil, nil, err
		}
	}
	kpis = map[string]float64{}
	err = t.Settled(hour(10))
	return kpis, t.AddTo(kpis), err
}

func kw(value float64) core.Field { return core.Float("kw", value) }

var whole = Period{Until: core.Never}

// A has 10 until hour 4, then 2. B has 6 from hour 2 and 1 from hour 8, where its 99 lasts no time.
var twoMeters = []reading{{0, "A", kw(10)}, {2, "B", kw(6)}, {4, "A", kw(2)}, {8, "B", kw(99)}, {8, "B", kw(1)}}

func TestEachMethodOverTwoEntities(t *testing.T) {
	for _, c := range []struct {
		figure         core.Figure
		whole, trimmed float64 // the trimmed period is from hour 3 to hour 8
	}{
		{core.Figure{Method: core.Last}, 2 + 1, 2 + 6},
		{core.Figure{Method: core.Sum}, 118, 2},
		{core.Figure{Method: core.Max}, 10, 10},
		{core.Figure{Method: core.Max, Total: true}, 16, 16},
		{core.Figure{Method: core.Mean}, (40 + 12 + 36 + 2) / (10 + 8.0), (10 + 8 + 30) / (5 + 5.0)},
		{core.Figure{Method: core.Mean, Total: true}, (40 + 12 + 36 + 2) / 10.0, (10 + 8 + 30) / 5.0},
		{core.Figure{Method: core.Percentile, Percentile: 40}, 2, 2},
		{core.Figure{Method: core.Percentile, Percentile: 41}, 6, 2},
		{core.Figure{Method: core.Percentile, Percentile: 100}, 99, 2},
	} {
		for period, want := range map[Period]float64{whole: c.whole, {From: hour(3), Until: hour(8), WarmUp: true}: c.trimmed} {
			kpis, warnings, err := tally(c.figure, period, twoMeters)
			if got, has := kpis["f"]; !has || math.Abs(got-want) > 1e-12 || warnings != nil || err != nil {
				t.Errorf("%+v over %+v: got %v, %q, %v; want %v", c.figure, period, kpis, warnings, err, want)
			}
		}
	}
}

func TestOnlyAWarmUpHidesWhatCameBeforeTheFirstArrival(t *testing.T) {
	for _, c := range []struct {
		method core.Method
		warmUp bool
		want   float64
	}{{core.Max, true, 6}, {core.Max, false, 10}, {core.Sum, false, 118}, {core.Mean, false, (12 + 24 + 2) / 12.0}} {
		kpis, _, _ := tally(core.Figure{Method: c.method}, Period{From: hour(4), Until: core.Never, WarmUp: c.warmUp}, twoMeters)
		if math.Abs(kpis["f"]-c.want) > 1e-12 {
			t.Errorf("%+v: got %v", c, kpis)
		}
	}
}

func TestTheMeanOfATruthIsItsShareOfTheTime(t *testing.T) {
	kpis, _, _ := tally(core.Figure{Method: core.Mean}, whole, []reading{{0, "A", core.Bool("kw", true)}, {2.5, "A", core.Bool("kw", false)}})
	if kpis["f"] != 0.25 {
		t.Errorf("got %v, want 0.25", kpis)
	}
}

func TestAFigureThatCannotBeWorkedOutIsLeftOutWithAWarning(t *testing.T) {
	for want, c := range map[string]struct {
		method   core.Method
		readings []reading
	}{
		`plugins.meter never sampled the field "kw"`: {core.Sum, []reading{{0, "A", core.Float("kW", 1)}}},
		"no value for it in the period":              {core.Mean, []reading{{10, "A", kw(1)}}},
		"too large":                                  {core.Sum, []reading{{0, "A", kw(1e308)}, {1, "A", kw(1e308)}}},
	} {
		if kpis, warnings, _ := tally(core.Figure{Method: c.method}, whole, c.readings); len(kpis) > 0 || len(warnings) != 1 || !strings.Contains(warnings[0], want) {
			t.Errorf("got %v and %q, want only a warning with %q", kpis, warnings, want)
		}
	}
}

func TestAFieldThatIsNoNumberFailsTheStep(t *testing.T) {
	for _, field := range []core.Field{core.Text("kw", "high"), kw(math.NaN())} {
		if _, _, err := tally(core.Figure{Method: core.Last}, whole, []reading{{0, "A", field}}); err == nil || !strings.Contains(err.Error(), `kw of meter "A"`) {
			t.Errorf("%+v gave %v", field, err)
		}
	}
}
