package movefit

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// writeJobs saves the period's moves as a job list. The twin is tried on that and not on the whole
// history, whose other ships would take cranes and vehicles, and so bear on the fit.
func (p *problem) writeJobs() error {
	file, err := os.CreateTemp("", "quaytwin-jobs-*.csv")
	if err != nil {
		return err
	}
	p.jobsFile = file.Name()
	rows, started := [][]string{{"crane", "stack", "kind", "ship", "at_quay"}}, map[[2]string]bool{}
	ships := map[string]string{}
	for _, move := range p.moves {
		stack, kind, start := "", "discharge", ""
		if move.Stack != "" {
			stack = "#" + move.Stack
		}
		if move.Loading {
			kind = "load"
		}
		if ships[move.Ship] == "" {
			ships[move.Ship] = "ship " + strconv.Itoa(len(ships)+1)
		}
		if visit := [2]string{move.Crane, move.Ship}; !started[visit] {
			start, started[visit] = table.TimeText(move.AtQuay), true
		}
		rows = append(rows, []string{strconv.Itoa(p.numberOf(move.Crane)), stack, kind, ships[move.Ship], start})
	}
	return errors.Join(csv.NewWriter(file).WriteAll(rows), file.Close())
}

// numberOf is the twin's number for a crane of the history.
func (p *problem) numberOf(crane string) int { return slices.Index(p.cranes, crane) + 1 }

// simulate runs the twin, each time with a new seed, until it has made at least so many moves. It reads them as it read the field's.
func (p *problem) simulate(ctx context.Context, r *Result, atLeast int) (*record, error) {
	document, err := p.document(r)
	if err == nil {
		err = change(document, map[string]any{
			"moves": nil, "validate": nil, "kpis": nil, "typical": nil, "detail": "totals",
			"crane.jobs_file": p.jobsFile, "start": p.moves[0].AtQuay.Add(-10 * time.Minute).Format(time.RFC3339),
		})
	}
	if err != nil {
		return nil, err
	}
	s, err := p.scenario.Variant(document)
	if err != nil {
		return nil, err
	}
	pooled := &record{}
	for n := 0; n < atLeast; n += len(p.moves) {
		r.Runs++
		s.Seed = p.scenario.Seed + 1000 + r.Runs
		var made []results.Move
		_, err := twin.Simulate(ctx, s, cmp.Or(p.options.Transport, twin.InProcess), twin.Watchers{Moves: func(m *results.Move) error {
			made = append(made, *m)
			return nil
		}})
		if err != nil {
			return nil, err
		}
		pooled.add(p.readTwin(made))
	}
	return pooled, nil
}

func (p *problem) readTwin(made []results.Move) *record {
	slices.SortStableFunc(made, func(a, b results.Move) int { return a.AtQuay.Compare(b.AtQuay) })
	var moves []scenario.RecordedMove
	var stops, waited float64
	last := map[int]*results.Move{}
	for i := range made {
		m := &made[i]
		if before := last[m.Crane]; before != nil && before.Ship == m.Ship && m.AtQuay.Sub(before.AtQuay).Seconds() > p.longest {
			if waited += m.CraneWaitS; m.AtQuay.Sub(before.AtQuay).Seconds()-m.CraneWaitS > p.longest {
				stops++
			}
		}
		moves, last[m.Crane] = append(moves, p.asRecorded(m)), m
	}
	r := read(rounded(moves, p.step))
	r.stops, r.waitInStops = stops, waited
	return r
}

func (p *problem) asRecorded(m *results.Move) scenario.RecordedMove {
	move := scenario.RecordedMove{
		Ship: m.Ship, Vehicle: strconv.Itoa(m.Vehicle), Stack: strconv.Itoa(m.Stack), Loading: m.Kind == "load", AtQuay: m.AtQuay, AtStack: m.AtStack,
	}
	if m.Crane <= len(p.cranes) {
		move.Crane = p.cranes[m.Crane-1]
	}
	return move
}

// tune takes the waiting out of the cycles and the stops. A recorded cycle includes the crane's waiting for a vehicle, to which
// the twin would add its own. So the settings are corrected until the twin's history reads as the field's does.
func (p *problem) tune(ctx context.Context, r *Result) error {
	const rounds, fullRounds, movesInRound = 12, 6, 2500
	cranes := []*Crane{&r.All}
	for i := range r.Cranes {
		cranes = append(cranes, &r.Cranes[i])
	}
	field := make([]Cycle, len(cranes))
	for i, c := range cranes {
		field[i], _ = p.cycleIn(p.field, c.Name, r.Fleet)
		c.Cycle = field[i]
	}
	var stops, waited float64
	for round := range rounds {
		p.options.Progress.Set(round, rounds)
		twin, err := p.simulate(ctx, r, movesInRound)
		if err != nil {
			return err
		}
		part := 1 / float64(max(1, round+2-fullRounds)) // ever smaller steps average out the twin's chance
		for i, c := range cranes {
			if shown, ok := p.cycleIn(twin, c.Name, r.Fleet); ok {
				c.Cycle = c.corrected(field[i], shown, part)
			}
		}
		p.correctYard(r, twin, part)
		stops, waited = stops/2+twin.stops, waited/2+twin.waitInStops // the later rounds count most
		p.setStops(r, waited/max(1, stops))
	}
	return nil
}
