package calibrate

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/roles"
)

// settings writes a shape and an estimate as keys of the scenario.
func (p *problem) settings(s shape, e estimate) map[string]any {
	groups := p.groups(s, e)
	perHour := p.lookup(groups, func(g Group) float64 { return g.RatePerHour })
	if s.interference > 0 {
		if _, isTable := perHour.(string); isTable {
			perHour = fmt.Sprintf("(%v)", perHour)
		}
		perHour = fmt.Sprintf("%v * cranes ** -%v", perHour, s.interference)
	}
	settings := map[string]any{}
	assign(settings, p.crane, roles.CraneRate, perHour)
	assign(settings, p.berth, roles.Mooring, p.lookup(groups, func(g Group) float64 { return g.MooringH }))
	assign(settings, p.berth, roles.Unmooring, p.lookup(groups, func(g Group) float64 { return g.UnmooringH }))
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
			MooringH: hundredths(s.split * fixedH), UnmooringH: hundredths((1 - s.split) * fixedH),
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
	var table strings.Builder
	for _, g := range groups[1:] {
		fmt.Fprintf(&table, "  %s: %v,\n", strconv.Quote(g.Name), value(g))
	}
	return fmt.Sprintf("{\n%s}[%s] ?? %v", table.String(), p.grouping.expression, value(groups[0]))
}

// describe fills in the fitted values of a result.
func (p *problem) describe(r *Result, best *fit) {
	groups := p.groups(best.shape, best.estimate)
	for _, s := range p.stays {
		groups[s.group].Calls++
	}
	r.All, r.Groups, r.Interference = groups[0], slices.Clip(groups[1:]), best.interference
	r.All.Calls = len(p.stays)
	work, fixedTime := p.spreads(best)
	r.CraneSpread, r.BerthSpread = hundredths(work), hundredths(fixedTime)

	r.settings = p.settings(best.shape, best.estimate)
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
