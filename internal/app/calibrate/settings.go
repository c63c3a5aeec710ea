package calibrate

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/roles"
)

// settings writes a shape, an estimate and any effects as keys of the scenario.
func (p *problem) settings(s shape, e estimate, effects []effect) map[string]any {
	groups, settings := p.groups(s, e), map[string]any{}
	rateFactors, fixedFactors := factorsOf(effects, rate), factorsOf(effects, fixed)
	if s.interference > 0 {
		rateFactors = append([]string{fmt.Sprintf("cranes ** -%v", s.interference)}, rateFactors...)
	}
	assign(settings, p.crane, roles.CraneRate, product(p.lookup(groups, func(g Group) float64 { return g.RatePerHour }), rateFactors))
	assign(settings, p.berth, roles.Mooring, product(p.lookup(groups, func(g Group) float64 { return g.MooringH }), fixedFactors))
	assign(settings, p.berth, roles.Unmooring, product(p.lookup(groups, func(g Group) float64 { return g.UnmooringH }), fixedFactors))
	assign(settings, p.berth, roles.BerthingHour, hoursByBerthing(effects, math.Exp(e.groups[0][fixed])))
	for role, limit := range map[string]int{roles.MinCranes: s.minCranes, roles.MaxCranes: s.maxCranes} {
		if limit != asGiven {
			assign(settings, p.crane, role, int64(limit))
		}
	}
	return settings
}

func (p *problem) groups(s shape, e estimate) []Group {
	groups := make([]Group, len(e.groups))
	for g, values := range e.groups {
		fixedH := math.Exp(values[fixed])
		perHour, _ := strconv.ParseFloat(strconv.FormatFloat(math.Exp(values[rate]), 'g', 4, 64), 64)
		groups[g] = Group{
			Name: p.grouping.names[g], RatePerHour: perHour,
			MooringH: hundredths(p.mooringShare(s, fixedH) * fixedH), UnmooringH: hundredths((1 - p.mooringShare(s, fixedH)) * fixedH),
		}
		if e.variance != nil {
			groups[g].RateError = hundredths(perHour * math.Sqrt(e.variance[g][rate]))
			groups[g].FixedErrorH = hundredths(fixedH * math.Sqrt(e.variance[g][fixed]))
		}
	}
	return groups
}

func hundredths(x float64) float64 { return math.Round(100*x) / 100 }

// lookup gives a number, or an expression that is a table by group with the value for all after it.
func (p *problem) lookup(groups []Group, value func(Group) float64) any {
	if !slices.ContainsFunc(groups, func(g Group) bool { return value(g) != value(groups[0]) }) {
		return value(groups[0])
	}
	values := map[string]float64{}
	for _, g := range groups[1:] {
		values[g.Name] = value(g)
	}
	return tableOf(values, p.grouping.expression, value(groups[0]))
}

// tableOf writes an expression that looks a key up, and gives otherwise for any other.
func tableOf(values map[string]float64, key string, otherwise float64) string {
	var table strings.Builder
	for _, name := range slices.Sorted(maps.Keys(values)) {
		fmt.Fprintf(&table, "  %s: %v,\n", strconv.Quote(name), values[name])
	}
	return fmt.Sprintf("{\n%s}[%s] ?? %v", table.String(), key, otherwise)
}

// product multiplies a number or a table by some expressions.
func product(base any, factors []string) any {
	if len(factors) == 0 || base == 0.0 {
		return base
	}
	if _, isTable := base.(string); isTable {
		base = fmt.Sprintf("(%v)", base)
	}
	return fmt.Sprintf("%v * %s", base, strings.Join(factors, " * "))
}

// describe fills in the fitted values of a result. plain is the fit before any effects.
func (p *problem) describe(r *Result, best, plain *fit) {
	groups := p.groups(best.shape, best.estimate)
	for _, s := range p.stays {
		groups[s.group].Calls++
	}
	r.All, r.Groups, r.Interference = groups[0], slices.Clip(groups[1:]), best.interference
	r.All.Calls = len(p.stays)
	// Effects match their own calls better than later ones, so they narrow the spreads only by their gain on those.
	spreads := p.fitSharing(plain, false)
	narrowed := func(spread float64, within Interval) (float64, Interval) {
		return hundredths(spread * (1 - best.gain)), Interval{hundredths(within[0] * (1 - best.gain)), within[1]}
	}
	r.CraneSpread, r.CraneSpreadInterval = narrowed(spreads.craneSpread, spreads.craneInterval)
	r.BerthSpread, r.BerthSpreadInterval = narrowed(spreads.berthSpread, spreads.berthInterval)
	r.settings, r.Effects = p.settings(best.shape, best.estimate, best.effects), append([]string{}, best.notes...)
	assign(r.settings, p.crane, roles.Spread, r.CraneSpread)
	assign(r.settings, p.berth, roles.Spread, r.BerthSpread)
	limit := func(role string) any {
		setting, _ := fitted(p.crane, role)
		if value, changed := r.settings[setting.Key]; changed {
			return value
		}
		return p.scenario.Document.Get(setting.Key)
	}
	r.MinCranes, r.MaxCranes = limit(roles.MinCranes), limit(roles.MaxCranes)
	r.NotFitted = p.notFitted()
}
