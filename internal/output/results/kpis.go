package results

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// KPI describes one figure of a summary.
type KPI struct {
	Key, Label string
	// Unit is "h", "%" for a fraction of one, or empty for money and counts.
	Unit string
	Doc  string
}

// KPIs are the built-in figures, in the order in which they are shown.
var KPIs = []KPI{
	{"cost_total", "Total cost", "", "crane-hours worked and ship-hours in port at their prices, and any inland cost"},
	{"cost_bound", "Cost bound", "", "a cost that no policy can beat"},
	{"turnaround_h_total", "Total turnaround", "h", "arrival to departure, summed over the ships"},
	{"wait_h_mean", "Mean wait", "h", "arrival to berthing"},
	{"wait_h_max", "Longest wait", "h", "arrival to berthing"},
	{"late_h_total", "Total lateness", "h", "departure after the due time, summed over the ships"},
	{"crane_hours", "Crane-hours", "h", "worked, without moving and standing by"},
	{"berth_occupancy", "Berth occupancy", "%", "of the berths' time, from first arrival to last departure"},
	{"crane_utilisation", "Crane utilisation", "%", "of the cranes' time, from first arrival to last departure"},
	{"makespan_h", "Makespan", "h", "first arrival to last departure"},
	{"containers", "Containers", "", "carried between quay and stack"},
	{"moves_per_hour", "Moves per hour", "", "of one quay crane, with its waiting for vehicles"},
	{"crane_wait_h", "Crane waiting", "h", "quay cranes prepared and waiting for a vehicle"},
	{"crane_wait_share", "Crane waiting share", "%", "of the quay cranes' time on containers"},
	{"empty_driving_share", "Empty driving", "%", "of the vehicles' driving time in the terminal"},
	{"vehicle_utilisation", "Vehicle utilisation", "%", "of the vehicles' time spent driving and in transfers"},
	{"cost_inland", "Inland cost", "", "driving, parking, handling, storage and backlog in the hinterland"},
	{"containers_inland", "Containers delivered", "", "by the hinterland network"},
	{"inland_done_h", "Last delivery", "h", "from the start of the run"},
	{"unserved_demand", "Unserved demand", "", "containers not collected or not delivered at the end"},
	{"backlog_mean", "Mean backlog", "", "containers not collected or not delivered, over the steps"},
	{"empty_truck_share", "Empty trucks", "%", "of the trucks' driving in the hinterland"},
	{"trucks_peak", "Peak trucks in use", "", "driving or waiting at one time"},
	{"solver_gap_median", "Median solver gap", "%", "the estimated error of a hinterland plan's cost, over the steps"},
	{"solver_gap_p95", "Solver gap, 95th percentile", "%", "one step in 20 has a larger gap"},
	{"solver_gap_max", "Worst solver gap", "%", "of any step's plan"},
}

// These start the keys of a barge's, a train's or a ship's use, and of one type of truck's empty driving.
const (
	servicePrefix    = "service_use_"
	emptyTruckPrefix = "empty_truck_share_of_"
)

// DescribeKPI gives the built-in KPI with this key, or else describes a user's own.
func DescribeKPI(key string) (kpi KPI, builtIn bool) {
	if i := slices.IndexFunc(KPIs, func(k KPI) bool { return k.Key == key }); i >= 0 {
		return KPIs[i], true
	}
	if name, isService := strings.CutPrefix(key, servicePrefix); isService {
		return KPI{Key: key, Label: "Use of " + name, Unit: "%", Doc: "its mean load, of its capacity"}, true
	}
	if name, isType := strings.CutPrefix(key, emptyTruckPrefix); isType {
		return KPI{Key: key, Label: "Empty trucks: " + strings.ReplaceAll(name, "_", " "), Unit: "%", Doc: "of the driving of this type of truck"}, true
	}
	return KPI{Key: key, Label: key, Doc: "defined in the scenario"}, false
}

// OrderKPIs describes the figures that a summary has: the built-in ones, then the user's own.
func OrderKPIs[V any](values map[string]V) []KPI {
	var ordered []KPI
	for _, kpi := range KPIs {
		if _, has := values[kpi.Key]; has {
			ordered = append(ordered, kpi)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if kpi, _ := DescribeKPI(key); !slices.Contains(KPIs, kpi) {
			ordered = append(ordered, kpi)
		}
	}
	return ordered
}

// FormatKPI gives a figure for reading, without its unit. A fraction becomes a percentage.
func FormatKPI(key string, value float64) string {
	printer := message.NewPrinter(language.English)
	switch kpi, builtIn := DescribeKPI(key); {
	case kpi.Unit == "%":
		return printer.Sprintf("%.1f", 100*value)
	case (!builtIn || key == "containers") && value == math.Trunc(value):
		return printer.Sprintf("%.0f", value)
	case !builtIn && math.Abs(value) < 1:
		return strconv.FormatFloat(value, 'g', 4, 64)
	default:
		return printer.Sprintf("%.2f", value)
	}
}
