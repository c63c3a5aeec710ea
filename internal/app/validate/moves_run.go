package validate

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// checkMoves refuses recorded moves that could not be scored.
func checkMoves(s *scenario.Scenario, window Window) error {
	if !s.Common().EveryMove {
		return s.Document.Locate(mistake.In("detail", `must be "moves" to validate against recorded moves`))
	}
	if s.HasHistory() {
		return checkHistory(s, window)
	}
	var moments []time.Time
	for _, row := range s.Validate.Moves.Rows {
		moments = append(moments, row.Time().In(s.Zone))
	}
	if !slices.ContainsFunc(moments, window.holds) && checkCalls(s.Log, window) != nil {
		return mistake.At(s.Validate.Moves.Path, 0, "no move is recorded between --from and --until; they are from %s to %s",
			times.Earliest(moments...).Format(minuteLayout), times.Latest(moments...).Format(minuteLayout))
	}
	return nil
}

// checkHistory refuses a window in which no ship of a move history starts.
func checkHistory(s *scenario.Scenario, window Window) error {
	history := &s.Validate.Moves
	if scored, _ := history.OfShipsStartingIn(window.From, window.Until); len(scored) > 0 {
		return nil
	}
	ships := byShip(visitsOf(history.Rows))
	return mistake.At(history.Path, 0, "no ship has its first move between --from and --until; they start from %s to %s",
		history.Rows[0].AtQuay.In(s.Zone).Format(minuteLayout), startOf(ships[len(ships)-1]).In(s.Zone).Format(minuteLayout))
}

// assessWork adds to the scores of a move history those of its ships, for which it runs the twin again and again.
func assessWork(ctx context.Context, v *results.Validation, s *scenario.Scenario, dir string, first []results.Move, o run.Options) error {
	runs, err := replicate(ctx, s, first, o)
	if err != nil {
		return err
	}
	v.Moves.WorkScores, v.Moves.PerCraneHour = scoreWork(&s.Validate.Moves, runs, Window{v.From, v.Until}, s.Zone)
	return results.WriteFinishes(dir, v.Moves.Ships)
}

// assessMoves scores the moves.csv in dir. Where no call is scored, the moves set the scored period.
func assessMoves(ctx context.Context, v *results.Validation, s *scenario.Scenario, dir string, calls []results.Call, o run.Options) error {
	window := Window{v.From, v.Until}
	if len(s.Validate.Moves.Rows) == 0 {
		return nil
	}
	var twin []results.Move
	for move, err := range results.ReadMoves(dir) {
		if err != nil {
			return err
		}
		twin = append(twin, move)
	}
	if rows := s.Validate.Moves.Rows; s.HasHistory() {
		scored, _ := s.Validate.Moves.OfShipsStartingIn(window.From, window.Until)
		v.Moves = ScoreMoves(twin, calls, scored, Window{})
		v.Moves.Recorded = len(rows)
	} else {
		v.Moves = ScoreMoves(twin, calls, rows, window)
	}
	var moments []time.Time
	for _, p := range v.Moves.Pairs {
		moments = append(moments, p.AtQuay, p.AtStack, p.Twin.AtQuay, p.Twin.AtStack)
	}
	if moments = slices.DeleteFunc(moments, time.Time.IsZero); len(v.Pairs) == 0 && len(moments) > 0 {
		v.Start, v.End = times.Latest(times.Earliest(moments...), window.From).In(s.Zone), times.Latest(moments...).In(s.Zone)
		if !window.Until.IsZero() && !s.HasHistory() { // a history's ships are scored to their ends
			v.End = times.Earliest(v.End, window.Until)
		}
	}
	if v.Moves.Matched == 0 && len(v.Moves.Unmatched) > 0 {
		first := v.Moves.Unmatched[0]
		return mistake.At(s.Validate.Moves.Path, first.Line, "%s, and no other row matches either; %s shows how the twin names its containers",
			first.Text, results.MovesFile)
	}
	if s.HasHistory() {
		return assessWork(ctx, v, s, dir, twin, o)
	}
	return nil
}

// playMoves gives an observer the count of containers carried, each at its last recorded handover.
func playMoves(rows []scenario.RecordedMove, observer core.Observer) error {
	carriedAt := map[core.Time]int64{}
	for _, row := range rows {
		carriedAt[core.At(times.Latest(row.AtQuay, row.AtStack))]++
	}
	var carried int64
	for _, now := range slices.Sorted(maps.Keys(carriedAt)) {
		carried += carriedAt[now]
		var out core.Output
		out.Sample("transport", "total", core.Int("containers", carried))
		if err := observer.Stepped(now, &out); err != nil {
			return err
		}
		if err := observer.Settled(now); err != nil {
			return err
		}
	}
	return nil
}
