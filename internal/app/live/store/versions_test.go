package store

import (
	"errors"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
)

func TestADepartureThatTheFirstReleaseSetAsideStands(t *testing.T) {
	at := func(hour int) time.Time { return time.Date(2025, time.March, 1, hour, 0, 0, 0, time.UTC) }
	retraction := field.Event{Type: field.Departed, Call: "a", Time: at(3), Updated: at(4), Retracted: true}
	departure := field.Event{Type: field.Departed, Call: "a", Time: at(12)}
	dir, key := t.TempDir(), keyOf(departure)
	s, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	err = s.Update(func(tx Tx) error {
		return errors.Join(tx.tx.DeleteBucket(rounds), tx.put(events, key, retraction), tx.put(superseded, supersededKey(key, departure), departure))
	})
	if err := errors.Join(err, s.Close()); err != nil {
		t.Fatal(err)
	}
	if s, err = Open(dir); err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	var standing []field.Event
	err = s.View(func(tx Tx) (err error) {
		standing, err = tx.CallEvents("a")
		return err
	})
	if err != nil || !field.ShipOf("a", standing).Departed.Equal(at(12)) {
		t.Errorf("%+v, %v", standing, err)
	}
}
