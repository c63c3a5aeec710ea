package results

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"
)

// Move is a row of moves.csv: one container's way between a quay crane and a stack crane.
type Move struct {
	Job, Number int
	Ship        string
	// Kind is "discharge" or "load".
	Kind string
	// These count from 1.
	Crane, Stack, Vehicle int
	// The times are those at which the two transfers ended.
	AtQuay, AtStack time.Time
	// CraneWaitS is how long the quay crane was prepared and waited for the vehicle.
	CraneWaitS float64
}

func (m *Move) cells() []Cell {
	return []Cell{
		{"job", m.Job}, {"ship", m.Ship}, {"number", m.Number}, {"kind", m.Kind}, {"crane", m.Crane}, {"stack", m.Stack},
		{"vehicle", m.Vehicle}, {"at_quay", m.AtQuay}, {"at_stack", m.AtStack}, {"crane_wait_s", m.CraneWaitS},
	}
}

// NewMovesCSV writes moves as moves.csv has them.
func NewMovesCSV(w io.Writer) *CSV[Move] { return NewCSV(w, (*Move).cells) }

// MovesWriter writes the moves.csv of a run folder, once there is a move.
type MovesWriter struct {
	Dir string

	file *os.File
	rows *CSV[Move]
}

// Write adds a move.
func (w *MovesWriter) Write(move *Move) (err error) {
	if w.file == nil {
		if w.file, err = os.Create(filepath.Join(w.Dir, MovesFile)); err != nil {
			return err
		}
		w.rows = NewMovesCSV(w.file)
	}
	return w.rows.Write(move)
}

// Close completes the file.
func (w *MovesWriter) Close() error {
	if w.file == nil {
		return nil
	}
	return errors.Join(w.rows.Flush(), w.file.Close())
}
