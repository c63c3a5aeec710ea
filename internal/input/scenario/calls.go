package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/generate"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// callsTable holds the call log, and brings in the level that plays it.
const callsTable = "calls"

// The two keys that a scenario's calls can come from.
const (
	fileKey     = "calls.file"
	generateKey = "calls.generate"
)

// Generated reports whether the calls are drawn from the seed, and not read from a file.
func (s *Scenario) Generated() bool { return s.Document.Get(generateKey) != nil }

// FutureColumns gives the columns of the call log that record the future. Generated calls record nothing.
func (s *Scenario) FutureColumns() []calllog.FutureColumn {
	if s.Generated() {
		return nil
	}
	return s.Log.FutureColumns()
}

// findCalls reads or generates the calls, or shares those of like if they would be the same.
// settingsErr holds the mistakes found in the settings so far.
func (s *Scenario) findCalls(like *Scenario, settingsErr error) error {
	if !s.Document.Has(callsTable) {
		s.Log = &calllog.Log{}
		return nil
	}
	if like != nil && (like.Log == nil || like.Timezone != s.Timezone || like.Generated() != s.Generated()) {
		like = nil
	}
	err := errors.Join(s.findLog(like, settingsErr), s.joinLog(like))
	if s.Log != nil {
		s.Warn(s.Log.PlanWarnings...)
	}
	return err
}

func (s *Scenario) findLog(like *Scenario, settingsErr error) error {
	if !s.Generated() {
		return s.readLog(like)
	}
	s.Note = cmp.Or(s.Note, fmt.Sprintf("The calls are generated from seed %d, not recorded.", s.Seed))
	if mentions(settingsErr, generateKey) { // whatever else is wrong there may only follow from that
		return s.refuseFileKeys()
	}
	return errors.Join(s.refuseFileKeys(), s.generateLog(like))
}

func (s *Scenario) readLog(like *Scenario) error {
	if like != nil && reflect.DeepEqual(like.Calls.Settings, s.Calls.Settings) {
		s.Log = like.plainLog
		s.shareFile(like, fileKey)
		return nil
	}
	if s.Document.StandInLog != nil {
		s.Log = new(*s.Document.StandInLog)
		return nil
	}
	if strings.Join(s.Calls.File, "") == "" {
		if given := s.Document.Get(fileKey); given != nil && given != "" && !reflect.DeepEqual(given, []any{}) {
			return nil // its type is wrong, which has been reported
		}
		return mistake.In(fileKey, "is missing; set it to the table of vessel calls")
	}
	sources, err := s.readSources(fileKey, s.Calls.File)
	if err != nil {
		return err
	}
	if s.Log, err = calllog.ReadAll(sources, s.Calls.Settings, s.Zone); err != nil {
		return mistake.Under("calls", err)
	}
	for _, column := range s.Log.Hindsight {
		if calllog.IsField(column.Header) { // a further column is warned of where a rule reads it
			s.Warn(fmt.Sprintf("calls.derive.%s tells the twin the future: %s, so its scores will flatter it", column.Header, column.Why))
		}
	}
	return nil
}

// shareFile keeps the table that like has read for a key.
func (s *Scenario) shareFile(like *Scenario, key string) {
	for _, file := range like.files {
		if file.key == key {
			s.files = append(s.files, file)
		}
	}
}

func (s *Scenario) generateLog(like *Scenario) (err error) {
	if like != nil && like.Seed == s.Seed && reflect.DeepEqual(like.Calls.Generate, s.Calls.Generate) {
		s.Log = like.plainLog
		return nil
	}
	s.Log, err = generate.Calls(s.Calls.Generate, uint64(s.Seed), s.Zone)
	return mistake.Under(generateKey, err)
}

// refuseFileKeys reports the keys of [calls] that generated calls would silently ignore.
func (s *Scenario) refuseFileKeys() error {
	var mistakes []error
	calls, _ := s.Document.Get("calls").(map[string]any)
	for _, field := range reflect.VisibleFields(reflect.TypeFor[calllog.Settings]()) {
		if key := field.Tag.Get("key"); calls[key] != nil && calls[key] != "" {
			mistakes = append(mistakes, mistake.In("calls."+key, "is for a call log, and %s takes the place of that; give only one of the two", generateKey))
		}
	}
	return errors.Join(mistakes...)
}

// mentions reports whether err has a mistake at or below a key.
func mentions(err error, key string) bool {
	return slices.ContainsFunc(mistake.Split(err), func(part error) bool {
		var m *mistake.Mistake
		return errors.As(part, &m) && strings.HasPrefix(m.Key+".", key+".")
	})
}
