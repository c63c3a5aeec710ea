package validate

import (
	"errors"
	"math"
	"os"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// A timeSpent is a container's dwell in days, as of its leaving, or a truck's turn time in minutes, as of its arrival.
type timeSpent struct {
	at     time.Time
	length float64
	flow   string
}

func dwellsOf(records []scenario.RecordedStay) (stays []timeSpent) {
	for _, r := range records {
		stays = append(stays, timeSpent{r.Out, r.Out.Sub(r.In).Hours() / 24, r.Flow})
	}
	return stays
}

func turnTimesOf(records []scenario.RecordedStay) (stays []timeSpent) {
	for _, r := range records {
		stays = append(stays, timeSpent{at: r.In, length: r.Out.Sub(r.In).Minutes()})
	}
	return stays
}

// spanOf holds all of some stays, of which there must be one.
func spanOf(stays []timeSpent) Window {
	byTime := func(a, b timeSpent) int { return a.at.Compare(b.at) }
	return Window{slices.MinFunc(stays, byTime).at, slices.MaxFunc(stays, byTime).at.Add(time.Second)}
}

func spanOfSteps(steps []results.Step) Window { return Window{steps[0].At, steps[len(steps)-1].At} }

// within narrows a window that has both its ends.
func (w Window) within(other Window) Window {
	return Window{times.Latest(w.From, other.From), times.EarliestKnown(w.Until, other.Until)}
}

func (w Window) in(zone *time.Location) string {
	return "from " + w.From.In(zone).Format(minuteLayout) + " to " + w.Until.In(zone).Format(minuteLayout)
}

// checkYardRecords refuses, before the run, records of the yard or the gate that could not be scored.
func checkYardRecords(s *scenario.Scenario, window Window) (err error) {
	v := &s.Validate
	if len(v.Containers.Stays)+len(v.Trucks.Stays) > 0 && !s.Common().EveryMove {
		return s.Document.Locate(mistake.In("detail", `must be "moves" to validate against records of containers or trucks`))
	}
	check := func(path string, span Window) {
		if shared := span.within(window); !shared.From.Before(shared.Until) {
			err = errors.Join(err, mistake.At(path, 0, "has no record between --from and --until; they are %s", span.in(s.Zone)))
		}
	}
	if len(v.Yard.Steps) > 0 {
		check(v.Yard.Path, spanOfSteps(v.Yard.Steps))
	}
	if len(v.Containers.Stays) > 0 {
		check(v.Containers.Path, spanOf(dwellsOf(v.Containers.Stays)))
	}
	if len(v.Trucks.Stays) > 0 {
		check(v.Trucks.Path, spanOf(turnTimesOf(v.Trucks.Stays)))
	}
	return err
}

// twinYard is the twin's side of the records, and the span of its run.
type twinYard struct {
	span          Window
	fill          []results.Step
	dwells, turns []timeSpent
}

func readTwinYard(path, measure string) (*twinYard, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	twin := &twinYard{}
	for point, err := range tsdb.Read(file) {
		if err != nil {
			return nil, err
		}
		if point.Source == results.SourceTwin {
			twin.add(point, measure)
		}
	}
	return twin, nil
}

func (t *twinYard) add(p tsdb.Point, measure string) {
	at := p.Time.In(time.UTC)
	t.span = Window{times.EarliestKnown(t.span.From, at), at.Add(time.Second)}
	if fill, is := fieldOf(p, "yard", measure); is && p.ID == "total" {
		t.fill = append(t.fill, results.Step{At: at, Value: fill})
	} else if days, is := fieldOf(p, "container", "dwell_days"); is {
		t.dwells = append(t.dwells, timeSpent{at, days, p.ID})
	} else if minutes, is := fieldOf(p, "gate_visit", "turn_min"); is {
		t.turns = append(t.turns, timeSpent{at: at.Add(-core.Hours(minutes / 60)).Round(time.Millisecond), length: minutes})
	}
}

func fieldOf(p tsdb.Point, kind, key string) (value float64, has bool) {
	for i := 0; p.Kind == kind && i < len(p.Fields); i++ {
		if p.Fields[i].Key == key {
			return numberOf(p.Fields[i])
		}
	}
	return 0, false
}

// assessYard scores the records of the yard and the gate against the trajectories at path. Each table
// is scored where it, the run and the window overlap.
func assessYard(v *results.Validation, s *scenario.Scenario, path string) error {
	records := &s.Validate
	if len(records.YardRecords()) == 0 {
		return nil
	}
	twin, err := readTwinYard(path, records.Yard.Measure)
	if err != nil {
		return err
	}
	window, whole := twin.span.within(Window{v.From, v.Until}), Window{}
	note := func(path string, span Window, scored bool) {
		if !scored {
			err = errors.Join(err, mistake.At(path, 0, "has nothing to score: its records are %s, the twin runs %s, and both need some between --from and --until; "+
				"without calls, set start", span.in(s.Zone), twin.span.in(s.Zone)))
		} else if span = span.within(window); whole.From.IsZero() {
			whole = span
		} else {
			whole = Window{times.Earliest(whole.From, span.From), times.Latest(whole.Until, span.Until)}
		}
	}
	if steps := records.Yard.Steps; len(steps) > 0 {
		v.Fill = scoreFill(twin.fill, steps, records.Yard.Measure, window)
		note(records.Yard.Path, spanOfSteps(steps), v.Fill != nil)
	}
	if field := dwellsOf(records.Containers.Stays); len(field) > 0 {
		v.Dwell = scoreStays(twin.dwells, field, window, s.Zone, false)
		note(records.Containers.Path, spanOf(field), v.Dwell != nil)
	}
	if field := turnTimesOf(records.Trucks.Stays); len(field) > 0 {
		v.Turn = scoreStays(twin.turns, field, window, s.Zone, true)
		note(records.Trucks.Path, spanOf(field), v.Turn != nil)
	}
	if len(v.Pairs) == 0 && v.Moves == nil && !whole.From.IsZero() {
		v.Start, v.End = whole.From.In(s.Zone), whole.Until.In(s.Zone)
	}
	return err
}

// scoreFill gives nil where there is nothing to compare. It reads the twin at the times of the records,
// or else a daily count would be set against all that the twin does until the next.
func scoreFill(twin, field []results.Step, measure string, window Window) *results.FillScores {
	var read []results.Step
	for _, step := range field {
		if twin = since(twin, step.At); len(twin) > 0 && !twin[0].At.After(step.At) {
			read = append(read, results.Step{At: step.At, Value: twin[0].Value})
		}
	}
	scored := spanOfSteps(field).within(window)
	f := &results.FillScores{Measure: measure, Trajectory: Compare(read, field, scored.From, scored.Until)}
	if f.Hours == 0 {
		return nil
	}
	start := f.Field[0].At
	f.Naive = results.Constant{Value: f.FieldMean, InSample: true}
	if len(field)-len(since(field, start)) >= fewestCalls {
		f.Naive = results.Constant{Value: Compare(field, field, field[0].At, start).FieldMean}
	}
	f.NaiveMAE = Compare([]results.Step{{Value: float64(f.Naive.Value)}}, field, start, scored.Until).MAE
	return f
}

// meanDistance is that of some values from a constant.
func meanDistance(values []float64, from float64) results.Number {
	sum := 0.0
	for _, value := range values {
		sum += math.Abs(value - from)
	}
	return results.Number(sum / float64(len(values)))
}
