package study

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// The files that a folder has only until its study is finished.
const (
	journalFile = "journal.jsonl"
	lockFile    = "journal.lock"
)

// An inspector gives the outline of the work in hand if dir has it to carry on, and nil if dir is
// new or empty. Anything else there is a mistake.
type inspector func(dir string) (*results.Comparison, error)

// chooseDir gives the folder that the options ask for. It is empty for a new one under runs/.
func chooseDir(o Options, inspect inspector) (string, error) {
	if o.Out != "" {
		earlier, err := inspect(o.Out)
		if err == nil && earlier == nil && o.Resume {
			err = mistake.At(o.Out, 0, "has no study to resume; leave out --resume to start one")
		}
		return o.Out, err
	}
	if !o.Resume {
		return "", nil
	}
	var latest string
	var started time.Time
	entries, _ := os.ReadDir(results.DefaultDir) // where it cannot be read, there is nothing to resume
	for _, entry := range entries {
		dir := filepath.Join(results.DefaultDir, entry.Name())
		if earlier, _ := inspect(dir); earlier != nil && earlier.Started.After(started) {
			latest, started = dir, earlier.Started
		}
	}
	if latest == "" {
		return "", mistake.At("--resume", 0, "no folder under %s/ has this study unfinished; name its folder with --out", results.DefaultDir)
	}
	return latest, nil
}

// unused reports whether dir is new or empty, but for what a kill at the very start leaves.
func unused(dir string) bool {
	entries, err := os.ReadDir(dir)
	entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool {
		return slices.Contains([]string{lockFile, results.ComparisonFile + ".partial", results.ShardFile + ".partial"}, e.Name())
	})
	return len(entries) == 0 && (err == nil || errors.Is(err, fs.ErrNotExist))
}

// inspect is the inspector of a whole study.
func (s source) inspect(dir string) (*results.Comparison, error) {
	if unused(dir) {
		return nil, nil
	}
	earlier, err := results.ReadComparison(dir)
	what := "is not a new or empty folder"
	switch {
	case err != nil:
	case earlier.Status != results.Incomplete:
		what = "has a finished study"
	case earlier.Study != s.outline.Study:
		what = "has an unfinished study of another scenario, other flags or another release"
	default:
		return earlier, nil
	}
	return nil, taken(dir, what)
}

func taken(dir, what string) error {
	return mistake.At(dir, 0, "%s, and results are never overwritten; choose another --out", what)
}

// lock keeps a second command out of the folder. The system lets go of it when a process is killed.
func lock(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	held := flock.New(filepath.Join(dir, lockFile))
	locked, err := held.TryLock()
	if err == nil && !locked {
		err = mistake.At(dir, 0, "is in use by a study that is still running")
	}
	return held, err
}

// named gives an outline the name and the start of the earlier one that it carries on, or new ones.
func named(outline results.Comparison, run string, earlier *results.Comparison) *results.Comparison {
	outline.Run, outline.Started = run, time.Now().UTC().Truncate(time.Millisecond)
	if earlier != nil {
		outline.Run, outline.Started = earlier.Run, earlier.Started
	}
	return &outline
}

// keepInputs gives a folder its inputs, whole or not at all, unless it has them.
func keepInputs(folder results.Folder, save func(dir string) error) error {
	dir := folder.Path(results.InputsDir)
	if _, err := os.Stat(dir); err == nil {
		return nil
	}
	partial := dir + ".partial"
	if err := errors.Join(os.RemoveAll(partial), save(partial)); err != nil {
		return err
	}
	return results.Rename(partial, dir)
}

func (s *Study) saveInputs(dir string) error {
	if err := s.Base.Save(dir); err != nil {
		return err
	}
	for _, v := range s.variants {
		if err := v.scenario.SaveTables(dir, s.Base); err != nil {
			return err
		}
	}
	return nil
}
