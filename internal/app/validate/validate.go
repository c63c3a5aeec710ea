package validate

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/playback"
	"github.com/quaytwin/quaytwin/internal/app/validate/validationpage"
	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Result is a run folder with its validation, which is nil unless the run was complete.
type Result struct {
	*run.Result
	Validation *results.Validation
}

// Scenario runs s on all of its calls, and scores those in the window. The result is nil if it
// failed before there was a folder.
func Scenario(ctx context.Context, s *scenario.Scenario, window Window, o run.Options) (*Result, error) {
	if err := checkRecords(s, window); err != nil {
		return nil, err
	}
	return runAndScore(ctx, s, window, o, nil)
}

// Forecasts is Scenario for the forecasts that a live shadow would have made. The folder's run is
// still that of the scenario.
func Forecasts(ctx context.Context, s *scenario.Scenario, window Window, o run.Options) (*Result, error) {
	if err := checkRecords(s, window); err != nil {
		return nil, err
	}
	if !s.QuayOnly() {
		return nil, mistake.At(s.Document.File, 0, "--forecast is for the quay level alone, as the live shadow is")
	}
	meter := progress.New(o.Log, "forecasts made")
	hindcast, err := playback.Forecasts(ctx, s, playback.Period(window), meter.Set)
	meter.Close()
	if err != nil {
		return nil, err
	}
	return runAndScore(ctx, s, window, o, hindcast)
}

// runAndScore scores the hindcast, or the run where that is nil.
func runAndScore(ctx context.Context, s *scenario.Scenario, window Window, o run.Options, hindcast *playback.Hindcast) (*Result, error) {
	if len(s.Tolerances) > 0 { // they may name the figures of the user's plugins
		if err := twin.CheckOwn(ctx, s); err != nil {
			return nil, err
		}
	}
	series, err := fieldSeries(ctx, s, window, o.Influx)
	if err != nil {
		return nil, s.Document.Locate(err)
	}
	var result Result
	o.Field = func(observer core.Observer) error {
		calls := s.Log.Calls
		if checkCalls(s.Log, Window{}) != nil { // arrivals alone would show ships that wait for ever
			calls = nil
		}
		return errors.Join(playField(calls, observer), playMoves(s.Validate.Moves.Rows, observer))
	}
	o.Report = func(r *run.Result, calls []results.Call) error {
		if hindcast != nil {
			calls = forecastCalls(hindcast, s.Log.Calls, s.Zone)
		}
		v := assess(s, r.Summary, calls, window)
		if hindcast != nil {
			scoreForecasts(v, pair(calls, s.Log.Calls), hindcast.Learnt)
		}
		movesErr := assessMoves(ctx, v, s, r.Dir, calls, o)
		yardErr := assessYard(v, s, r.Path(results.TrajectoriesFile))
		// A series or tolerance that fails must not cost the user the other scores.
		seriesErr := scoreSeries(v, s.Validate.Series, series, r.Path(results.TrajectoriesFile))
		toleranceErr := s.Tolerances.Judge(v)
		result.Validation = v
		return errors.Join(movesErr, yardErr, s.Document.Locate(errors.Join(seriesErr, toleranceErr)),
			results.WriteJSON(r.Path(results.ValidationFile), v), results.WritePairs(r.Dir, v.Pairs),
			validationpage.Write(r.Dir, r.Summary, v))
	}
	if result.Result, err = run.Scenario(ctx, s, o); result.Result == nil {
		return nil, err
	}
	return &result, err
}

// assess adds to the scores what only the scenario knows.
func assess(s *scenario.Scenario, summary *results.Summary, calls []results.Call, window Window) *results.Validation {
	v := Score(calls, s.Log.Calls, window)
	v.Run, v.Scenario, v.Replay = summary.Run, summary.Scenario, s.Replay
	v.KPIs, v.Legend = summary.KPIs, summary.Legend
	if len(v.Pairs) == 0 { // until the moves narrow it
		v.Start, v.End = summary.Start, summary.End
	}
	if summary.QuayM > 0 {
		v.Contradictions = quayContradictions(s.Log.Calls, summary.QuayM)
	} else {
		v.Contradictions = contradictions(s.Log.Calls, summary.Berths)
	}
	if s.Replay {
		pairs := pair(calls, s.Log.Calls)
		v.Contradictions = append(v.Contradictions, slices.Concat(moved(pairs, summary.Berths), shifted(pairs))...)
		// The twin was told the berthing times, so beating a guess at them would mean nothing.
		v.Wait.Naive, v.Departure.Naive, v.Wait.Plan, v.Departure.Plan = nil, nil, nil, nil
	}
	return v
}

// checkRecords refuses a validation that would have nothing to score.
func checkRecords(s *scenario.Scenario, window Window) error {
	hasMoves, hasYard := len(s.Validate.Moves.Rows) > 0, len(s.Validate.YardRecords()) > 0
	yardErr := checkYardRecords(s, window)
	switch {
	case !window.Until.IsZero() && !window.From.Before(window.Until):
		return mistake.New("--from %s is not before --until %s", window.From.Format(minuteLayout), window.Until.Format(minuteLayout))
	case yardErr != nil:
		return yardErr
	case len(s.Log.Calls) == 0 && !hasMoves && !hasYard && s.Document.Has("gate"):
		return mistake.At(s.Document.File, 0, "has no records to validate against; name a table in validate.yard.file, validate.containers.file or validate.trucks.file")
	case len(s.Log.Calls) == 0 && !hasMoves && !hasYard:
		return mistake.At(s.Document.File, 0, "has neither calls nor recorded moves to validate against; name a table of moves in validate.moves.file")
	case len(s.Log.Calls) == 0 && s.Replay:
		return mistake.At(s.Document.File, 0, "has no calls, so there are no berthings for --replay to impose")
	case hasYard && !hasMoves && !s.Replay:
		return nil
	case !hasMoves:
		return checkCalls(s.Log, window)
	case s.Replay:
		return errors.Join(checkCalls(s.Log, Window{}), checkMoves(s, window))
	}
	return checkMoves(s, window)
}

// checkCalls refuses a log with no recorded times in the window.
func checkCalls(log *calllog.Log, window Window) error {
	var arrivals []time.Time
	for _, c := range log.Calls {
		if !c.Berthed.IsZero() || !c.Departed.IsZero() {
			arrivals = append(arrivals, c.Arrival)
		}
	}
	switch {
	case len(arrivals) == 0:
		return mistake.At(log.File, 0, "has no recorded times to validate against; "+
			"add berthed and departed columns, or name their headers in calls.columns.berthed and calls.columns.departed")
	case !slices.ContainsFunc(arrivals, window.holds):
		return mistake.At(log.File, 0, "no call with recorded times arrives between --from and --until; they arrive from %s to %s",
			times.Earliest(arrivals...).Format(minuteLayout), times.Latest(arrivals...).Format(minuteLayout))
	}
	return nil
}
