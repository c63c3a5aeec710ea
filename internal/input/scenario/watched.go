package scenario

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// ReadExport reads a terminal's schedule as [calls] and [live] say. written has the time of each file, by its name.
func (s *Scenario) ReadExport(sources []table.Source, written map[string]time.Time) (*calllog.Export, error) {
	settings := s.Calls.Settings
	settings.Where = cmp.Or(s.Live.Where, settings.Where)
	export, err := calllog.ReadExport(sources, settings, s.Zone, calllog.Actuals{Written: written, Rule: s.Live.Actual})
	if err == nil {
		return export, s.joinExport(export)
	}
	mistakes := mistake.Split(err)
	for i, part := range mistakes {
		section := callsTable
		if mentions(part, "actual") || mentions(part, "where") && s.Live.Where != "" {
			section = "live"
		}
		mistakes[i] = mistake.Under(section, part)
	}
	return nil, errors.Join(mistakes...)
}

// joinExport adds the columns of calls.join, which need not have a row for any of today's calls.
func (s *Scenario) joinExport(export *calllog.Export) error {
	at := slices.IndexFunc(s.files, func(file inputFile) bool { return file.key == joinKey })
	if at < 0 {
		return nil
	}
	t, err := s.readLikeCalls("calls.join_reading", s.Calls.JoinReading, s.files[at], joinHeaders)
	if err != nil {
		return err
	}
	j, err := newJoin(t)
	if err == nil && slices.ContainsFunc(export.Calls, func(call calllog.Call) bool { row, _ := j.rowFor(&call); return row >= 0 }) {
		export.Log, err = j.addTo(export.Log)
	}
	return err
}

// HasLogIn reports whether calls.file names a file or a pattern, or a file that the pattern matches.
func (d *Document) HasLogIn(pattern string) bool {
	names, isList := d.Get(fileKey).([]any)
	if !isList {
		names = []any{d.Get(fileKey)}
	}
	pattern = realPath(pattern)
	return slices.ContainsFunc(names, func(given any) bool {
		name, _ := given.(string)
		path := realPath(d.homeOf(fileKey, name).path(name))
		matches, _ := filepath.Match(pattern, path) // a faulty pattern matches nothing
		return name != "" && (matches || path == pattern)
	})
}

// realPath spells a path in one way, as far as its folder exists.
func realPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		path = filepath.Join(dir, filepath.Base(path))
	}
	return path
}
