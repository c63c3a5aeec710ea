package scenario

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Save writes the scenario, with its overrides, and copies of its tables into a new folder, from
// which it runs as it does now.
func (s *Scenario) Save(dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	taken := map[string]bool{FileName: true}
	return s.write(filepath.Join(dir, FileName), nil, func(file inputFile) (string, error) {
		name := filepath.Base(file.path)
		if taken[strings.ToLower(name)] {
			name = file.key + "-" + name
		}
		for n := 2; taken[strings.ToLower(name)]; n++ {
			name = fmt.Sprintf("%s-%d-%s", file.key, n, filepath.Base(file.path))
		}
		taken[strings.ToLower(name)] = true
		return name, writeNew(filepath.Join(dir, name), file.data)
	})
}

// write saves a copy of the document that means the same at path. place says where each of its
// tables is to be found from there.
func (s *Scenario) write(path string, comments []string, place func(inputFile) (string, error)) error {
	d := s.Document.Clone()
	d.tree["format"], d.tree["name"], d.tree["seed"] = int64(Format), s.Name, int64(s.Seed)
	names := map[string][]any{} // by key
	for _, file := range s.files {
		name, err := place(file)
		var value any = filepath.ToSlash(name)
		if names[file.key] = append(names[file.key], value); len(names[file.key]) > 1 {
			value = names[file.key]
		}
		if err == nil {
			err = d.Set("", file.key, value)
		}
		if err != nil {
			return err
		}
	}
	for _, c := range s.Components {
		if table, ok := d.Get(c.Name).(map[string]any); ok && c.Command != nil {
			table["dir"] = c.Dir
			delete(table, "use")
		}
	}
	var head []byte
	for _, comment := range comments {
		head = append(head, strings.TrimSpace("# "+comment)+"\n"...)
	}
	text, err := d.Text()
	if err != nil {
		return err
	}
	return writeNew(path, append(head, text...))
}

func writeNew(path string, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	return errors.Join(err, file.Close())
}
