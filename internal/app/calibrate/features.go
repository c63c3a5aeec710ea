package calibrate

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/roles"
	"github.com/quaytwin/quaytwin/internal/input/settings"
	"github.com/quaytwin/quaytwin/internal/input/stats"
	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// A feature is something known at a ship's berthing that may tell of its stay.
type feature struct {
	// words name it to a reader, and expression gives it in a rule. That is empty for the hour of berthing.
	words, expression string
	// level is the place among names of each stay's value, or -1 where it has none.
	names []string
	level []int
	// size is nil for a feature of names. Otherwise it has the logarithm of each stay's value over the usual one.
	size []float64
}

const (
	// partsOfDay is how many hours of berthing are told apart.
	partsOfDay = 6
	// mostNames keeps a table within the size of an expression.
	mostNames = 600
)

// named makes a feature of the commonest values. One that is seen only once says little of another call.
func (p *problem) named(words, expression string, value func(*calllog.Call) string) *feature {
	counts := map[string]int{}
	for _, s := range p.stays {
		counts[value(s.call)]++
	}
	maps.DeleteFunc(counts, func(name string, calls int) bool { return name == "" || calls < 2 })
	names := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	f := &feature{words: words, expression: expression, names: slices.Sorted(slices.Values(names[:min(len(names), mostNames)]))}
	for _, s := range p.stays {
		i, found := slices.BinarySearch(f.names, value(s.call))
		if !found {
			i = -1
		}
		f.level = append(f.level, i)
	}
	return f
}

// sized makes a feature that acts as a power. It is held within the range of most calls, so that an odd
// ship gets no odd rate. It has no names if the values are too alike.
func (p *problem) sized(words, variable string, value func(*calllog.Call) float64) *feature {
	var values []float64
	for _, s := range p.stays {
		values = append(values, value(s.call))
	}
	sorted := slices.Sorted(slices.Values(values))
	low, usual, high := math.Ceil(stats.Quantile(sorted, 0.03)), math.Ceil(stats.Quantile(sorted, 0.5)), math.Ceil(stats.Quantile(sorted, 0.99))
	f := &feature{words: words, expression: fmt.Sprintf("(min(max(%s, %v), %v) / %v)", variable, max(low, 1), high, usual), level: make([]int, len(values))}
	if usual > 0 && high > 1.2*max(low, 1) {
		f.names = []string{""}
		for _, v := range values {
			f.size = append(f.size, math.Log(min(max(v, low, 1), high)/usual))
		}
	}
	return f
}

// candidates are the effects that the models can take. A scatter is how far the values of a feature are
// expected to lie apart, so a small one draws them harder toward the whole.
func (p *problem) candidates() (all []effect) {
	offer := func(f *feature, needed string, scatters ...pair) {
		takes := func(m roles.Model, role string) bool {
			setting, found := fitted(m, role)
			return found && reach(setting.Type) >= reach(needed)
		}
		for _, scatter := range scatters {
			canRate := scatter[rate] == 0 || takes(p.crane, roles.CraneRate)
			canFixed := scatter[fixed] == 0 || (takes(p.berth, roles.Mooring) && takes(p.berth, roles.Unmooring))
			if canRate && canFixed && (len(f.names) > 1 || f.size != nil) && (f.expression == "" || f.expression != p.grouping.expression) {
				all = append(all, effect{feature: f, scatter: scatter})
			}
		}
	}
	byName := []pair{{0.06, 0}, {0.15, 0}, {0.1, 0.2}, {0.25, 0.5}}
	offer(p.named("the service", "ship.service", func(c *calllog.Call) string { return c.Service }), settings.OverShip, byName...)
	offer(p.named("the ship's own history", "ship.name", func(c *calllog.Call) string { return c.Name }), settings.OverShip, byName[:3]...)
	offer(p.named("the berth", "berth.name", func(c *calllog.Call) string {
		if p.terminal.BerthNamed(c.Berth) == nil {
			return ""
		}
		return c.Berth
	}), settings.Formula, byName[1:]...)
	offer(p.sized("the size of the load", "ship.load", func(c *calllog.Call) float64 { return c.Load }), settings.OverShip, pair{0.3, 0})
	offer(p.sized("the ship's length", "ship.length", func(c *calllog.Call) float64 { return c.Length }), settings.OverShip, pair{0.5, 0}, pair{0.5, 1})
	if hour := p.named("the hour of berthing", "", func(c *calllog.Call) string {
		return strconv.Itoa(quay.PartOfDay(c.Berthed.In(p.scenario.Zone), partsOfDay))
	}); p.berth.Has(roles.BerthingHour) && len(hour.names) > 1 {
		all = append(all, effect{feature: hour, scatter: pair{0, 0.15}}, effect{feature: hour, scatter: pair{0, 0.4}})
	}
	return all
}

// factorsOf writes the effects on the rate, or on the fixed time, as expressions to multiply by.
func factorsOf(effects []effect, target int) (factors []string) {
	for _, e := range effects {
		switch {
		case e.scatter[target] == 0 || e.expression == "":
		case e.size != nil:
			factors = append(factors, fmt.Sprintf("%s ** %v", e.expression, math.Round(1000*e.values[0][target])/1000))
		default:
			table := map[string]float64{}
			for i, name := range e.names {
				if factor := hundredths(math.Exp(e.values[i][target])); factor != 1 {
					table[name] = max(factor, 0.01)
				}
			}
			if len(table) > 0 {
				factors = append(factors, "("+tableOf(table, e.expression, 1)+")")
			}
		}
	}
	return factors
}

// hoursByBerthing writes the effect of the hour of berthing as a list of hours, or gives nil without one.
func hoursByBerthing(effects []effect, fixedH float64) any {
	i := slices.IndexFunc(effects, func(e effect) bool { return e.expression == "" })
	if i < 0 {
		return nil
	}
	hours := slices.Repeat([]any{0.0}, partsOfDay)
	for level, name := range effects[i].names {
		part, _ := strconv.Atoi(name) // it was written as a number
		hours[part] = hundredths(max(-100, min(fixedH*math.Expm1(effects[i].values[level][fixed]), 100)))
	}
	return hours
}
