package results

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"
)

// A renamer renames on a system that may refuse to while a file is open, as Windows does.
type renamer struct {
	rename func(from, to string) error
	// inUse reports whether an error may be due to somebody's open file.
	inUse func(error) bool
	sleep func(time.Duration)
}

// renamePatience is how long readers and virus scanners are given to close a file.
const renamePatience = 2 * time.Second

// Rename is os.Rename within one folder, and waits a little for a file that is in use.
func Rename(from, to string) error { return system.patiently(from, to) }

func (r renamer) patiently(from, to string) error {
	var waited time.Duration
	for pause := time.Millisecond; ; pause = min(2*pause, 100*time.Millisecond) {
		err := r.rename(from, to)
		if err == nil || !r.inUse(err) || waited >= renamePatience {
			return err
		}
		r.sleep(pause)
		waited += pause
	}
}

// replace puts a finished file in the place of another. If a reader keeps that one open, it is
// written over, which most readers allow. The reader may then meet half a file, but no result is lost.
func (r renamer) replace(finished, path string) error {
	err := r.patiently(finished, path)
	if err == nil || !r.inUse(err) {
		return err
	}
	if err := copyFile(finished, path); err != nil {
		return fmt.Errorf("%s cannot be replaced; close the program that has it open, and rename %s to it: %w", path, finished, err)
	}
	_ = os.Remove(finished) // a spare copy does no harm
	return nil
}

func copyFile(from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(target, source)
	return errors.Join(err, target.Close())
}
