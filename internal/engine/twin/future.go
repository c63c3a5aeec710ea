package twin

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// futureWarnings has a sentence for each setting that reads a column which records the future. The
// built-in components must have started without mistakes.
func futureWarnings(ctx context.Context, s *scenario.Scenario) (warnings []string) {
	for _, column := range s.FutureColumns() {
		for _, c := range s.Components {
			for _, key := range keysThatRead(ctx, s, c, column) {
				place, _ := s.Document.Place(key)
				warnings = append(warnings, fmt.Sprintf("%s: %s reads the column %q, which records the future: %s. No terminal knows that in time, so the results may be too good.",
					place, key, column.Header, column.Why))
			}
		}
	}
	return warnings
}

// keysThatRead gives the settings of a component that read a column. What a user's plugin reads
// cannot be seen, unless its settings name the column or hold an expression that reads it.
func keysThatRead(ctx context.Context, s *scenario.Scenario, c scenario.Component, column calllog.FutureColumn) (keys []string) {
	if calllog.IsField(column.Header) {
		if readsDue(ctx, s, c) {
			return []string{c.Name}
		}
		return nil
	}
	if c.Use == planFollower && slices.Contains(calllog.PlannedTimes(), column.Header) {
		return []string{c.Name}
	}
	// Expressions are type-checked, so those that read the column are the ones that fail without it.
	without, log := *s, *s.Log
	isColumn := func(header string) bool { return header == column.Header }
	log.NumberColumns = slices.DeleteFunc(slices.Clone(log.NumberColumns), isColumn)
	log.TextColumns = slices.DeleteFunc(slices.Clone(log.TextColumns), isColumn)
	without.Log = &log
	if c.Command != nil {
		if strings.Contains(string(c.Settings), ":"+strconv.Quote(column.Header)) {
			keys = append(keys, c.Name)
		}
		for _, key := range rules.KeysThatNeed(c.Settings, s.Common(), without.Common()) {
			keys = append(keys, c.Name+"."+key)
		}
		return keys
	}
	_, err := start(ctx, &without, []scenario.Component{c}, InProcess)
	for _, part := range mistake.Split(err) {
		if m, ok := errors.AsType[*mistake.Mistake](part); ok {
			keys = append(keys, m.Key)
		}
	}
	return keys
}

// planFollower is the policy that reads the planned times.
const planFollower = "as-planned"

var dueField = regexp.MustCompile(`\.due(_in_h)?\b`)

// readsDue reports whether a component has a rule that reads due times, or prices lateness by them.
func readsDue(ctx context.Context, s *scenario.Scenario, c scenario.Component) bool {
	if dueField.Match(c.Settings) || c.Command != nil {
		return dueField.Match(c.Settings)
	}
	spec, _ := Describe(ctx, s, c) // it has started before
	for _, setting := range spec.Settings {
		if setting.Key == "late_factor" || (dueField.MatchString(setting.Default) && s.Document.Get(c.Name+"."+setting.Key) == nil) {
			return true
		}
	}
	return false
}
