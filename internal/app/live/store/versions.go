package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/times"
)

// A Version is one version of an event, as it is stored.
type Version struct {
	field.Event
	// Round is the number of the first round of forecasting that knew of it.
	Round uint64 `json:"round,omitempty"`
}

// versions are those of one event.
type versions []Version

func (vs versions) has(e field.Event) bool {
	return slices.ContainsFunc(vs, func(v Version) bool { return field.CompareVersions(v.Event, e) == 0 })
}

// believed leaves out the retractions, and what they take back.
func (vs versions) believed() versions {
	return slices.DeleteFunc(slices.Clone(vs), func(v Version) bool {
		return v.Retracted || slices.ContainsFunc(vs, func(other Version) bool { return other.Retracts(v.Event) })
	})
}

func (vs versions) knownIn(round uint64) versions {
	return slices.DeleteFunc(slices.Clone(vs), func(v Version) bool { return v.Round > round })
}

// standing is the version that counts: the greatest that is not retracted, or else the last
// retraction, or else zero.
func (vs versions) standing() Version {
	if believed := vs.believed(); len(believed) > 0 {
		vs = believed
	}
	if len(vs) == 0 {
		return Version{}
	}
	return slices.MaxFunc(vs, func(a, b Version) int { return field.CompareVersions(a.Event, b.Event) })
}

func (t Tx) versions(key []byte) (versions, error) {
	var standing Version
	if err := t.get(events, key, &standing); err != nil || standing.Type == "" {
		return nil, err
	}
	others, err := scan[Version](t, superseded, slices.Concat(key, []byte{0}))
	return append(others, standing), err
}

func (t Tx) replaceVersions(key []byte, before, after versions) error {
	err := t.tx.Bucket(events).Delete(key)
	for _, v := range before {
		err = errors.Join(err, t.tx.Bucket(superseded).Delete(supersededKey(key, v.Event)))
	}
	standing := after.standing()
	for _, v := range after {
		if field.CompareVersions(v.Event, standing.Event) == 0 {
			err = errors.Join(err, t.put(events, key, v))
		} else {
			err = errors.Join(err, t.put(superseded, supersededKey(key, v.Event), v))
		}
	}
	return err
}

// reviewRetractions upgrades a store of the first release, in which a retraction also hid events that
// happened after it. It chooses the standing version of each retracted event again.
func (t Tx) reviewRetractions() error {
	list, err := scan[field.Event](t, events, nil)
	for _, e := range list {
		if !e.Retracted {
			continue
		}
		vs, readErr := t.versions(keyOf(e))
		if readErr != nil {
			return readErr
		}
		err = errors.Join(err, t.replaceVersions(keyOf(e), vs, vs))
	}
	return err
}

func supersededKey(key []byte, e field.Event) []byte {
	data, _ := json.Marshal(e) // an event that has been read can be written
	hash := sha256.Sum256(data)
	return slices.Concat(key, []byte{0}, hash[:8])
}

// A Past is the versions of some events, less those that have been retracted since.
type Past []versions

// CallPast reads the past of a call.
func (t Tx) CallPast(id string) (Past, error) { return t.past(callPrefix(id)) }

// CranePast reads the past of a crane.
func (t Tx) CranePast(crane int) (Past, error) { return t.past(cranePrefix(crane)) }

func (t Tx) past(prefix []byte) (past Past, err error) {
	err = t.eachBelieved(prefix, func(vs versions) { past = append(past, vs) })
	return past, err
}

func (t Tx) eachBelieved(prefix []byte, visit func(versions)) error {
	cursor := t.tx.Bucket(events).Cursor()
	for key, _ := cursor.Seek(prefix); key != nil && bytes.HasPrefix(key, prefix); key, _ = cursor.Next() {
		vs, err := t.versions(key)
		if err != nil {
			return err
		}
		visit(vs.believed())
	}
	return nil
}

// KnownIn gives the versions that stood in a round, in the order in which they happened, and the
// latest time of any version that was known then.
func (p Past) KnownIn(round uint64) (list []field.Event, heard time.Time) {
	for _, vs := range p {
		if known := vs.knownIn(round); len(known) > 0 {
			list, heard = append(list, known.standing().Event), known.latest(heard)
		}
	}
	field.Sort(list)
	return list, heard
}

// Heard gives the latest time of any event that was known in a round and has not been retracted.
// It reads every event in the store.
func (t Tx) Heard(round uint64) (heard time.Time, err error) {
	err = t.eachBelieved(nil, func(vs versions) { heard = vs.knownIn(round).latest(heard) })
	return heard, err
}

// latest gives the latest of a time and the versions' times.
func (vs versions) latest(at time.Time) time.Time {
	for _, v := range vs {
		at = times.Latest(at, v.Time)
	}
	return at
}
