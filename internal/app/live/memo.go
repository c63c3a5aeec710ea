package live

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/store"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// memoPrefix keeps the sources' memos apart from the store's other notes.
const memoPrefix = "memo "

// AcceptWithMemo is Accept for a source that must remember how far it has read. A crash leaves the
// store with both the events and the memo, or with neither. The source's state is reported in the same
// step, so that one forecast serves both.
func (s *Shadow) AcceptWithMemo(events []field.Event, source Source, name string, memo any) error {
	_, err := s.take(func(tx store.Tx, in *pendingChange) error {
		for _, e := range events {
			if err := in.add(tx, e.InUTC()); err != nil {
				return err
			}
		}
		s.setSource(source)
		return tx.SetNote(memoPrefix+name, memo)
	})
	return err
}

// Memo reads a source's memo, which is left alone if there is none.
func (s *Shadow) Memo(name string, memo any) error {
	return s.store.View(func(tx store.Tx) error { return tx.Note(memoPrefix+name, memo) })
}

// MemoIn is Memo for the folder of a shadow that is not open. The folder need not exist.
func MemoIn(dir, name string, memo any) error {
	if _, err := os.Stat(filepath.Join(dir, results.LiveFile)); errors.Is(err, os.ErrNotExist) {
		return nil
	}
	kept, err := store.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(kept.View(func(tx store.Tx) error { return tx.Note(memoPrefix+name, memo) }), kept.Close())
}

// EventsOf gives the standing events of a call that have come from one source, in order.
func (s *Shadow) EventsOf(id, source string) (own []field.Event, err error) {
	err = s.store.View(func(tx store.Tx) error {
		events, err := tx.CallEvents(id)
		for _, e := range events {
			if e.Source == source {
				own = append(own, e)
			}
		}
		return err
	})
	return own, err
}
