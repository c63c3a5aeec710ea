package results

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// WriteFile writes a file whole or not at all, so that a reader never meets half of one.
func WriteFile(path string, write func(io.Writer) error) error {
	partial := path + ".partial"
	file, err := os.Create(partial)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(file)
	if err := errors.Join(write(buffer), buffer.Flush(), file.Close()); err != nil {
		return errors.Join(fmt.Errorf("writing %s: %w", path, err), os.Remove(partial))
	}
	return system.replace(partial, path)
}

// EncodeJSON writes a result as it stands in its file.
func EncodeJSON(w io.Writer, result any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(result)
}

// WriteJSON writes a result file.
func WriteJSON(path string, result any) error {
	return WriteFile(path, func(w io.Writer) error { return EncodeJSON(w, result) })
}

// ReadJSON reads a result file, and refuses one from a later release.
func ReadJSON(path string, result any) error { return Reader{}.JSON(path, result) }

// JSON is ReadJSON for a file of the folder.
func (r Reader) JSON(name string, result any) error {
	path := r.Path(name)
	file, err := r.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	data, err := io.ReadAll(file)
	if err != nil {
		return err
	}
	var head struct {
		Format int `json:"format"`
	}
	if err := json.Unmarshal(data, &head); err == nil && head.Format != Format {
		return mistake.At(path, 0, "has format %d, and this quaytwin reads format %d", head.Format, Format)
	}
	if err := json.Unmarshal(data, result); err != nil {
		return mistake.At(path, 0, "is damaged: %v", err)
	}
	return nil
}

// ReadSummary reads the summary of a run folder.
func ReadSummary(dir string) (*Summary, error) { return Reader{Dir: dir}.Summary() }

// Summary reads summary.json.
func (r Reader) Summary() (*Summary, error) {
	var summary Summary
	err := r.JSON(SummaryFile, &summary)
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		return nil, mistake.At(r.Dir, 0, "is not a run folder: %s: %v", SummaryFile, pathErr.Err)
	}
	return &summary, err
}
