package store

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/alarm"
)

// keptRounds is how far back the rounds can be made again.
const keptRounds = 2000

// A Round is one forecast of the terminal, with its scoring and alarms. Its record holds what is
// needed to undo it and make it again.
type Round struct {
	Number uint64    `json:"number"`
	Now    time.Time `json:"now"`
	// Ticked is the time of the latest tick.
	Ticked time.Time `json:"ticked,omitzero"`
	// Alarms and Serial, that of the last forecast kept, are as they were before the round.
	Alarms []alarm.Alarm `json:"alarms,omitempty"`
	Serial uint64        `json:"serial"`
	// Closed lists the calls that it closed.
	Closed []string `json:"closed,omitempty"`
}

func serialKey(serial uint64) []byte { return binary.BigEndian.AppendUint64(nil, serial) }

// AddRound records a round, and forgets the oldest if there are too many.
func (t Tx) AddRound(r Round) error {
	serial, err := t.tx.Bucket(rounds).NextSequence()
	if err == nil && serial > keptRounds {
		err = t.tx.Bucket(rounds).Delete(serialKey(serial - keptRounds))
	}
	if err != nil {
		return err
	}
	return t.put(rounds, serialKey(serial), r)
}

// RoundsFrom gives the recorded rounds from a number on, in order.
func (t Tx) RoundsFrom(number uint64) (list []Round, err error) {
	cursor := t.tx.Bucket(rounds).Cursor()
	for key, data := cursor.Last(); key != nil; key, data = cursor.Prev() {
		var r Round
		if err := decode(key, data, &r); err != nil {
			return nil, err
		}
		if r.Number < number {
			break
		}
		list = append(list, r)
	}
	slices.Reverse(list)
	return list, nil
}

// DropRounds forgets the last n rounds.
func (t Tx) DropRounds(n int) error {
	bucket := t.tx.Bucket(rounds)
	serial := bucket.Sequence()
	for range n {
		if err := bucket.Delete(serialKey(serial)); err != nil {
			return err
		}
		serial--
	}
	return bucket.SetSequence(serial)
}
