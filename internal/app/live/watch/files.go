package watch

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// errWait says that a file is to be looked at again, before any later one.
var errWait = errors.New("it may still be being written")

// A passingError may go away while the file stays as it is.
type passingError struct{ error }

// A file is one of the pattern's, as it was last seen.
type file struct {
	name string
	fs.FileInfo
	// since is when it was first seen as it is, and restless when it began to change.
	since, restless time.Time
	// done says that it has been taken or refused.
	done bool
}

func (f *file) isAs(info fs.FileInfo) bool {
	return os.SameFile(f.FileInfo, info) && f.Size() == info.Size() && f.ModTime().Equal(info.ModTime())
}

func checkPattern(pattern string) error {
	info, err := os.Stat(pattern)
	if err == nil && info.IsDir() {
		return mistake.At("--watch", 0, "%s is a folder; give a file, or a pattern in quotes such as '%s'", pattern, filepath.Join(pattern, "*.csv"))
	}
	if _, patternErr := filepath.Match(pattern, ""); err != nil && patternErr != nil {
		return mistake.At("--watch", 0, "%s: %v", pattern, patternErr)
	}
	return nil
}

// names leaves out the files that editors and copying programs keep beside the one that they write.
func names(pattern string) []string {
	if _, err := os.Stat(pattern); err == nil || !strings.ContainsAny(pattern, "*?[") {
		return []string{pattern}
	}
	matches, _ := filepath.Glob(pattern) // it has been checked
	return slices.DeleteFunc(matches, func(name string) bool { return strings.IndexAny(filepath.Base(name), ".~") == 0 })
}

// list gives the files that there are now, from the oldest.
func (w *Watcher) list(now time.Time) []*file {
	files := map[string]*file{}
	for _, name := range names(w.Pattern) {
		info, err := os.Stat(name)
		if err != nil || !info.Mode().IsRegular() {
			continue
		}
		f := &file{name: name, FileInfo: info, since: now, restless: now}
		if before := w.files[name]; before != nil && before.isAs(info) {
			f = before
		} else if before != nil && now.Sub(before.since) < settle {
			f.restless = before.restless
		}
		files[name] = f
	}
	w.files = files
	return slices.SortedFunc(maps.Values(files), func(a, b *file) int { return cmp.Or(a.ModTime().Compare(b.ModTime()), cmp.Compare(a.name, b.name)) })
}

// look gives the exports to be read now, each as its files.
func (w *Watcher) look(now time.Time) (exports [][]*file, err error) {
	files := w.list(now)
	if len(files) == 0 {
		_, err := os.Stat(w.Pattern)
		return nil, fmt.Errorf("%s cannot be read: %w", w.Pattern, cmp.Or(errors.Unwrap(err), errors.New("it is not a file")))
	}
	for i, f := range files {
		// The newest is always looked at, to say what is wrong with it. Under the wall clock a new store begins with it.
		isPast := cmp.Or(f.ModTime().Compare(w.memo.Modified), cmp.Compare(f.name, w.memo.File)) < 0 || w.memo.Hash == "" && !w.onEventClock()
		switch {
		case f.done || !w.Parts && isPast && i < len(files)-1:
		case now.Sub(f.since) < settle:
			if now.Sub(f.restless) > patience {
				err = fmt.Errorf("%s is still being written", f.name)
			}
			if w.Parts {
				exports = nil
			}
			return exports, err
		case w.Parts:
			exports = [][]*file{files}
		default:
			exports = append(exports, []*file{f})
		}
	}
	return exports, nil
}

// read gives the content of a file that is still as it was seen.
func (f *file) read() ([]byte, error) {
	opened, err := os.Open(f.name)
	if err != nil {
		return nil, passingError{fmt.Errorf("%s cannot be read: %w", f.name, errors.Unwrap(err))}
	}
	defer opened.Close()
	if isLocked(opened) {
		return nil, passingError{fmt.Errorf("%s is locked by another program", f.name)}
	}
	data, err := io.ReadAll(io.LimitReader(opened, table.MaxBytes+1)) // the reader refuses one that is too large
	if err != nil {
		return nil, passingError{err}
	}
	if info, err := opened.Stat(); err != nil || !f.isAs(info) {
		return nil, errWait
	}
	return data, nil
}
