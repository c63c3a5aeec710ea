package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// Options say how to run a study and where its results go.
type Options struct {
	// Out is the folder; a new one under runs/ if it is empty. One that has this study unfinished
	// is carried on.
	Out string
	// Resume insists on an unfinished study, and looks for it under runs/ if Out is empty.
	Resume bool
	// Workers is how many jobs run at once; one for each core if it is zero.
	Workers int
	// Influx is also sent the points, unless it is nil.
	Influx *tsdb.Target
	// Log takes progress and warnings.
	Log io.Writer
}

// Result is the folder of a finished study.
type Result struct {
	results.Folder
	Comparison *results.Comparison
	// Delivery is nil without InfluxDB.
	Delivery *tsdb.Delivery
}

// A source is where the folder of a study gets its contents: from this machine, a cluster or shards.
type source struct {
	outline    *results.Comparison
	saveInputs func(dir string) error
	// rows gives a row for every job. It may keep what it needs to carry on in the folder.
	rows func(context.Context, results.Folder) ([]results.Row, error)
}

// Run runs what is left of the study. If it comes to its end there is a result, even with an error.
func (s *Study) Run(ctx context.Context, o Options) (*Result, error) {
	return source{s.outline(), s.saveInputs, func(ctx context.Context, folder results.Folder) ([]results.Row, error) {
		j, err := openJournal(folder.Path(journalFile), s.Jobs())
		if err != nil {
			return nil, err
		}
		return j.rows, s.fill(ctx, j, j.missing(), s.Jobs(), o)
	}}.write(ctx, o)
}

func (s source) write(ctx context.Context, o Options) (*Result, error) {
	dir, err := chooseDir(o, s.inspect)
	if err == nil {
		err = run.CheckInflux(ctx, o.Influx, o.Log)
	}
	if err != nil {
		return nil, err
	}
	r := &Result{Folder: results.Folder{Run: results.NewRun(s.outline.Scenario)}}
	r.Dir = cmp.Or(dir, filepath.Join(results.DefaultDir, r.Run))
	held, err := lock(r.Dir)
	if err != nil {
		return nil, err
	}
	r.Comparison, err = s.complete(ctx, r.Folder)
	if err := errors.Join(err, held.Unlock()); err != nil {
		return nil, err
	}
	r.Run = r.Comparison.Run
	err = errors.Join(failures(r.Comparison.Failures, jobsOf(r.Comparison), results.RowsFile), os.RemoveAll(r.Path(journalFile)), os.Remove(r.Path(lockFile)))
	if o.Influx != nil {
		delivery, pushErr := run.Push(ctx, r.Dir, *o.Influx, o.Log)
		if pushErr == nil {
			r.Delivery = &delivery
		}
		err = errors.Join(err, pushErr)
	}
	return r, err
}

// complete fills a locked folder. The last thing that it writes is that the study is finished.
func (s source) complete(ctx context.Context, folder results.Folder) (*results.Comparison, error) {
	earlier, err := s.inspect(folder.Dir)
	if err != nil {
		return nil, err
	}
	outline := named(*s.outline, folder.Run, earlier)
	folder.Run = outline.Run
	if err := results.WriteJSON(folder.Path(results.ComparisonFile), outline); err != nil {
		return nil, err
	}
	if err := keepInputs(folder, s.saveInputs); err != nil {
		return nil, err
	}
	rows, err := s.rows(ctx, folder)
	if err != nil {
		return nil, err
	}
	c := Merge(*outline, rows)
	err = errors.Join(results.WriteRows(folder.Dir, c, rows), results.WritePunctuality(folder.Dir, c), writePoints(folder.Dir, c, rows),
		report.WriteComparison(folder.Dir, c, catalog.ReportLevels))
	if err != nil {
		return nil, err
	}
	return c, results.WriteJSON(folder.Path(results.ComparisonFile), c)
}

// fill runs the jobs that are left of a total, and closes the journal.
func (s *Study) fill(ctx context.Context, j *journal, left []int, total int, o Options) error {
	done := total - len(left)
	if done > 0 {
		fmt.Fprintf(o.Log, "resuming, with %d of %d runs done\n", done, total)
	}
	meter := progress.New(o.Log, "runs")
	defer meter.Close()
	err := s.RunJobs(ctx, left, cmp.Or(o.Workers, runtime.GOMAXPROCS(0)), func(job int, row results.Row) error {
		err := j.add(job, row)
		if err == nil {
			done++
			meter.Set(done, total)
		}
		return err
	})
	if err := errors.Join(err, j.file.Close()); err != nil {
		return fmt.Errorf("%w, with %d of %d runs done; %s", err, done, total, carryOn(filepath.Dir(j.file.Name())))
	}
	return nil
}

func carryOn(dir string) string { return "the same command with --out " + dir + " carries on" }

// failures names the first replications that failed, and the file that has all. It is nil for none.
func failures(failed []results.Row, jobs int, file string) error {
	const shown = 3
	if len(failed) == 0 {
		return nil
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%d of %d runs failed; %s has each with its error", len(failed), jobs, file)
	for _, row := range failed[:min(shown, len(failed))] {
		fmt.Fprintf(&text, "\n  %s, %s, replication %d (seed %d): %s", row.Policy, row.Setting, row.Replication, row.Seed,
			strings.ReplaceAll(row.Error, "\n", "\n  "))
	}
	return errors.New(text.String())
}
