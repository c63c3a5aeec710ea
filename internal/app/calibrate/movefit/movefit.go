// Package movefit fits the quay cranes, the vehicles and the yard to a terminal's move history.
//
// The gaps between a crane's handovers give its cycle, its twin lifts and its stops, and the vehicles'
// names give the fleet. Those gaps include waiting for vehicles, so the twin then works the same
// ships, and the settings are corrected until its history, rounded alike, reads as the field's.
package movefit

import (
	"context"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/calibrate"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

const (
	// fewestMoves is the least that anything is fitted on.
	fewestMoves = 50
	// finestStep is what finer times are rounded to, so that one likelihood serves all histories.
	finestStep = 10 * time.Second
	// stopFactor is how many usual cycles a gap must exceed to be a stop.
	stopFactor = 4
)

// Result is what was fitted.
type Result struct {
	Format int       `json:"format"`
	Until  time.Time `json:"until,omitzero"`
	Ships  int       `json:"ships"`
	Moves  int       `json:"moves"`
	Runs   int       `json:"runs"`
	// ResolutionS is the step to which the history's times are rounded, or 0.
	ResolutionS float64 `json:"resolution_s"`
	// StopAboveS is the gap above which a crane is taken to have stopped.
	StopAboveS float64 `json:"stop_above_s"`
	// All holds for the cranes that are not among Cranes.
	All    Crane   `json:"all"`
	Cranes []Crane `json:"cranes,omitempty"`
	// Vehicles is the number in the fitted scenario. Fleet is nil unless the history names them.
	Vehicles int    `json:"vehicles"`
	Fleet    *Fleet `json:"fleet,omitempty"`
	Yard     Yard   `json:"yard"`
	// Field and Twin are the pace on the ships that were fitted on.
	Field Pace `json:"field"`
	Twin  Pace `json:"twin"`
	// Findings say in sentences what was fitted, and Unpinned what the history cannot tell.
	Findings []string `json:"findings"`
	Unpinned []string `json:"unpinned"`
	Warnings []string `json:"warnings,omitempty"`

	document *scenario.Document
}

// Crane is how one crane works, or all of them.
type Crane struct {
	// Name is the history's, and Number the twin's.
	Name   string `json:"name,omitempty"`
	Number int    `json:"number,omitempty"`
	Moves  int    `json:"moves"`
	Cycle
	Stops []Stop `json:"stops"`
}

// Pace is how fast cranes work on a ship.
type Pace struct {
	PerCraneHour float64 `json:"per_crane_hour"`
	// BetweenStops is the same without the gaps that count as stops.
	BetweenStops float64 `json:"per_crane_hour_between_stops"`
}

// problem is the part of a history that is fitted on.
type problem struct {
	scenario *scenario.Scenario
	options  calibrate.Options

	// cranes are the names in the whole history, in the order in which the twin numbers them.
	cranes []string
	moves  []scenario.RecordedMove
	field  *record
	// standIns are the names under vehicle that are no vehicle's.
	standIns []string
	// step is what the times of moves are rounded to: the history's resolution, or else finestStep.
	resolution, step time.Duration
	// longest is the longest gap, in seconds, that is not a stop.
	longest  float64
	jobsFile string
}

// Fit calibrates a scenario that has [moves], on the ships whose first move is in the period. Until
// may be zero, and By may be "crane". No time of another ship has a bearing on the result.
func Fit(ctx context.Context, s *scenario.Scenario, o calibrate.Options) (*Result, error) {
	ctx, endPlugins := twin.KeepPlugins(ctx)
	defer endPlugins()
	p, err := newProblem(s, o)
	if err != nil {
		return nil, err
	}
	r := p.firstFit()
	defer func() { _ = os.Remove(p.jobsFile) }()
	if err := p.writeJobs(); err != nil {
		return nil, err
	}
	if err := p.tune(ctx, r); err != nil {
		return nil, err
	}
	movesToCheck := 5000.0
	for _, stop := range r.All.Stops { // rare, long stops take many moves to average out
		movesToCheck = clamp(stop.MeanMin*stop.EveryMoves, movesToCheck, 40000)
	}
	simulated, err := p.simulate(ctx, r, int(movesToCheck))
	if err != nil {
		return nil, err
	}
	r.Field, r.Twin = p.paceOf(p.field), p.paceOf(simulated)
	p.explain(r)
	r.document, err = p.document(r)
	return r, err
}

func newProblem(s *scenario.Scenario, o calibrate.Options) (*problem, error) {
	history := &s.Validate.Moves
	if o.By != "" && o.By != "crane" {
		return nil, mistake.At("--by", 0, "is %q; a move history can only be fitted by crane", o.By)
	}
	for _, c := range s.ComponentsIn("crane", "truck") {
		if c.Command != nil {
			return nil, s.Document.Locate(mistake.In(c.Name+".command", "a move history is fitted with the built-in models only; leave this out"))
		}
	}
	moves, _ := history.OfShipsStartingIn(o.From, o.Until)
	resolution := resolutionOf(moves)
	p := &problem{scenario: s, options: o, resolution: resolution, step: max(resolution, finestStep)}
	p.cranes = slices.SortedFunc(maps.Keys(countNames(history.Rows, craneOf)), func(a, b string) int { return table.CompareNames("#"+a, "#"+b) })
	p.moves = rounded(moves, p.step)
	p.standIns = forgetStandIns(p.moves)
	p.field = read(p.moves)
	gaps := secondsOf(p.field.gaps)
	if len(gaps) < fewestMoves {
		return nil, mistake.At(history.Path, 0, "has %d cycles on the ships that start in the period, and calibration needs %d; its first move is at %s",
			len(gaps), fewestMoves, history.Rows[0].AtQuay.In(s.Zone).Format(minuteLayout))
	}
	if quantile(gaps, 0.7) == 0 {
		return nil, mistake.At(history.Path, 0, "gives most moves the same time as the crane's move before, so no cycle can be fitted; at_quay must be each container's own time, to the minute or better")
	}
	p.longest = stopFactor * max(meanBetween(gaps, 0.5, 0.8), p.step.Seconds())
	return p, nil
}

// firstFit reads the settings from the record, as if no crane had waited.
func (p *problem) firstFit() *Result {
	moves, o := p.moves, p.options
	r := &Result{
		Format: results.Format, Until: o.Until, Ships: len(countNames(moves, shipOf)), Moves: len(moves),
		ResolutionS: p.resolution.Seconds(), StopAboveS: p.longest, All: Crane{Moves: len(moves)},
	}
	r.All.Cycle, _ = p.cycleIn(p.field, "", nil)
	r.Fleet = fitFleet(p.moves, p.field, p.working(p.field, ""))
	r.Yard = p.firstYard(r.Fleet)
	r.Vehicles = p.vehicles(r)
	counts := countNames(moves, craneOf)
	for _, name := range p.cranes {
		if o.By == "" {
			break
		}
		if _, enough := p.cycleIn(p.field, name, r.Fleet); enough {
			r.Cranes = append(r.Cranes, Crane{Name: name, Number: p.numberOf(name), Moves: counts[name]})
		}
	}
	p.setStops(r, 0)
	return r
}

// setStops gives the cranes their stops, less the seconds that the twin takes to bring a vehicle after one.
func (p *problem) setStops(r *Result, restart float64) {
	r.All.Stops = fitStops(secondsOf(p.field.gaps), r.All.Cycle, p.longest, p.step.Seconds(), restart)
	for i, c := range r.Cranes {
		r.Cranes[i].Stops = stopsOfOne(secondsOf(those(p.field.gaps, func(g gap) bool { return g.crane == c.Name })), r.All.Stops)
	}
}

// working gives the gaps that are no stops: those of one crane, or with no name those of all.
func (p *problem) working(r *record, crane string) []gap {
	return those(r.gaps, func(g gap) bool { return g.seconds <= p.longest && (crane == "" || g.crane == crane) })
}

// cycleIn is the cycle that a record shows, and whether it has enough moves for that.
func (p *problem) cycleIn(r *record, crane string, fleet *Fleet) (_ Cycle, enough bool) {
	gaps := p.working(r, crane)
	if fleet != nil && fleet.Bottleneck {
		gaps = withVehicleBack(gaps)
	}
	return fitCycle(secondsOf(gaps), p.step.Seconds(), p.longest), len(gaps) >= fewestMoves
}

func (p *problem) paceOf(r *record) Pace {
	return Pace{3600 / max(1, mean(secondsOf(r.gaps))), 3600 / max(1, mean(secondsOf(p.working(r, ""))))}
}
