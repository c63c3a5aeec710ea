package study

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"iter"
	"os"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A journal keeps the rows of an unfinished study, a line each, in the order in which they came.
type journal struct {
	file *os.File
	// rows has a place for every job. One that has not run has no status.
	rows []results.Row
}

type entry struct {
	Job int `json:"job"`
	results.Row
}

// openJournal reads the rows that are there. From the first line that a kill or a crash has torn,
// it cuts the file off, and those jobs run again.
func openJournal(path string, jobs int) (*journal, error) {
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	j, sound := &journal{rows: make([]results.Row, jobs)}, 0
	for e, length := range entries(data, jobs) {
		j.rows[e.Job], sound = e.Row, sound+length
	}
	if sound < len(data) {
		if err := os.Truncate(path, int64(sound)); err != nil {
			return nil, err
		}
	}
	j.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	return j, err
}

// entries gives the lines of a journal up to the first that is torn, each with its length.
func entries(data []byte, jobs int) iter.Seq2[entry, int] {
	return func(yield func(entry, int) bool) {
		for line := range bytes.Lines(data) {
			var e entry
			sound := bytes.HasSuffix(line, []byte("\n")) && json.Unmarshal(line, &e) == nil && e.Job >= 0 && e.Job < jobs
			if !sound || !yield(e, len(line)) {
				return
			}
		}
	}
}

// missing lists the jobs that have no row yet.
func (j *journal) missing() (jobs []int) {
	for job, row := range j.rows {
		if row.Status == "" {
			jobs = append(jobs, job)
		}
	}
	return jobs
}

// add writes a row at once, so that a kill loses only the jobs that are under way.
func (j *journal) add(job int, row results.Row) error {
	if err := json.NewEncoder(j.file).Encode(entry{job, row}); err != nil {
		return err
	}
	j.rows[job] = row
	return nil
}
