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
func (r Reader) Moves() iter.Seq2[Move, error] {
	return func(yield func(Move, error) bool) {
		file, err := r.Open(MovesFile)
		if err != nil {
			yield(Move{}, err)
			return
		}
		defer file.Close()
		in := csv.NewReader(file)
		header, err := in.Read()
		for err == nil {
			var m Move
			var record []string
			if record, err = in.Read(); err == nil {
				err = readCells(header, record, m.targets())
			}
			if err == nil && !yield(m, nil) {
				return
			}
		}
		if !errors.Is(err, io.EOF) {
			yield(Move{}, mistake.At(r.Path(MovesFile), 0, "is damaged: %v", err))
		}
	}
}

func (m *Move) targets() []Cell {
	return []Cell{
		{"job", &m.Job}, {"ship", &m.Ship}, {"number", &m.Number}, {"kind", &m.Kind}, {"crane", &m.Crane}, {"stack", &m.Stack},
		{"vehicle", &m.Vehicle}, {"at_quay", &m.AtQuay}, {"at_stack", &m.AtStack}, {"crane_wait_s", &m.CraneWaitS},
	}
}
