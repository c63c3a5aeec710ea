package scenario

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/scenarios"
)

// FileName is what a scenario is called in an example's folder and in a run's inputs.
const FileName = "scenario.toml"

// home is the folder that a scenario's file names are relative to.
type home struct {
	dir      string
	embedded bool // dir is then the name of an example
}

// Open reads a scenario file, or the scenario.toml of a folder, or else an embedded example.
func (c *Catalog) Open(name string) (*Document, error) {
	file := name
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		file = filepath.Join(name, FileName)
	}
	data, err := home{}.read(file, maxBytes)
	switch {
	case err == nil:
		return c.parse(file, data, home{dir: filepath.Dir(file)})
	case !errors.Is(err, fs.ErrNotExist):
		return nil, mistake.At(file, 0, "%v", err)
	case slices.Contains(Examples(), name):
		return c.OpenExample(name)
	case filepath.Ext(file) != "":
		return nil, mistake.At(file, 0, "there is no such file")
	}
	return nil, mistake.New("%q is neither a scenario file nor an example; %s", name, mistake.Hint(name, Examples()))
}

// Parse reads a scenario from text, with its tables in dir.
func (c *Catalog) Parse(file string, data []byte, dir string) (*Document, error) {
	return c.parse(file, data, home{dir: dir})
}

func (h home) path(name string) string {
	switch {
	case h.embedded:
		return path.Join(h.dir, name)
	case filepath.IsAbs(name):
		return name
	}
	return filepath.Join(h.dir, name)
}

// read refuses a file over the limit without reading all of it.
func (h home) read(name string, limit int64) ([]byte, error) {
	var file fs.File
	var err error
	if h.embedded {
		file, err = scenarios.FS.Open(h.path(name))
	} else {
		file, err = os.Open(h.path(name))
	}
	if err != nil {
		return nil, withoutPath(err)
	}
	defer file.Close()
	tooLarge := fmt.Errorf("is larger than the limit of %d MiB", limit>>20)
	if info, err := file.Stat(); err == nil && info.Size() > limit {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if int64(len(data)) > limit {
		return nil, tooLarge
	}
	return data, withoutPath(err)
}

func withoutPath(err error) error {
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		return pathErr.Err
	}
	return err
}

// homeOf gives the folder of the file named at key. A name given on the command line is
// relative to the working directory, where a file of that name is there.
func (d *Document) homeOf(key, name string) home {
	if _, overridden := d.overrides[key]; overridden {
		if _, err := os.Stat(name); err == nil {
			return home{}
		}
	}
	if filepath.IsAbs(name) {
		return home{}
	}
	return d.home
}
