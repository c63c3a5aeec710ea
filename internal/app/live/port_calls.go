package live

import (
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/app/live/dcsa"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/store"
)

// A portCall is the DCSA reports of one port call, and the events that have been made of them.
type portCall struct {
	Reports []dcsa.Report `json:"reports"`
	Events  []field.Event `json:"events"`
}

// DCSAReader gives the reader of messages for AcceptDCSA.
func (s *Shadow) DCSAReader() dcsa.Reader {
	s.mu.Lock()
	defer s.mu.Unlock()
	return dcsa.Reader{Terminal: s.Terminal, Place: s.place()}
}

func (s *Shadow) place() dcsa.Place {
	place := dcsa.Place{Facility: strings.ToUpper(s.Scenario.Live.DCSAFacility), Port: strings.ToUpper(s.Scenario.Live.DCSAPort)}
	if place.Facility == s.notes.Place.Facility {
		place.Named = s.notes.Place.Named
	}
	return place
}

// AcceptDCSA is Accept for DCSA reports. One report can show whose terminal the earlier ones were
// about, so the events of its port call are made anew, and those that no longer follow are taken back.
func (s *Shadow) AcceptDCSA(reports []dcsa.Report) error {
	_, err := s.take(func(tx store.Tx, in *pendingChange) error {
		news := map[string][]dcsa.Report{}
		if in.notes.Place = s.place().Learn(reports); !reflect.DeepEqual(in.notes.Place, s.notes.Place) {
			for _, id := range tx.PortCalls() {
				news[id] = nil
			}
		}
		for _, r := range reports {
			news[r.PortCall] = append(news[r.PortCall], r)
		}
		for _, id := range slices.Sorted(maps.Keys(news)) {
			if err := in.addReports(tx, id, news[id]); err != nil {
				return err
			}
		}
		return nil
	})
	return err
}

func (in *pendingChange) addReports(tx store.Tx, id string, reports []dcsa.Report) error {
	var before portCall
	if err := tx.PortCall(id, &before); err != nil {
		return err
	}
	standing, err := tx.CallEvents(id)
	if err != nil {
		return err
	}
	after := portCall{Reports: dcsa.Merge(before.Reports, reports...)}
	after.Events = in.notes.Place.Events(after.Reports, without(standing, before.Events))
	for _, e := range without(after.Events, before.Events) {
		if err := in.add(tx, e); err != nil {
			return err
		}
	}
	for _, e := range without(before.Events, after.Events) {
		effect, err := tx.Remove(e)
		if err != nil {
			return err
		}
		in.note(e, effect)
	}
	return tx.SetPortCall(id, after)
}

// without gives the events that are not among others.
func without(events, others []field.Event) []field.Event {
	text := func(e field.Event) string {
		data, _ := json.Marshal(e) // an event that has been read can be written
		return string(data)
	}
	among := map[string]bool{}
	for _, e := range others {
		among[text(e)] = true
	}
	return slices.DeleteFunc(slices.Clone(events), func(e field.Event) bool { return among[text(e)] })
}
