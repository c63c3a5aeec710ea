package scenario

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/scenarios"
)

// Examples lists the embedded scenarios.
func Examples() []string {
	files, _ := fs.Glob(scenarios.FS, "*/"+FileName) // fails only on a malformed pattern
	for i, file := range files {
		files[i] = path.Dir(file)
	}
	slices.Sort(files)
	return files
}

func noExample(name string) error {
	return mistake.New("there is no example %q; %s", name, mistake.Hint(name, Examples()))
}

// OpenExample reads an embedded example.
func (c *Catalog) OpenExample(name string) (*Document, error) {
	example := home{dir: name, embedded: true}
	data, err := example.read(FileName, maxBytes)
	if err != nil {
		return nil, noExample(name)
	}
	return c.parse(example.path(FileName), data, example)
}

// CopyExample writes an example's files into dir. It overwrites nothing.
func CopyExample(name, dir string) error {
	if !slices.Contains(Examples(), name) {
		return noExample(name)
	}
	example, err := fs.Sub(scenarios.FS, name)
	if err != nil {
		return err
	}
	files, err := fs.ReadDir(example, ".")
	if err != nil {
		return err
	}
	for _, file := range files {
		if _, err := os.Lstat(filepath.Join(dir, file.Name())); err == nil {
			return mistake.At(filepath.Join(dir, file.Name()), 0, "is there already, and is never overwritten; name another folder")
		}
	}
	return os.CopyFS(dir, example)
}
