// Package run simulates a scenario into a run folder, and feeds InfluxDB from that folder.
package run

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/output/version"
	"github.com/quaytwin/quaytwin/tsdb"
)

// Options say how to run and where the results go.
type Options struct {
	// Out is the run folder; a new one under runs/ if it is empty.
	Out       string
	Transport twin.Transport
	// Influx is also sent the trajectories, unless it is nil.
	Influx *tsdb.Target
	// Log takes progress and warnings.
	Log io.Writer

	// Field, unless it is nil, plays what was recorded in the field. Once a run is complete, those
	// trajectories follow the twin's.
	Field func(core.Observer) error
	// Report, unless it is nil, takes the place of the run report for a run that is complete.
	Report func(*Result, []results.Call) error
}

// Result is a run folder that has been written.
type Result struct {
	results.Folder
	Summary *results.Summary
	// Delivery is nil without InfluxDB.
	Delivery *tsdb.Delivery
}

// Scenario runs s. The result is nil only if the run failed before it had a folder.
func Scenario(ctx context.Context, s *scenario.Scenario, o Options) (*Result, error) {
	folder, err := results.PlanFolder(o.Out, s.Name)
	if err != nil {
		return nil, err
	}
	if err := CheckInflux(ctx, o.Influx, o.Log); err != nil {
		return nil, err
	}
	t, err := twin.Start(ctx, s, o.Transport)
	if err != nil {
		return nil, err
	}
	r := &recording{Result: Result{Folder: folder, Summary: newSummary(folder.Run, s, t)}}
	if err := r.open(s); err != nil {
		return nil, errors.Join(err, t.Close())
	}
	var feed *tsdb.Feed
	if o.Influx != nil {
		feed = tsdb.Follow(ctx, *o.Influx, r.trajectories.Name())
	}
	err = r.record(ctx, s, t, o)
	if feed != nil {
		delivery, feedErr := finishFeed(feed, o.Log)
		r.Delivery, err = &delivery, errors.Join(err, undelivered(folder.Dir, delivery, feedErr))
	}
	return &r.Result, err
}

func newSummary(run string, s *scenario.Scenario, t *twin.Twin) *results.Summary {
	return &results.Summary{
		Format: results.Format, Run: run, Version: version.String(),
		Status: results.Incomplete, Error: "the run is under way, or was killed",
		Scenario: s.Name, Note: s.Note, Timezone: s.Zone.String(), Seed: uint64(s.Seed),
		Components: t.Components(), Legend: t.Legend().Only(nil), Calls: len(s.Log.Calls), Warnings: slices.Clone(s.Warnings),
	}
}

// recording is a run folder whose growing files are open.
type recording struct {
	Result
	trajectories, decisions *os.File
}

// open makes the folder. Its first file says that it is incomplete, and goes on saying so if the
// host is killed.
func (r *recording) open(s *scenario.Scenario) (err error) {
	if err := r.Claim(); err != nil {
		return err
	}
	if err := errors.Join(r.writeSummary(), s.Save(r.Path(results.InputsDir))); err != nil {
		return err
	}
	if r.trajectories, err = os.Create(r.Path(results.TrajectoriesFile)); err != nil {
		return err
	}
	if r.decisions, err = os.Create(r.Path(results.DecisionsFile)); err != nil {
		return errors.Join(err, r.trajectories.Close())
	}
	return nil
}

func (r *recording) writeSummary() error {
	return results.WriteJSON(r.Path(results.SummaryFile), r.Summary)
}

// record runs the twin and completes the folder, however the run ends.
func (r *recording) record(ctx context.Context, s *scenario.Scenario, t *twin.Twin, o Options) error {
	recorder := tsdb.NewRecorder(r.trajectories, r.Run, results.SourceTwin)
	decisions := results.NewDecisionStream(r.decisions)
	meter := progress.New(o.Log, "ships served")
	log, moves := twin.LogDecisionsTo(decisions.Write, s.Zone, twin.LevelsOf(s)...), results.MovesWriter{Dir: r.Dir}
	watchers := twin.Watchers{Trajectories: recorder, Decisions: log, Progress: meter, Timed: true}
	if log.EveryMove = s.Common().EveryMove; log.EveryMove {
		watchers.Moves = moves.Write
	}
	outcome, err := t.Run(ctx, watchers)
	meter.Close()
	interrupted := err != nil && ctx.Err() != nil
	if interrupted {
		err = context.Cause(ctx)
	}
	summary := r.Summary
	summary.Components = t.Components()
	summary.Points = recorder.Points()
	if err = errors.Join(err, t.Close(), recorder.Flush()); err == nil && o.Field != nil {
		err = r.recordField(o.Field)
	}
	err = errors.Join(err, r.trajectories.Close(), decisions.Flush(), r.decisions.Close(), moves.Close(), results.WriteCalls(r.Dir, outcome.Calls))

	outcome.AddFacts(summary)
	summary.KPIs, summary.Trimmed, summary.Unserved = outcome.KPIs, outcome.Trimmed, outcome.Unserved
	summary.Legend = t.Legend().Only(outcome.KPIs)
	summary.Warnings = append(summary.Warnings, outcome.Warnings...)
	switch {
	case interrupted:
		summary.Error = err.Error()
		return errors.Join(err, r.writeSummary())
	case err != nil:
		summary.Status, summary.Error = results.Failed, err.Error()
	default:
		summary.Status, summary.Error, summary.TraceHash = results.Complete, "", recorder.Hash()
	}
	if writeErr := r.writeSummary(); writeErr != nil {
		return errors.Join(err, writeErr)
	}
	if err == nil && o.Report != nil {
		return o.Report(&r.Result, outcome.Calls)
	}
	return errors.Join(err, report.WriteRun(r.Dir, scenario.LevelsAs[report.Level](s.Document.Catalog.Levels)))
}

// recordField has a recorder of its own, which keeps the field out of the trace hash.
func (r *recording) recordField(play func(core.Observer) error) error {
	recorder := tsdb.NewRecorder(r.trajectories, r.Run, results.SourceField)
	err := errors.Join(play(recorder), recorder.Flush())
	r.Summary.Points += recorder.Points()
	return err
}
