package results

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/quaytwin/quaytwin/internal/input/table"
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

// NewMovesCSV writes moves as moves.csv has them.
func NewMovesCSV(w io.Writer) *Stream[Move] {
	var headers []string
	for _, cell := range new(Move).targets() {
		headers = append(headers, cell.Header)
	}
	return newStream(w, strings.Join(headers, ",")+"\n", appendMove)
}

// appendMove gives the bytes that a [CSV] would, in the order of the move's targets.
func appendMove(row []byte, m *Move) ([]byte, error) {
	row = append(strconv.AppendInt(row, int64(m.Job), 10), ',')
	row = append(appendTextCell(row, m.Ship), ',')
	row = append(strconv.AppendInt(row, int64(m.Number), 10), ',')
	row = append(appendTextCell(row, m.Kind), ',')
	for _, machine := range [...]int{m.Crane, m.Stack, m.Vehicle} {
		row = append(strconv.AppendInt(row, int64(machine), 10), ',')
	}
	row = append(appendTimeCell(row, m.AtQuay), ',')
	row = append(appendTimeCell(row, m.AtStack), ',')
	return append(strconv.AppendFloat(row, m.CraneWaitS, 'f', -1, 64), '\n'), nil
}

// appendTextCell quotes what encoding/csv quotes.
func appendTextCell(row []byte, text string) []byte {
	text = table.SafeText(text)
	first, _ := utf8.DecodeRuneInString(text)
	if !unicode.IsSpace(first) && text != `\.` && !strings.ContainsAny(text, ",\"\r\n") {
		return append(row, text...)
	}
	return append(append(append(row, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}

// appendTimeCell writes timeLayout by way of RFC 3339, for which package time is several times quicker.
func appendTimeCell(row []byte, t time.Time) []byte {
	if t.IsZero() {
		return row
	}
	row = t.AppendFormat(row, time.RFC3339)
	zone := len("+07:00")
	if row[len(row)-1] == 'Z' {
		zone = len("Z")
	}
	// A leading 1 keeps the zeros after it, and then makes way for the point.
	fraction := strconv.AppendInt(make([]byte, 0, 10), 1e9+int64(t.Nanosecond()), 10)
	fraction[0] = '.'
	return slices.Insert(row, len(row)-zone, fraction...)
}

// MovesWriter writes the moves.csv of a run folder, once there is a move.
type MovesWriter struct {
	Dir string

	file *os.File
	rows *Stream[Move]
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
