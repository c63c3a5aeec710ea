// Package watch follows the berth schedule that a terminal's system exports, and turns what has
// changed in it into a live shadow's events. docs/reference/watch.md is the reference.
//
// An export is compared with the events in the store, and not with the export before it. So reading
// one twice adds nothing, and missing one loses only what the next no longer lists.
package watch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/playback"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
)

const (
	// Source is that of the events which are made from an export.
	Source = "export"

	pollEvery = 250 * time.Millisecond
	// settle is how long a file must stay the same before it is read.
	settle = time.Second
	// patience is how long a writer is given where it may only be pausing.
	patience = 3 * time.Second
)

// Options say what to follow.
type Options struct {
	// Pattern is a file, or a pattern of files.
	Pattern string
	// Parts says that the files make one export together. Otherwise each is a whole one.
	Parts bool
	// Log, unless it is nil, is told when the trouble changes.
	Log io.Writer
}

// A Watcher follows one export. It is for one goroutine.
type Watcher struct {
	Options
	shadow *live.Shadow
	// columns are the further columns that are sent.
	columns []string
	memo    memo
	files   map[string]*file
	// held is the reason why the last export seemed cut short, if it did.
	held    *doubt
	trouble string
}

// A memo is what the store keeps of the last export that was taken.
type memo struct {
	File     string    `json:"file"`
	Modified time.Time `json:"modified"`
	Hash     string    `json:"hash"`
	// Endings are by the name of a part. A whole export has one, with no name.
	Endings map[string]ending `json:"endings"`
	Remarks string            `json:"remarks,omitempty"`
	// The further columns of the scenario's call log at the time.
	NumberColumns []string `json:"number_columns,omitempty"`
	TextColumns   []string `json:"text_columns,omitempty"`
}

// StandInLog gives a log with no calls, and with the further columns that the shadow in a folder last
// had. With it a scenario whose log is the export can be loaded whatever state the export is in.
func StandInLog(dir string) (*calllog.Log, error) {
	var m memo
	err := live.MemoIn(dir, Source, &m)
	return &calllog.Log{NumberColumns: m.NumberColumns, TextColumns: m.TextColumns}, err
}

// New takes up where the shadow's store has left off. The files need not exist yet.
func New(shadow *live.Shadow, o Options) (*Watcher, error) {
	w := &Watcher{Options: o, shadow: shadow, columns: playback.ColumnsInUse(shadow.Scenario)}
	if err := errors.Join(checkPattern(o.Pattern), shadow.Memo(Source, &w.memo)); err != nil {
		return nil, err
	}
	w.report(w.memo.Remarks)
	return w, nil
}

// Run polls until ctx ends. Polling works on a network share, where a change sends no notice.
func (w *Watcher) Run(ctx context.Context) {
	for ctx.Err() == nil {
		w.Poll(ctx, time.Now())
		select {
		case <-ctx.Done():
		case <-time.After(pollEvery):
		}
	}
}

// Poll takes each export that is new and has stopped changing, from the oldest. What goes wrong is
// shown in the shadow's view. The shadow must be running.
func (w *Watcher) Poll(ctx context.Context, now time.Time) {
	exports, err := w.look(now)
	if err != nil {
		w.conclude(err)
	}
	for _, files := range exports {
		if w.onEventClock() { // each export gets its forecast, as it would have had at the time
			_, _ = w.shadow.Await(ctx) // it fails only when ctx ends
		}
		if ctx.Err() != nil {
			return
		}
		if err = core.Catch(func() error { return w.take(files, now) }); errors.Is(err, errWait) {
			return
		}
		for _, f := range files {
			f.done = !errors.As(err, new(passingError))
		}
		w.conclude(err)
	}
}

// conclude shows what became of an export.
func (w *Watcher) conclude(err error) {
	if err == nil {
		w.report(w.memo.Remarks)
		return
	}
	lines := strings.Split(err.Error(), "\n")
	if len(lines) > mostRemarks {
		lines = append(lines[:mostRemarks-1], lines[len(lines)-1])
	}
	w.report(strings.Join(lines, "; ") + ". Nothing has been changed.")
}

func (w *Watcher) onEventClock() bool { return w.shadow.Latest().IsZero() }

func (w *Watcher) report(trouble string) {
	if trouble != w.trouble && trouble != "" && w.Log != nil {
		fmt.Fprintln(w.Log, "warning:", trouble)
	}
	w.trouble = trouble
	w.shadow.ReportSource(live.Source{Name: w.Pattern, AsOf: w.memo.Modified, Trouble: trouble})
}
