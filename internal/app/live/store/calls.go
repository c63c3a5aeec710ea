package store

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
)

// OpenCalls lists the calls that are marked open.
func (t Tx) OpenCalls() (ids []string, err error) {
	err = t.tx.Bucket(open).ForEach(func(id, _ []byte) error {
		ids = append(ids, string(id))
		return nil
	})
	return ids, err
}

// MarkOpen marks a call as one that a restart must load.
func (t Tx) MarkOpen(id string) error { return t.tx.Bucket(open).Put([]byte(id), nil) }

// MarkClosed undoes MarkOpen. The call's events and forecasts stay.
func (t Tx) MarkClosed(id string) error { return t.tx.Bucket(open).Delete([]byte(id)) }

// Keep adds to a call's forecasts.
func (t Tx) Keep(f forecast.Ship) error {
	// Several may be made at one instant of a clock that follows the events.
	serial, err := t.tx.Bucket(forecasts).NextSequence()
	if err != nil {
		return err
	}
	return t.put(forecasts, binary.BigEndian.AppendUint64(slices.Concat(callPrefix(f.ID), stamp(f.Made)), serial), f)
}

// LastSerial is the serial of the forecast that was kept last.
func (t Tx) LastSerial() uint64 { return t.tx.Bucket(forecasts).Sequence() }

// DropForecasts forgets those of a call that were kept after the one with a serial.
func (t Tx) DropForecasts(id string, serial uint64) error {
	bucket, prefix := t.tx.Bucket(forecasts), callPrefix(id)
	var dropped [][]byte
	cursor := bucket.Cursor()
	for key, _ := cursor.Seek(prefix); bytes.HasPrefix(key, prefix); key, _ = cursor.Next() {
		if binary.BigEndian.Uint64(key[len(key)-8:]) > serial {
			dropped = append(dropped, slices.Clone(key))
		}
	}
	for _, key := range dropped {
		if err := bucket.Delete(key); err != nil {
			return err
		}
	}
	return nil
}

// Forecasts gives those that have been kept of a call, in the order in which they were made.
func (t Tx) Forecasts(id string) ([]forecast.Ship, error) {
	return scan[forecast.Ship](t, forecasts, callPrefix(id))
}

// Score reads a call's score into value, which is left alone if it has none.
func (t Tx) Score(id string, value any) error { return t.get(scores, []byte(id), value) }

// SetScore writes a call's score.
func (t Tx) SetScore(id string, value any) error { return t.put(scores, []byte(id), value) }

// PortCall reads what is kept of a DCSA port call into value, which is left alone if there is nothing.
func (t Tx) PortCall(id string, value any) error { return t.get(portCalls, []byte(id), value) }

// SetPortCall writes it.
func (t Tx) SetPortCall(id string, value any) error { return t.put(portCalls, []byte(id), value) }

// PortCalls lists their ids.
func (t Tx) PortCalls() (ids []string) {
	cursor := t.tx.Bucket(portCalls).Cursor()
	for id, _ := cursor.First(); id != nil; id, _ = cursor.Next() {
		ids = append(ids, string(id))
	}
	return ids
}
