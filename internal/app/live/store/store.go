// Package store keeps what a live shadow must not lose: the field's events, and the forecasts with
// their scores. It is one bbolt file, so a change is on disk, whole or not at all, once Update returns.
//
// The file has these buckets. Values are JSON, and a subject is a call's id or a crane's number.
//
//	events      subject, 0, time, type, source   the standing version of each event
//	superseded  the same, and a hash             the other versions
//	forecasts   call, 0, time made, serial       the forecasts that are kept
//	scores      call                             what its forecasts have added to the totals
//	open        call                             nothing: the calls that a restart must load
//	rounds      serial                           the latest rounds of forecasting, to make them again
//	port calls  a DCSA port call's id            its messages, and the events made of them
//	points      a hash of its tags and time      the event that a point of InfluxDB was taken as
//	notes       a name                           the format, the clock, the totals, the alarms, what has been learnt, and what InfluxDB has
package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Format is the version of the layout that this release reads and writes.
const Format = 1

var (
	events     = []byte("events")
	superseded = []byte("superseded")
	forecasts  = []byte("forecasts")
	scores     = []byte("scores")
	open       = []byte("open")
	rounds     = []byte("rounds")
	portCalls  = []byte("port calls")
	points     = []byte("points")
	notes      = []byte("notes")
)

// A Store is an open file. Only one process can have it.
type Store struct {
	db    *bolt.DB
	fails atomic.Bool
}

// Open opens the store in a folder, and makes both if need be.
func Open(dir string) (*Store, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	path := filepath.Join(dir, results.LiveFile)
	db, err := bolt.Open(path, 0o600, &bolt.Options{Timeout: time.Second})
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return nil, mistake.At(path, 0, "is in use by another quaytwin; stop that one, or choose another --store")
	case err != nil:
		return nil, mistake.At(path, 0, "cannot be opened as a live store: %v", err)
	}
	s := &Store{db: db}
	if err := s.Update(func(tx Tx) error { return tx.prepare(path) }); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return s, nil
}

// SkipSync makes changes quick, and no longer safe from a crash.
func (s *Store) SkipSync() { s.db.NoSync = true }

// Close ends the use of the file.
func (s *Store) Close() error { return s.db.Close() }

// A Tx is a transaction.
type Tx struct{ tx *bolt.Tx }

// Update makes all of change's changes, or none if it fails.
func (s *Store) Update(change func(Tx) error) error {
	err := s.db.Update(func(tx *bolt.Tx) error { return change(Tx{tx}) })
	s.fails.Store(err != nil)
	return err
}

// Fails reports whether the last Update failed.
func (s *Store) Fails() bool { return s.fails.Load() }

// WriteTo writes a copy of the whole file, as the transaction sees it.
func (t Tx) WriteTo(w io.Writer) (int64, error) { return t.tx.WriteTo(w) }

// View only reads.
func (s *Store) View(read func(Tx) error) error {
	return s.db.View(func(tx *bolt.Tx) error { return read(Tx{tx}) })
}

func (t Tx) prepare(path string) error {
	isOfFirstRelease := t.tx.Bucket(rounds) == nil
	for _, name := range [][]byte{events, superseded, forecasts, scores, open, rounds, portCalls, points, notes} {
		if _, err := t.tx.CreateBucketIfNotExists(name); err != nil {
			return err
		}
	}
	format := Format
	if err := t.Note("format", &format); err != nil {
		return err
	}
	if format > Format {
		return mistake.At(path, 0, "has format %d, and this quaytwin reads format %d; use a later release", format, Format)
	}
	if isOfFirstRelease {
		if err := t.reviewRetractions(); err != nil {
			return err
		}
	}
	return t.SetNote("format", Format)
}

// Note reads a note into value, which is left alone if there is none.
func (t Tx) Note(name string, value any) error { return t.get(notes, []byte(name), value) }

// SetNote writes a note.
func (t Tx) SetNote(name string, value any) error { return t.put(notes, []byte(name), value) }

func (t Tx) get(bucket, key []byte, value any) error {
	if data := t.tx.Bucket(bucket).Get(key); data != nil {
		return decode(key, data, value)
	}
	return nil
}

func (t Tx) put(bucket, key []byte, value any) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return t.tx.Bucket(bucket).Put(key, data)
}

func decode(key, data []byte, value any) error {
	if err := json.Unmarshal(data, value); err != nil {
		return fmt.Errorf("the live store is damaged at %q: %w", key, err)
	}
	return nil
}
