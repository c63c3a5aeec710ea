package scenario

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// CreateFor makes a new scenario file in dir for a table, and gives its path. compose gives its text,
// from the table and the way to that from dir.
func CreateFor(file, dir string, compose func(source table.Source, way string) ([]byte, error)) (path string, err error) {
	dir = cmp.Or(dir, ".")
	data, err := home{}.read(file, table.MaxBytes)
	if err != nil {
		return "", mistake.At(file, 0, "%v", err)
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	way, err := pathFrom(dir, file)
	if err != nil {
		return "", err
	}
	text, err := compose(table.Source{Name: file, Data: data}, filepath.ToSlash(way))
	if err != nil {
		return "", err
	}
	path = filepath.Join(dir, FileName)
	if err = writeNew(path, text); errors.Is(err, fs.ErrExist) {
		err = mistake.At(path, 0, "is there already, and is left as it is; name another folder")
	}
	return path, err
}
