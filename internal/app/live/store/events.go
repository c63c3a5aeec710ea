package store

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
)

// An Outcome is what became of an event.
type Outcome string

// The outcomes.
const (
	Added     Outcome = "added"
	Corrected Outcome = "corrected"
	Repeated  Outcome = "repeated"
	// Outdated means that another version of the event stands.
	Outdated Outcome = "outdated"
)

// No id holds a control character, so none can be taken for another or for a crane.
func callPrefix(id string) []byte  { return []byte(id + "\x00") }
func cranePrefix(crane int) []byte { return []byte("\x01" + strconv.Itoa(crane) + "\x00") }
func stamp(at time.Time) (b []byte) {
	return binary.BigEndian.AppendUint64(b, uint64(at.UnixNano())^1<<63)
}

// keyOf is equal for the versions of one event. A subject's keys sort by time.
func keyOf(e field.Event) []byte {
	subject, at := callPrefix(e.Call), stamp(e.Time)
	if e.Crane > 0 {
		subject = cranePrefix(e.Crane)
	}
	if e.Type.HappensOnce() {
		clear(at)
	}
	return slices.Concat(subject, at, []byte(string(e.Type)+"\x00"+e.Source))
}

// AreVersions reports whether a and b are versions of one event.
func AreVersions(a, b field.Event) bool { return bytes.Equal(keyOf(a), keyOf(b)) }

// Point reads what is kept of a point of InfluxDB into value, which is left alone if there is nothing.
func (t Tx) Point(key string, value any) error { return t.get(points, []byte(key), value) }

// SetPoint writes it.
func (t Tx) SetPoint(key string, value any) error { return t.put(points, []byte(key), value) }

// An Effect is what adding or removing a version has changed.
type Effect struct {
	Outcome Outcome
	// Times are those of the versions that have begun or ceased to stand or to be believed.
	Times []time.Time
	// Believed says that the added version is neither a retraction nor retracted.
	Believed bool
	// Retracted lists the versions that were believed, and are no longer.
	Retracted []Version
}

// Add keeps a version of an event.
func (t Tx) Add(v Version) (Effect, error) {
	key := keyOf(v.Event)
	before, err := t.versions(key)
	if err != nil {
		return Effect{}, err
	}
	after, stood := before, before.standing()
	if !before.has(v.Event) {
		after = append(slices.Clone(before), v)
	}
	effect := effectOf(before, after)
	effect.Believed = after.believed().has(v.Event)
	switch {
	case len(before) == 0 || (stood.Retracted && effect.Believed && v.HappensAfter(stood.Event)):
		effect.Outcome = Added
	case len(effect.Times) > 0:
		effect.Outcome = Corrected
	case field.CompareVersions(v.Event, stood.Event) == 0:
		return Effect{Outcome: Repeated}, nil
	default:
		effect.Outcome = Outdated
	}
	return effect, t.replaceVersions(key, before, after)
}

// Remove forgets a version of an event, as if it had never come.
func (t Tx) Remove(e field.Event) (Effect, error) {
	key := keyOf(e)
	before, err := t.versions(key)
	if err != nil {
		return Effect{}, err
	}
	after := slices.DeleteFunc(slices.Clone(before), func(v Version) bool { return field.CompareVersions(v.Event, e) == 0 })
	return effectOf(before, after), t.replaceVersions(key, before, after)
}

func effectOf(before, after versions) (effect Effect) {
	believed := after.believed()
	effect.Retracted = slices.DeleteFunc(before.believed(), func(v Version) bool { return believed.has(v.Event) })
	changed := effect.Retracted
	if stands := after.standing(); field.CompareVersions(before.standing().Event, stands.Event) != 0 || len(effect.Retracted) > 0 {
		changed = slices.Concat(changed, []Version{before.standing(), stands})
	}
	for _, v := range changed {
		if v.Type != "" {
			effect.Times = append(effect.Times, v.Time)
		}
	}
	return effect
}

// CallEvents gives the standing versions of a call's events, in the order in which they happened.
func (t Tx) CallEvents(id string) ([]field.Event, error) {
	list, err := scan[field.Event](t, events, callPrefix(id))
	field.Sort(list)
	return list, err
}

// CraneEvents gives a crane's events from the last one before since that left it in service. It
// reads backwards, so that a long history costs nothing.
func (t Tx) CraneEvents(crane int, since time.Time) (list []field.Event, err error) {
	prefix, cursor := cranePrefix(crane), t.tx.Bucket(events).Cursor()
	last := cursor.Prev
	if next, _ := cursor.Seek(append(slices.Clone(prefix[:len(prefix)-1]), 1)); next == nil {
		last = cursor.Last
	}
	for key, data := last(); bytes.HasPrefix(key, prefix); key, data = cursor.Prev() {
		var e field.Event
		if err := decode(key, data, &e); err != nil {
			return nil, err
		}
		if list = append(list, e); e.Type == field.CraneUp && !e.Retracted && e.Time.Before(since) {
			break
		}
	}
	field.Sort(list)
	return list, nil
}

func scan[T any](t Tx, bucket, prefix []byte) (list []T, err error) {
	cursor := t.tx.Bucket(bucket).Cursor()
	for key, data := cursor.Seek(prefix); key != nil && bytes.HasPrefix(key, prefix); key, data = cursor.Next() {
		var item T
		if err := decode(key, data, &item); err != nil {
			return nil, err
		}
		list = append(list, item)
	}
	return list, nil
}
