package results

import (
	"encoding/csv"
	"errors"
	"io"
	"iter"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// ReadMoves streams the moves.csv of a run folder. An error ends it.
func ReadMoves(dir string) iter.Seq2[Move, error] { return Reader{Dir: dir}.Moves() }

// Moves streams moves.csv.
func (r Reader) Moves() iter.Seq2[Move, error] { return r.MovesOf(func(int) bool { return true }) }

// MovesOf streams the moves of the jobs that are wanted. Of the others it reads only the job.
func (r Reader) MovesOf(wanted func(job int) bool) iter.Seq2[Move, error] {
	return func(yield func(Move, error) bool) {
		file, err := r.Open(MovesFile)
		if err != nil {
			yield(Move{}, err)
			return
		}
		defer file.Close()
		in := csv.NewReader(file)
		header, err := in.Read()
		in.ReuseRecord = true // from here on, so the header stays
		var m Move
		targets := m.targets()
		for err == nil {
			var record []string
			m = Move{}
			if record, err = in.Read(); err == nil {
				err = readCells(header, record, targets[:1])
			}
			if err != nil || !wanted(m.Job) {
				continue
			}
			if err = readCells(header, record, targets[1:]); err == nil && !yield(m, nil) {
				return
			}
		}
		if !errors.Is(err, io.EOF) {
			yield(Move{}, mistake.At(r.Path(MovesFile), 0, "is damaged: %v", err))
		}
	}
}

// targets lays out moves.csv, with the job first.
func (m *Move) targets() []Cell {
	return []Cell{
		{"job", &m.Job}, {"ship", &m.Ship}, {"number", &m.Number}, {"kind", &m.Kind}, {"crane", &m.Crane}, {"stack", &m.Stack},
		{"vehicle", &m.Vehicle}, {"at_quay", &m.AtQuay}, {"at_stack", &m.AtStack}, {"crane_wait_s", &m.CraneWaitS},
	}
}
