package kpi

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	pb "github.com/quaytwin/quaytwin/proto"
)

type gate struct{}

func (gate) Name() string               { return "gate" }
func (gate) Figures() []core.Figure     { return []core.Figure{{Key: "queue_h"}, {Key: "lane_use_*"}} }
func (gate) Variables() rules.Variables { return rules.Variables{"lanes": 0} }

func declaring(key string) core.Spec {
	return core.Spec{Figures: []core.Figure{{Key: key, Kind: "meter", Field: "kwh", Method: core.Sum}}}
}

func TestBadDeclarations(t *testing.T) {
	for _, c := range []struct {
		want  string
		spoil func(*core.Figure)
	}{
		{"needs a key of letters", func(f *core.Figure) { f.Key = "2 kWh" }},
		{"needs a key of letters", func(f *core.Figure) { f.Key = "" }},
		{"is also one of the gate level", func(f *core.Figure) { f.Key = "queue_h" }},
		{"is also one of the gate level", func(f *core.Figure) { f.Key = "lane_use_north" }},
		{"is also one of [plugins.first]", func(f *core.Figure) { f.Key = "taken" }},
		{"means something in expressions", func(f *core.Figure) { f.Key = "lanes" }},
		{"means something in expressions", func(f *core.Figure) { f.Key = "count" }},
		{"means something in expressions", func(f *core.Figure) { f.Key = "true" }},
		{`unknown method "maxx"; did you mean max?`, func(f *core.Figure) { f.Method = "maxx" }},
		{"needs the kind and the field", func(f *core.Figure) { f.Field = "" }},
		{"above 0 and at most 100", func(f *core.Figure) { f.Method, f.Percentile = core.Percentile, math.NaN() }},
		{"does not use", func(f *core.Figure) { f.Percentile = 95 }},
	} {
		set, spec := NewSet([]gate{{}}, "", ""), declaring("kwh")
		c.spoil(&spec.Figures[0])
		err := errors.Join(set.Declare("plugins.first", declaring("taken")), set.Declare("plugins.second", spec))
		if err == nil || !strings.HasPrefix(err.Error(), "plugins.second: the figure") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v gave %v, want %q", spec.Figures[0], err, c.want)
		}
	}
	twice := core.Spec{Figures: append(declaring("kwh").Figures, declaring("kwh").Figures...), Charts: []core.Chart{{Title: "Power"}}}
	if faults := Faults(twice); len(faults) != 2 {
		t.Errorf("a repeated figure and a chart of nothing gave %v", faults)
	}
}

func TestExpressionsReadLevelsAndDeclaredFigures(t *testing.T) {
	evaluate := func(name, source string) (float64, error) {
		set, kpis := NewSet([]gate{{}}, "", ""), map[string]float64{"kwh": 12}
		if err := errors.Join(set.Declare("plugins.meter", declaring("kwh")), set.Define(map[string]string{name: source}, &pb.Common{})); err != nil {
			return 0, err
		}
		err := set.AddOwn(kpis, func() rules.Variables { return rules.Variables{"lanes": 3} })
		return kpis[name], err
	}
	if got, err := evaluate("own", "kwh / lanes"); got != 4 || err != nil {
		t.Errorf("got %v, %v; want 4", got, err)
	}
	for want, c := range map[string][2]string{
		"unknown name kwhh; did you mean kwh?": {"own", "kwhh"},
		"this run has no queue_h":              {"own", "kwh + queue_h"},
		"is also a figure of [plugins.meter]":  {"kwh", "1"},
		"that no built-in KPI has":             {"lane_use_north", "1"},
	} {
		if _, err := evaluate(c[0], c[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", c, err, want)
		}
	}
}
