package watch

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/input/times"
)

// mostRemarks is how many faults of one export are spelled out.
const mostRemarks = 3

// A reading is one export.
type reading struct {
	*calllog.Export
	sources []table.Source
	// written is when each file was.
	written map[string]time.Time
	// memo is what to keep if it is taken.
	memo memo
}

// take gives the shadow all that is new in an export, or nothing.
func (w *Watcher) take(files []*file, now time.Time) error {
	r, err := w.fetch(files, now)
	if err != nil || r.memo.Hash == w.memo.Hash {
		return err
	}
	if r.memo.Modified.Before(w.memo.Modified) {
		return fmt.Errorf("%s is older than the last export that was taken", r.memo.File)
	}
	if r.Export, err = w.shadow.Scenario.ReadExport(r.sources, r.written); err != nil {
		return err
	}
	ships := w.shadow.Observed().Ships
	r.memo.Endings = w.endingsOf(r)
	if err := cmp.Or(w.checkShape(r), w.checkWhole(r, ships, now)); err != nil {
		return err
	}
	c := changes{Watcher: w, reading: r, at: r.written[r.memo.File]}
	if err := c.find(ships); err != nil {
		return passingError{err}
	}
	if w.onEventClock() {
		c.events = append(c.events, field.Event{Type: field.Tick, Time: c.at})
	}
	r.memo.Remarks = summary(c.remarks)
	r.memo.NumberColumns, r.memo.TextColumns = w.shadow.Terminal.NumberColumns, w.shadow.Terminal.TextColumns
	state := live.Source{Name: w.Pattern, AsOf: r.memo.Modified, Trouble: r.memo.Remarks}
	if err := w.shadow.AcceptWithMemo(c.events, state, Source, r.memo); err != nil {
		return passingError{fmt.Errorf("the live store cannot be written: %w", err)}
	}
	w.memo, w.held = r.memo, nil
	return nil
}

// fetch reads the files of an export, which come from the oldest.
func (w *Watcher) fetch(files []*file, now time.Time) (*reading, error) {
	r, hash := &reading{written: map[string]time.Time{}}, sha256.New()
	for _, f := range files {
		modified := f.ModTime().UTC()
		r.written[f.name], r.memo.File, r.memo.Modified = modified, f.name, modified
		if latest := w.shadow.Latest(); !latest.IsZero() {
			if modified.After(latest) {
				return nil, passingError{fmt.Errorf("%s is dated %s, which is still to come; check the clock of the machine that writes it",
					f.name, modified.In(w.shadow.Terminal.Zone).Format(time.RFC3339))}
			}
			r.written[f.name] = times.Earliest(modified, now.UTC())
		}
		data, err := f.read()
		if err != nil {
			return nil, err
		}
		r.sources = append(r.sources, table.Source{Name: f.name, Data: data})
		fmt.Fprintf(hash, "%d %x\n", modified.UnixNano(), sha256.Sum256(data))
	}
	// The same file says something else once the scenario reads it in another way.
	s := w.shadow.Scenario
	fmt.Fprintln(hash, s.Calls.Settings, s.Live.Actual, s.Live.Where, s.Timezone, w.columns)
	slices.SortFunc(r.sources, func(a, b table.Source) int { return cmp.Compare(a.Name, b.Name) })
	r.memo.Hash = fmt.Sprintf("%x", hash.Sum(nil))
	return r, nil
}

// checkShape refuses an export that has lost a column, which would take back every time that was in it.
func (w *Watcher) checkShape(r *reading) error {
	calls := w.shadow.Scenario.Calls
	for _, part := range slices.Sorted(maps.Keys(r.memo.Endings)) {
		e := r.memo.Endings[part]
		for _, name := range w.memo.Endings[part].Fields {
			headers, isSet := calls.Columns[name]
			isMeant := isSet && strings.Join(headers, "") == "" || calls.Derive[name] != ""
			if !slices.Contains(e.Fields, name) && !isMeant {
				return fmt.Errorf(`%s has no column %s, as the exports before it had; if that is gone for good, set calls.columns.%[2]s = ""`, e.file, name)
			}
		}
	}
	return nil
}

func summary(remarks []string) string {
	if more := len(remarks) - mostRemarks; more > 0 {
		remarks = append(remarks[:mostRemarks], fmt.Sprintf("There are %d more such remarks.", more))
	}
	return strings.Join(remarks, " ")
}
