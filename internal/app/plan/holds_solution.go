package plan

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/app/plan/planpage"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/holdplan"
)

type holdsSolution struct {
	results.HoldsPlan
	problem *holdplan.Problem
	shown   holdplan.Plan
}

// score adds a plan to those that are compared.
func (s *holdsSolution) score(method string, plan holdplan.Plan) {
	score := s.problem.Score(plan)
	tidy := func(term float64) float64 { return math.Round(term*1e9) / 1e9 }
	s.Scores = append(s.Scores, results.HoldsScore{
		Method: method, Objective: score.Total(), InPort: tidy(score.InPort), Lateness: tidy(score.Lateness), Cranes: tidy(score.Cranes),
	})
}

// show makes a plan the result.
func (s *holdsSolution) show(plan holdplan.Plan) {
	p := s.problem
	s.shown = plan
	for i, stay := range plan {
		ship := &p.Ships[i]
		shown := results.HoldsShip{
			ID: ship.ID, Name: ship.Name, PositionM: stay.PositionM, LengthM: ship.LengthM, Holds: []results.HoldJob{},
			Arrival: p.Time(ship.Arrival), Berthed: p.Time(float64(stay.Berths)), Departed: p.Time(float64(stay.Departs)),
		}
		for k, job := range stay.Jobs {
			if ship.Holds[k] == nil {
				continue
			}
			hold := results.HoldJob{
				Hold: k + 1, PositionM: ship.HoldM(stay.PositionM, k), Start: p.Time(float64(job.Start)), End: p.Time(float64(job.End)),
			}
			if job.Crane != holdplan.NoCrane {
				hold.Crane = p.Cranes[job.Crane].Name
			}
			shown.Holds = append(shown.Holds, hold)
		}
		s.Ships = append(s.Ships, shown)
	}
}

func (s *holdsSolution) Verify() error { return verifyHolds(s.problem, s.shown) }

func verifyHolds(p *holdplan.Problem, plan holdplan.Plan) error {
	if violations := p.Violations(plan); violations != nil {
		return errors.New(strings.Join(violations, "\n"))
	}
	return nil
}

func (s *holdsSolution) Summary() (rows [][]string) {
	for _, score := range s.Scores {
		if score.Method != s.Scores[0].Method || !s.Found() { // the first is the objective itself
			rows = append(rows, []string{"By " + score.Method, chart.Amount(score.Objective)})
		}
	}
	return rows
}

func (s *holdsSolution) Report(w io.Writer) error {
	return planpage.WriteHolds(w, s.problem, &s.HoldsPlan)
}

func (s *holdsSolution) Files() map[string]func(io.Writer) error {
	return map[string]func(io.Writer) error{results.ScheduleFile: s.writeSchedule}
}

// writeSchedule writes the table that plan.file reads.
func (s *holdsSolution) writeSchedule(w io.Writer) error {
	rows := [][]string{slices.Concat(holdplan.ScheduleColumns, []string{"crane"})}
	for _, ship := range s.Ships {
		stay := []string{table.SafeText(ship.ID), table.NumberText(ship.PositionM), table.TimeText(ship.Berthed), table.TimeText(ship.Departed)}
		for _, job := range ship.Holds {
			rows = append(rows, slices.Concat(stay, []string{strconv.Itoa(job.Hold), table.TimeText(job.Start), table.SafeText(job.Crane)}))
		}
		if len(ship.Holds) == 0 {
			rows = append(rows, append(stay, "", "", ""))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}
