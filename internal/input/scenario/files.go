package scenario

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// An inputFile is a table that a key of the scenario names.
type inputFile struct {
	key      string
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
	file := inputFile{key: key, path: home.path(name), embedded: home.embedded, data: data}
	s.files = append(s.files, file)
	return file, nil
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
