package watch

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
)

// longestLine bounds what is kept of a file's last line.
const longestLine = 4096

// An ending is what shows whether the next file stops too soon. A workbook, JSON, XML or HTML that is
// cut cannot be read, but the first part of a CSV is a CSV.
type ending struct {
	IDs []string `json:"ids"`
	// Fields are those of our columns that it has.
	Fields []string `json:"fields"`
	// Closed says that the last line has a line break. Where it has none, it is in Last.
	Closed bool   `json:"closed"`
	Last   []byte `json:"last,omitempty"`

	file    string
	data    []byte
	lastRow calllog.Entry
}

// A doubt is a reason to think that a file is cut short.
type doubt struct {
	reason string
	// slight says that a whole file is the likelier cause.
	slight  bool
	written time.Time
	ending
}

func (w *Watcher) endingsOf(r *reading) map[string]ending {
	endings := map[string]ending{}
	for _, source := range r.sources {
		text := bytes.TrimRight(source.Data, "\x00\x1a") // the other half of a line break in UTF-16, and DOS's end of file
		last := text[bytes.LastIndexAny(text, "\r\n")+1:]
		e := ending{Fields: r.FieldsIn[source.Name], Closed: len(last) == 0, file: source.Name, data: source.Data}
		if r.ByLine {
			e.Last = last[:min(len(last), longestLine)]
		}
		for _, entry := range r.Entries {
			if entry.File == source.Name {
				e.IDs, e.lastRow = append(e.IDs, entry.ID), entry
			}
		}
		if w.Parts {
			endings[source.Name] = e
		} else {
			endings[""] = e
		}
	}
	return endings
}

// checkWhole refuses an export that seems cut short, unless the one before ended in the same way.
func (w *Watcher) checkWhole(r *reading, ships []field.Ship, now time.Time) error {
	missed := map[string]field.Ship{}
	for _, ship := range ships {
		if ship.State != field.Gone && ship.State != field.CalledOff {
			missed[ship.ID] = ship
		}
	}
	for _, entry := range r.Entries {
		delete(missed, entry.ID)
	}
	d := w.findDoubt(r, missed)
	switch held := w.held; {
	case d == nil:
		return nil
	case d.slight && now.Sub(w.files[d.file].since) < patience:
		return errWait
	case d.slight:
		return nil
	case held != nil && held.reason == d.reason && bytes.Equal(held.Last, d.Last) && d.written.After(held.written) &&
		(len(d.data) == len(held.data) || !bytes.HasPrefix(d.data, held.data)): // or else it is one file that has grown
		return nil
	}
	w.held = d
	return errors.New(d.file + " seems half-written: " + d.reason + ". The next export is taken if it is whole or ends in the same way")
}

// findDoubt gives the gravest doubt, or nil. missed has the ships still to leave that the export does not list.
func (w *Watcher) findDoubt(r *reading, missed map[string]field.Ship) (found *doubt) {
	for _, part := range slices.Sorted(maps.Keys(r.memo.Endings)) {
		e := r.memo.Endings[part]
		if reason, slight := e.cutShort(w.memo.Endings[part], missed); r.ByLine && reason != "" && (found == nil || found.slight) {
			found = &doubt{reason, slight, r.written[e.file], e}
		}
	}
	for _, part := range slices.Sorted(maps.Keys(w.memo.Endings)) {
		_, isThere := r.memo.Endings[part]
		if !isThere && part != "" && w.Parts && slices.ContainsFunc(w.memo.Endings[part].IDs, func(id string) bool { return missed[id].ID != "" }) {
			return &doubt{reason: "its part " + part + " is missing", written: r.memo.Modified, ending: ending{file: w.Pattern}}
		}
	}
	return found
}

// cutShort says why a file of lines seems to stop too soon, if it does.
func (e ending) cutShort(before ending, missed map[string]field.Ship) (reason string, slight bool) {
	isShorter := len(e.Last) < len(before.Last) && bytes.HasPrefix(before.Last, e.Last)
	isOdd := (e.lastRow.Ragged || e.lastRow.Verdict == calllog.Bad) && !bytes.Equal(e.Last, before.Last)
	if !e.Closed && (before.Closed || isShorter || isOdd) {
		return "it ends in the middle of a line", false
	}
	// Find the last row that both files have. What came after it then is lost, unless new rows take its place.
	place, fresh := -1, 0
	for _, id := range slices.Backward(e.IDs) {
		if id == "" {
			continue
		}
		if place = slices.Index(before.IDs, id); place >= 0 {
			break
		}
		fresh++
	}
	lost := slices.DeleteFunc(slices.Clone(before.IDs[place+1:]), func(id string) bool { return missed[id].ID == "" })
	if len(lost) <= fresh {
		return "", false
	}
	first := missed[lost[0]]
	return fmt.Sprintf("it stops before the row of %s", cmp.Or(first.Name, first.ID)), len(lost) == 1 && first.State == field.Expected
}
