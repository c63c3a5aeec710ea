package validationpage

import (
	"encoding/json"
	"io"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// chartsFile has what a validation's charts show and its other files lack, so that they can be
// drawn again. The field's side of it may have come from a table or a server that is gone.
const chartsFile = "charts.json"

type storedCharts struct {
	Format    int                    `json:"format"`
	Occupancy storedSides            `json:"occupancy"`
	Queue     storedSides            `json:"queue"`
	Series    map[string]storedSides `json:"series,omitempty"`
	Moves     []storedMove           `json:"moves,omitempty"`
	Work      *storedWork            `json:"work,omitempty"`
	Yard      storedSides            `json:"yard,omitzero"`
}

// storedWork is what is drawn of a move history. Progress is in the order of the scored ships.
type storedWork struct {
	BinS        float64              `json:"bin_s"`
	TwinCycles  []float64            `json:"twin_cycles"`
	FieldCycles []float64            `json:"field_cycles"`
	Progress    [][]results.Progress `json:"progress"`
}

func workOf(w *results.WorkScores) *storedWork {
	stored := &storedWork{BinS: w.Cycles.Field.BinS, TwinCycles: w.Cycles.Twin.Histogram, FieldCycles: w.Cycles.Field.Histogram}
	for _, ship := range w.Ships {
		stored.Progress = append(stored.Progress, ship.Progress)
	}
	return stored
}

func (s *storedWork) into(w *results.WorkScores) {
	twin, field := &w.Cycles.Twin, &w.Cycles.Field
	twin.BinS, twin.Histogram, field.BinS, field.Histogram = s.BinS, s.TwinCycles, s.BinS, s.FieldCycles
	for i := range min(len(w.Ships), len(s.Progress)) {
		w.Ships[i].Progress = s.Progress[i]
	}
}

type storedSides struct {
	Twin  []storedStep `json:"twin"`
	Field []storedStep `json:"field"`
}

type storedStep struct {
	At    time.Time `json:"at"`
	Value float64   `json:"value"`
}

type storedMove struct {
	Crane      string         `json:"crane"`
	Ship       string         `json:"ship"`
	Number     int            `json:"number"`
	Twin       time.Time      `json:"twin"`
	Field      time.Time      `json:"field"`
	QuayError  results.Number `json:"quay_error_s"`
	CycleError results.Number `json:"cycle_error_s"`
}

func writeCharts(w io.Writer, v *results.Validation) error {
	stored := storedCharts{results.Format, sidesOf(v.Occupancy), sidesOf(v.Queue), map[string]storedSides{}, nil, nil, storedSides{}}
	if v.Fill != nil {
		stored.Yard = sidesOf(v.Fill.Trajectory)
	}
	for name, t := range v.Series {
		stored.Series[name] = sidesOf(t)
	}
	if v.Moves != nil && v.Moves.WorkScores != nil {
		stored.Work = workOf(v.Moves.WorkScores)
	} else if v.Moves != nil {
		for _, p := range v.Moves.Pairs {
			if !p.AtQuay.IsZero() {
				stored.Moves = append(stored.Moves, storedMove{p.Crane, p.Twin.Ship, p.Twin.Number, p.Twin.AtQuay, p.AtQuay, p.QuayError, p.CycleError})
			}
		}
	}
	return json.NewEncoder(w).Encode(stored)
}

func readCharts(folder results.Reader, v *results.Validation) error {
	var stored storedCharts
	if err := folder.JSON(chartsFile, &stored); err != nil {
		return err
	}
	v.Occupancy, v.Queue = stored.Occupancy.into(v.Occupancy), stored.Queue.into(v.Queue)
	if v.Fill != nil {
		v.Fill.Trajectory = stored.Yard.into(v.Fill.Trajectory)
	}
	for name, t := range v.Series {
		v.Series[name] = stored.Series[name].into(t)
	}
	if v.Moves != nil {
		if v.Moves.WorkScores != nil && stored.Work != nil {
			stored.Work.into(v.Moves.WorkScores)
		}
		for _, m := range stored.Moves {
			v.Moves.Pairs = append(v.Moves.Pairs, results.MovePair{
				Twin:  results.Move{Ship: m.Ship, Number: m.Number, AtQuay: m.Twin},
				Crane: m.Crane, AtQuay: m.Field, QuayError: m.QuayError, CycleError: m.CycleError,
			})
		}
	}
	return nil
}

func sidesOf(t results.Trajectory) (s storedSides) {
	for _, step := range t.Twin {
		s.Twin = append(s.Twin, storedStep(step))
	}
	for _, step := range t.Field {
		s.Field = append(s.Field, storedStep(step))
	}
	return s
}

func (s storedSides) into(t results.Trajectory) results.Trajectory {
	for _, step := range s.Twin {
		t.Twin = append(t.Twin, results.Step(step))
	}
	for _, step := range s.Field {
		t.Field = append(t.Field, results.Step(step))
	}
	return t
}
