package plan

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/settings"
)

// planners are what a [plan] table can use. A new one is a file, and a line here.
var planners = []planner{
	positionsPlanner,
	cranesPlanner,
	holdsPlanner,
	transportPlanner,
	hinterlandPlanner,
}

// A planner makes problems of scenarios.
type planner struct {
	name, doc string
	// settings gives a pointer to a struct of its keys, at their defaults.
	settings func() opener
}

// An opener is a planner's settings, once they have been read.
type opener interface {
	// open states the problem of a scenario that is sound in all else. The keys of its mistakes
	// are whole, as in plan.cycle.
	open(ctx context.Context, s *scenario.Scenario) (solvable, error)
}

// solvable is the part of a Problem that is a planner's own.
type solvable interface {
	Solve(ctx context.Context, options Options) (Solution, error)
}

type scenarioProblem struct {
	solvable
	planner  string
	scenario *scenario.Scenario
}

func (p *scenarioProblem) Name() string { return p.scenario.Name }

func (p *scenarioProblem) Save(dir string) error { return p.scenario.Save(dir) }

// Planners describes the planners and their settings.
func Planners() []core.Spec {
	specs := make([]core.Spec, len(planners))
	for i, p := range planners {
		specs[i] = core.Spec{Name: p.name, Doc: p.doc, Settings: settings.Describe(p.settings())}
	}
	return specs
}

// Open states the problem that the [plan] table of a sound scenario asks for.
func Open(ctx context.Context, s *scenario.Scenario) (Problem, error) {
	if s.Document.Get("plan") == nil {
		return nil, mistake.At(s.Document.File, 0, "has no [plan] table. On a continuous quay, set plan.use to one of these:\n%s"+
			`Separate berths are planned within a run ("quaytwin run --policy planner"), or from a benchmark file (--instance).`, plannerList())
	}
	name, keys, err := readTable(s)
	if err != nil {
		return nil, err
	}
	problem, err := keys.open(ctx, s)
	if err != nil {
		return nil, s.Document.Locate(err)
	}
	return &scenarioProblem{problem, name, s}, nil
}

// Check reports the mistakes in a scenario's [plan] table, if it has one. Unless the rest of the
// scenario is sound, it looks only at the keys.
func Check(ctx context.Context, s *scenario.Scenario, sound bool) (err error) {
	if _, isTable := s.Document.Get("plan").(map[string]any); !isTable {
		return nil
	}
	if sound {
		_, err = Open(ctx, s)
	} else {
		_, _, err = readTable(s)
	}
	return err
}

func readTable(s *scenario.Scenario) (name string, keys opener, err error) {
	table, _ := s.Document.Get("plan").(map[string]any)
	table = maps.Clone(table)
	delete(table, "reading") // the scenario reads the tables
	if table["use"] == nil {
		return "", nil, s.Document.Locate(mistake.In("plan.use", "is missing; set it to one of these:\n%s", strings.TrimSuffix(plannerList(), "\n")))
	}
	name, table = fmt.Sprint(table["use"]), maps.Clone(table)
	delete(table, "use")
	var names []string
	for _, p := range planners {
		if names = append(names, p.name); p.name == name {
			keys = p.settings()
			return name, keys, s.Document.Locate(mistake.Under("plan", settings.Decode("plan", table, s.Zone, keys)))
		}
	}
	return "", nil, s.Document.Locate(mistake.In("plan.use", "there is no planner %q; %s", name, mistake.Hint(name, names)))
}

func plannerList() string {
	var text strings.Builder
	for _, p := range planners {
		fmt.Fprintf(&text, "  %s: %s\n", p.name, p.doc)
	}
	return text.String()
}

// firstPeriodStart is the start of the period in which the first call arrives. Periods count from
// midnight, so that those of an hour start on the hour.
func firstPeriodStart(calls []calllog.Call, period time.Duration, zone *time.Location) time.Time {
	first := slices.MinFunc(calls, func(a, b calllog.Call) int { return a.Arrival.Compare(b.Arrival) }).Arrival.In(zone)
	midnight := time.Date(first.Year(), first.Month(), first.Day(), 0, 0, 0, 0, zone)
	return midnight.Add(first.Sub(midnight).Truncate(period))
}
