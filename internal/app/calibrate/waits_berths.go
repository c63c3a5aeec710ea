package calibrate

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/roles"
	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// berthUse is which berths the ships of a log have used.
type berthUse struct {
	// order has the berths, the most used first. unused are those that next to no ship had.
	order, unused []string
	// longestM is by berth, where longer ships clearly kept away from it.
	longestM map[string]float64
	// allow and prefer are by service, where that clearly differs from the rest.
	allow, prefer map[string][]string
}

// unlikely is the chance below which a berth is not taken to have been missed by luck.
const unlikely = 0.002

func (p *problem) berthUseOf(waits []wait) berthUse {
	use := berthUse{longestM: map[string]float64{}, allow: map[string][]string{}, prefer: map[string][]string{}}
	all, services, longest := map[string]int{}, map[string]map[string]int{}, map[string]float64{}
	for _, w := range waits {
		if services[w.Service] == nil {
			services[w.Service] = map[string]int{}
		}
		all[w.Berth]++
		services[w.Service][w.Berth]++
		longest[w.Berth] = max(longest[w.Berth], w.Length)
	}
	for _, berth := range p.terminal.Berths {
		longer := 0
		for _, w := range waits {
			if w.Length > longest[berth.Name] {
				longer++
			}
		}
		switch use.order = append(use.order, berth.Name); {
		case len(waits) >= 20*len(p.terminal.Berths) && 100*all[berth.Name] < len(waits):
			use.unused = append(use.unused, berth.Name)
		case math.Pow(1-float64(longer)/float64(len(waits)), float64(all[berth.Name])) < unlikely:
			use.longestM[berth.Name] = math.Ceil(longest[berth.Name])
		}
	}
	slices.SortStableFunc(use.order, func(a, b string) int { return all[b] - all[a] })
	if len(use.longestM)+len(use.unused) == len(use.order) { // some berth must take any ship
		clear(use.longestM)
	}
	for service, own := range services {
		if service != "" {
			use.addService(service, own, all, len(waits))
		}
	}
	return use
}

func (u *berthUse) addService(service string, own, all map[string]int, total int) {
	calls := 0
	for _, n := range own {
		calls += n
	}
	order := slices.SortedStableFunc(slices.Values(u.order), func(a, b string) int { return own[b] - own[a] })
	used := slices.DeleteFunc(slices.Clone(order), func(berth string) bool { return 25*own[berth] <= calls })
	elsewhere, share := 0, 0.0
	for _, berth := range order[len(used):] {
		elsewhere, share = elsewhere+own[berth], share+float64(all[berth])/float64(total)
	}
	if len(used) > 0 && share > 0 && share < 1 && (distuv.Binomial{N: float64(calls), P: share}).CDF(float64(elsewhere)) < unlikely {
		u.allow[service] = used
	}
	if len(used) > 0 && order[0] != u.order[0] && isSignificant(own[order[0]], own[u.order[0]]) {
		u.prefer[service] = used
	}
}

// settings writes the preferences, and if asked the restrictions, as keys of the scenario. It also puts them in words.
// The scenario's own rules stay, since they may hold limits that no ship of the log has met.
func (u *berthUse) settings(p *problem, restrict bool) (changes map[string]any, notes []string) {
	changes, ranks, services := map[string]any{}, map[string]float64{}, map[string]any{}
	for i, name := range u.order {
		ranks[name] = float64(len(u.order) - i)
	}
	isOpen := func(role string) bool { return p.berth.Has(role) && p.scenario.Document.Get(p.berth.Key(role)) == nil }
	restrict = restrict && isOpen(roles.BerthAllow)
	if isOpen(roles.BerthPrefer) && !slices.EqualFunc(u.order, p.terminal.Berths, func(name string, b *quay.Berth) bool { return name == b.Name }) {
		assign(changes, p.berth, roles.BerthPrefer, tableOf(ranks, "berth.name", 0))
		notes = append(notes, "ships prefer the berths in the order "+strings.Join(u.order, ", "))
	}
	var conditions []string
	for _, name := range u.order {
		if limit, limited := u.longestM[name]; restrict && limited {
			conditions = append(conditions, fmt.Sprintf("(berth.name != %s || ship.length <= %v)", strconv.Quote(name), limit))
			notes = append(notes, fmt.Sprintf("berth %s takes ships of up to %v m", name, limit))
		} else if restrict && slices.Contains(u.unused, name) {
			conditions, notes = append(conditions, "berth.name != "+strconv.Quote(name)), append(notes, "berth "+name+" is hardly used")
		}
	}
	if len(conditions) > 0 {
		assign(changes, p.berth, roles.BerthAllow, strings.Join(conditions, " && "))
	}
	if p.scenario.Document.Get("berth.service") != nil || !slices.ContainsFunc(p.berth.Settings, func(s core.Setting) bool { return s.Key == "service.NAME.allow" }) {
		return changes, notes
	}
	add := func(key, verb string, lists map[string][]string) {
		for service, berths := range lists {
			table, _ := services[service].(map[string]any)
			if table == nil {
				table = map[string]any{}
			}
			table[key], services[service], changes["berth.service"] = berths, table, services
		}
		if len(lists) > 0 {
			notes = append(notes, fmt.Sprintf("services that %s some berths: %d", verb, len(lists)))
		}
	}
	if add("prefer", "prefer", u.prefer); restrict {
		add("allow", "keep to", u.allow)
	}
	return changes, notes
}
