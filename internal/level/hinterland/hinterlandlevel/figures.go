package hinterlandlevel

import (
	"fmt"
	"strings"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// The figures of the hinterland.
var (
	Cost = core.Figure{Key: "cost_inland", Label: "Inland cost", Unit: core.UnitMoney,
		Doc: "driving, parking, handling, storage and backlog in the hinterland"}
	Delivered = core.Figure{Key: "containers_inland", Label: "Containers delivered", Count: true, HigherIsBetter: true,
		Doc: "by the hinterland network"}
	LastDelivery = core.Figure{Key: "inland_done_h", Label: "Last delivery", Unit: "h",
		Doc: "from the start of the run"}
	UnservedDemand = core.Figure{Key: "unserved_demand", Label: "Unserved demand", Count: true, Headline: true,
		Doc: "containers not collected or not delivered at the end"}
	MeanBacklog = core.Figure{Key: "backlog_mean", Label: "Mean backlog",
		Doc: "containers not collected or not delivered, over the steps"}
	EmptyTrucks = core.Figure{Key: "empty_truck_share", Label: "Empty trucks", Unit: core.UnitPercent,
		Doc: "of the trucks' driving in the hinterland"}
	PeakTrucks = core.Figure{Key: "trucks_peak", Label: "Peak trucks in use", Count: true,
		Doc: "driving or waiting at one time"}
	MedianGap = core.Figure{Key: "solver_gap_median", Label: "Median solver gap", Unit: core.UnitPercent,
		Doc: "the estimated error of a hinterland plan's cost, over the steps"}
	GapP95 = core.Figure{Key: "solver_gap_p95", Label: "Solver gap, 95th percentile", Unit: core.UnitPercent,
		Doc: "one step in 20 has a larger gap"}
	WorstGap = core.Figure{Key: "solver_gap_max", Label: "Worst solver gap", Unit: core.UnitPercent,
		Doc: "of any step's plan"}

	// EmptyTrucksOf is a family with a figure for each type of truck.
	EmptyTrucksOf = core.Figure{Key: "empty_truck_share_of_*", Label: "Empty trucks: *", Unit: core.UnitPercent,
		Doc: "of the driving of this type of truck"}
	// ServiceUse is a family with a figure for each barge, train or ship.
	ServiceUse = core.Figure{Key: "service_use_*", Label: "Use of *", Unit: core.UnitPercent, HigherIsBetter: true,
		Doc: "its mean load, of its capacity"}
)

// Figures are in the order in which they are shown.
func (Level) Figures() []core.Figure {
	return []core.Figure{Cost, Delivered, LastDelivery, UnservedDemand, MeanBacklog, EmptyTrucks, PeakTrucks, MedianGap, GapP95, WorstGap, EmptyTrucksOf, ServiceUse}
}

// Variables are those of a run without a network.
func (Level) Variables() rules.Variables { return Variables(nil, nil, nil) }

// Variables are what [kpis] can read besides the figures. Services and types of truck are not known
// when an expression is compiled, so functions take their names. emptyShares is by type of truck.
func Variables(kpis map[string]float64, truckTypes []string, emptyShares []float64) rules.Variables {
	return rules.Variables{
		"empty_truck_share_of": func(name string) (float64, error) {
			for i, truckType := range truckTypes {
				if strings.EqualFold(truckType, name) {
					return emptyShares[i], nil
				}
			}
			return 0, fmt.Errorf("this run has no type of truck %q", name)
		},
		"service_use": func(name string) (float64, error) {
			if use, has := kpis[results.MemberKey(ServiceUse, name)]; has {
				return use, nil
			}
			return 0, fmt.Errorf("this run has no service %q with a limit on its storage", name)
		},
	}
}
