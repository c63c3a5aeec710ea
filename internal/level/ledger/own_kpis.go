package ledger

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/traffic"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// kpiEnv is what a user's KPI can read.
type kpiEnv struct {
	Calls            []servedShip `expr:"calls"`
	CostTotal        float64      `expr:"cost_total"`
	CostBound        float64      `expr:"cost_bound"`
	TurnaroundHTotal float64      `expr:"turnaround_h_total"`
	WaitHMean        float64      `expr:"wait_h_mean"`
	WaitHMax         float64      `expr:"wait_h_max"`
	LateHTotal       float64      `expr:"late_h_total"`
	CraneHours       float64      `expr:"crane_hours"`
	BerthOccupancy   float64      `expr:"berth_occupancy"`
	CraneUtilisation float64      `expr:"crane_utilisation"`
	MakespanH        float64      `expr:"makespan_h"`

	Containers         float64 `expr:"containers"`
	MovesPerHour       float64 `expr:"moves_per_hour"`
	CraneWaitH         float64 `expr:"crane_wait_h"`
	CraneWaitShare     float64 `expr:"crane_wait_share"`
	EmptyDrivingShare  float64 `expr:"empty_driving_share"`
	VehicleUtilisation float64 `expr:"vehicle_utilisation"`
	// The size of the fleet lets a KPI put a price on it.
	Vehicles    int `expr:"vehicles"`
	StackCranes int `expr:"stack_cranes"`

	CostInland       float64 `expr:"cost_inland"`
	ContainersInland float64 `expr:"containers_inland"`
	InlandDoneH      float64 `expr:"inland_done_h"`
	UnservedDemand   float64 `expr:"unserved_demand"`
	BacklogMean      float64 `expr:"backlog_mean"`
	EmptyTruckShare  float64 `expr:"empty_truck_share"`
	TrucksPeak       float64 `expr:"trucks_peak"`
	SolverGapMedian  float64 `expr:"solver_gap_median"`
	SolverGapP95     float64 `expr:"solver_gap_p95"`
	SolverGapMax     float64 `expr:"solver_gap_max"`
	// These take a name, since the services and types of truck are not known when a KPI is compiled.
	EmptyTruckShareOf func(name string) (float64, error) `expr:"empty_truck_share_of"`
	ServiceUse        func(name string) (float64, error) `expr:"service_use"`
}

type servedShip struct {
	rules.Ship
	Berth       string    `expr:"berth"`
	Arrival     time.Time `expr:"arrival"`
	Berthed     time.Time `expr:"berthed"`
	Departed    time.Time `expr:"departed"`
	WaitH       float64   `expr:"wait_h"`
	StayH       float64   `expr:"stay_h"`
	TurnaroundH float64   `expr:"turnaround_h"`
	LateH       float64   `expr:"late_h"`
	CraneHours  float64   `expr:"crane_hours"`
	Cost        float64   `expr:"cost"`
}

// OwnKPIs are the figures that a scenario defines. One goroutine may use them at a time.
type OwnKPIs map[string]*rules.Program[kpiEnv, float64]

var kpiName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)

// CompileKPIs checks a scenario's [kpis] table.
func CompileKPIs(sources map[string]string, common *pb.Common) (OwnKPIs, error) {
	own := OwnKPIs{}
	var mistakes []error
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		var err error
		if _, builtIn := results.DescribeKPI(name); builtIn || !kpiName.MatchString(name) {
			err = mistake.In("kpis."+name, "needs a name of letters, digits and _ that no built-in KPI has")
		} else {
			own[name], err = rules.Setting[kpiEnv, float64]("kpis."+name, sources[name], common)
		}
		mistakes = append(mistakes, err)
	}
	return own, errors.Join(mistakes...)
}

// AddOwnKPIs adds a scenario's figures to the built-in ones. It adds all that it can work out.
func (l *Ledger) AddOwnKPIs(kpis map[string]float64, own OwnKPIs, kept Kept) error {
	if len(own) == 0 {
		return nil
	}
	env := l.kpiEnv(kpis, kept)
	var mistakes []error
	for _, name := range slices.Sorted(maps.Keys(own)) {
		value, err := own[name].Run(env)
		if err == nil && math.IsInf(value, 0) {
			err = fmt.Errorf("the result is %g", value)
		}
		if err != nil {
			mistakes = append(mistakes, mistake.In("kpis."+name, "fails: %v%s", err, lacking(own[name], kpis)))
			continue
		}
		kpis[name] = value
	}
	return errors.Join(mistakes...)
}

// lacking ends a message with a built-in figure that an expression reads and the run does not have.
func lacking(program *rules.Program[kpiEnv, float64], kpis map[string]float64) string {
	for _, kpi := range results.KPIs {
		if _, has := kpis[kpi.Key]; !has && kpi.Key != "late_h_total" && program.Uses(kpi.Key) {
			return "; this run has no " + kpi.Key
		}
	}
	return ""
}

func (l *Ledger) kpiEnv(kpis map[string]float64, kept Kept) *kpiEnv {
	// A figure that the run lacks must not pass for zero. Only lateness is, where nothing is due.
	figure := func(key string) float64 {
		if value, has := kpis[key]; has {
			return value
		}
		return math.NaN()
	}
	env := &kpiEnv{
		CostTotal: figure("cost_total"), CostBound: figure("cost_bound"), TurnaroundHTotal: figure("turnaround_h_total"),
		WaitHMean: figure("wait_h_mean"), WaitHMax: figure("wait_h_max"), LateHTotal: kpis["late_h_total"],
		CraneHours: figure("crane_hours"), BerthOccupancy: figure("berth_occupancy"),
		CraneUtilisation: figure("crane_utilisation"), MakespanH: figure("makespan_h"),
		Containers: figure("containers"), MovesPerHour: figure("moves_per_hour"),
		CraneWaitH: figure("crane_wait_h"), CraneWaitShare: figure("crane_wait_share"),
		EmptyDrivingShare: figure("empty_driving_share"), VehicleUtilisation: figure("vehicle_utilisation"),
		Vehicles: l.Transport.Vehicles, StackCranes: l.Transport.StackCranes,
		CostInland: figure("cost_inland"), ContainersInland: figure("containers_inland"), InlandDoneH: figure("inland_done_h"),
		UnservedDemand: figure("unserved_demand"), BacklogMean: figure("backlog_mean"),
		EmptyTruckShare: figure("empty_truck_share"), TrucksPeak: figure("trucks_peak"),
		SolverGapMedian: figure("solver_gap_median"), SolverGapP95: figure("solver_gap_p95"), SolverGapMax: figure("solver_gap_max"),
		EmptyTruckShareOf: l.Inland.emptyShareOf,
		ServiceUse: func(name string) (float64, error) {
			if use, has := kpis[results.ServiceKPI(name)]; has {
				return use, nil
			}
			return 0, fmt.Errorf("this run has no service %q with a limit on its storage", name)
		},
	}
	for _, i := range kept.Calls {
		call := l.Calls[i]
		env.Calls = append(env.Calls, servedShip{
			Ship:  rules.ShipOf(traffic.Announcement(&l.log[i], i), l.zone),
			Berth: call.Berth, Arrival: call.Arrival, Berthed: call.Berthed, Departed: call.Departed,
			WaitH: call.Berthed.Sub(call.Arrival).Hours(), StayH: call.Departed.Sub(call.Berthed).Hours(),
			TurnaroundH: call.Departed.Sub(call.Arrival).Hours(), LateH: lateHours(&call),
			CraneHours: call.CraneHours, Cost: call.Cost,
		})
	}
	return env
}

func lateHours(call *results.Call) float64 {
	if call.Due.IsZero() {
		return 0
	}
	return max(0, call.Departed.Sub(call.Due).Hours())
}
