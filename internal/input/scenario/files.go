package scenario

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// An inputFile is a table that a key of the scenario names.
type inputFile struct {
	key      string
	name     string // as the scenario gives it, or as its pattern matches
	path     string
	embedded bool
	data     []byte
}

// readFile reads the table named at key, and keeps it so that the scenario can be saved with it.
func (s *Scenario) readFile(key, name string) (inputFile, error) {
	home := s.Document.homeOf(key, name)
	data, err := home.read(name, table.MaxBytes)
	if err != nil {
		return inputFile{}, mistake.In(key, "%s: %v", home.path(name), err)
	}
	file := inputFile{key: key, name: name, path: home.path(name), embedded: home.embedded, data: data}
	s.files = append(s.files, file)
	return file, nil
}

// readSources reads the tables at a key, which may be named by patterns. Those of a pattern come in
// the order of their names.
func (s *Scenario) readSources(key string, patterns []string) (sources []table.Source, err error) {
	size, read := 0, map[string]bool{}
	for _, pattern := range patterns {
		names, err := s.Document.matches(key, pattern)
		if err != nil {
			return nil, mistake.In(key, "%s: %v", pattern, err)
		}
		for _, name := range names {
			if read[filepath.Clean(name)] {
				continue
			}
			file, err := s.readFile(key, name)
			if size += len(file.data); err == nil && size > table.MaxBytes {
				err = mistake.In(key, "the files are larger together than the limit of %d MiB", table.MaxBytes>>20)
			}
			if err != nil {
				return nil, err
			}
			sources, read[filepath.Clean(name)] = append(sources, table.Source{Name: file.path, Data: file.data}), true
		}
	}
	return sources, nil
}

// matches gives the names that a pattern stands for. The name of a file that exists is no pattern.
func (d *Document) matches(key, pattern string) ([]string, error) {
	home := d.homeOf(key, pattern)
	if _, err := os.Stat(home.path(pattern)); err == nil || home.embedded || !strings.ContainsAny(pattern, "*?[") {
		return []string{pattern}, nil
	}
	if _, byFlag := d.overrides[key]; byFlag || filepath.IsAbs(pattern) {
		if names, err := filepath.Glob(pattern); len(names) > 0 || err != nil {
			return names, err
		}
	}
	// The scenario's own folder may have such characters in its name, and is no part of the pattern.
	dir := strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace(home.dir)
	names, err := filepath.Glob(filepath.Join(dir, pattern))
	for i := 0; i < len(names) && err == nil; i++ {
		names[i], err = filepath.Rel(cmp.Or(home.dir, "."), names[i])
	}
	if err == nil && len(names) == 0 {
		err = errors.New("no file matches it")
	}
	return names, err
}

// WriteFile writes the scenario, with its overrides, to a new file from which it runs as it does
// now. It refers to its tables where they are; those of an embedded example are written beside it.
func (s *Scenario) WriteFile(path string, comments []string) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	return s.write(path, comments, func(file inputFile) (string, error) {
		if !file.embedded {
			return pathFrom(dir, file.path)
		}
		name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) + "-" + filepath.Base(file.path)
		return name, writeNew(filepath.Join(dir, name), file.data)
	})
}

// pathFrom gives the way from dir to a file: a relative one if they are near each other, so that
// they can be moved together.
func pathFrom(dir, file string) (string, error) {
	const mostStepsUp = 2
	for _, path := range []*string{&dir, &file} {
		absolute, err := filepath.Abs(*path)
		if err == nil {
			*path, err = filepath.EvalSymlinks(absolute)
		}
		if err != nil {
			return "", err
		}
	}
	if relative, err := filepath.Rel(dir, file); err == nil && strings.Count(filepath.ToSlash(relative), "../") <= mostStepsUp {
		file = relative
	}
	return file, nil
}
