package holdplan

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// ScheduleColumns are those that a table of a plan must have. A further one, crane, may be left out.
var ScheduleColumns = []string{"id", "position_m", "berthed", "departed", "hold", "start"}

// A schedule is a user's table that is being read into a plan.
type schedule struct {
	*Problem
	*table.Table
	id, crane                int // columns; crane is -1 without one
	position, hold           []table.Value[float64]
	berthed, departed, start []table.Value[time.Time]

	plan Plan
	// stayLine and jobLine are where each was first given.
	stayLine map[int]int
	jobLine  map[slot]int
}

// ReadPlan reads a table with a row for each hold. A job whose crane is not given has NoCrane, and
// ends as soon as any crane could end it.
func (p *Problem) ReadPlan(t *table.Table) (Plan, error) {
	s := &schedule{Problem: p, Table: t, plan: p.blankPlan(), stayLine: map[int]int{}, jobLine: map[slot]int{}}
	if err := s.readColumns(); err != nil {
		return nil, err
	}
	var bad []table.Remark
	for n, row := range t.Rows {
		if err := s.readRow(n); err != nil {
			bad = append(bad, table.Remark{Line: row.Line, Reason: err.Error()})
		}
	}
	if bad == nil { // otherwise what seems to be missing may be in a bad row
		bad = s.missing()
	}
	return s.plan, table.Mistakes(t.File, bad)
}

func (s *schedule) readColumns() error {
	var mistakes []error
	columns := map[string]int{}
	for _, header := range ScheduleColumns {
		column, found := s.Find(header)
		if columns[header] = column; !found {
			mistakes = append(mistakes, mistake.At(s.File, s.HeaderLine, "has no column %s; %s", header, s.Hint(header)))
		}
	}
	if mistakes != nil {
		return errors.Join(mistakes...)
	}
	s.id, s.crane = columns["id"], -1
	if column, found := s.Find("crane"); found {
		s.crane = column
	}
	var errs [5]error
	s.position, errs[0] = s.Numbers(columns["position_m"])
	s.hold, errs[1] = s.Numbers(columns["hold"])
	s.berthed, errs[2] = s.Times(columns["berthed"])
	s.departed, errs[3] = s.Times(columns["departed"])
	s.start, errs[4] = s.Times(columns["start"])
	return errors.Join(errs[:]...)
}

func (s *schedule) readRow(n int) error {
	row := &s.Rows[n]
	for _, fault := range []string{row.Fault, s.position[n].Fault, s.hold[n].Fault, s.berthed[n].Fault, s.departed[n].Fault, s.start[n].Fault} {
		if fault != "" {
			return errors.New(fault)
		}
	}
	i := slices.IndexFunc(s.Ships, func(ship Ship) bool { return ship.ID == row.Text(s.id) })
	if i < 0 {
		return fmt.Errorf("no call has the id %s", table.Quote(row.Text(s.id)))
	}
	if err := s.readStay(n, i); err != nil || !s.hold[n].Present && !s.start[n].Present {
		return err
	}
	return s.readJob(n, i)
}

// readStay takes a ship's stay from its first row. Later rows may repeat it, or leave it out.
func (s *schedule) readStay(n, i int) (err error) {
	stay, position, berthed, departed := &s.plan[i], s.position[n], s.berthed[n], s.departed[n]
	if line, known := s.stayLine[i]; known {
		differs := func(at table.Value[time.Time], period int) bool {
			return at.Present && !at.V.Equal(s.Time(float64(period)))
		}
		if position.Present && position.V != stay.PositionM || differs(berthed, stay.Berths) || differs(departed, stay.Departs) {
			return fmt.Errorf("its position_m, berthed or departed is not that of the same ship on line %d", line)
		}
		return nil
	}
	if !position.Present || !berthed.Present || !departed.Present {
		return errors.New("a ship's first row needs position_m, berthed and departed")
	}
	if stay.Berths, err = s.periodOf("berthed", berthed.V); err != nil {
		return err
	}
	if stay.Departs, err = s.periodOf("departed", departed.V); err != nil {
		return err
	}
	stay.PositionM, s.stayLine[i] = position.V, s.Rows[n].Line
	return nil
}

func (s *schedule) readJob(n, i int) error {
	holds, number := s.Ships[i].Holds, s.hold[n].V
	if number != math.Trunc(number) || number < 1 || number > float64(len(holds)) {
		return fmt.Errorf("hold must be a whole number from 1 to %d for this ship", len(holds))
	}
	k := int(number) - 1
	if line, known := s.jobLine[slot{i, k}]; known {
		return fmt.Errorf("hold %d of this ship is on line %d already, and a hold is worked in one go", k+1, line)
	}
	if s.jobLine[slot{i, k}] = s.Rows[n].Line; holds[k] == nil {
		return nil
	}
	if !s.start[n].Present {
		return errors.New("has no start")
	}
	start, err := s.periodOf("start", s.start[n].V)
	job := Job{NoCrane, start, start + slices.Min(holds[k])}
	if s.crane >= 0 && s.Rows[n].Text(s.crane) != "" {
		name := s.Rows[n].Text(s.crane)
		if job.Crane = slices.IndexFunc(s.Cranes, func(c Crane) bool { return c.Name == name }); job.Crane < 0 {
			return fmt.Errorf("there is no crane %s; they are %s to %s", table.Quote(name), s.Cranes[0].Name, s.Cranes[len(s.Cranes)-1].Name)
		}
		job.End = start + holds[k][job.Crane]
	}
	s.plan[i].Jobs[k] = job
	return err
}

func (s *schedule) periodOf(column string, t time.Time) (int, error) {
	period := math.Round(s.Periods(t))
	if !s.Time(period).Equal(t) {
		return 0, fmt.Errorf("%s %s is not a whole number of periods from %s; move it, or set a shorter plan.period",
			column, table.TimeText(t), table.TimeText(s.Origin))
	}
	return int(period), nil
}

func (s *schedule) missing() (remarks []table.Remark) {
	for i, ship := range s.Ships {
		line, known := s.stayLine[i]
		if !known {
			remarks = append(remarks, table.Remark{Reason: "has no row for ship " + table.Quote(ship.ID)})
		}
		for k, hold := range ship.Holds {
			if _, given := s.jobLine[slot{i, k}]; known && hold != nil && !given {
				remarks = append(remarks, table.Remark{Line: line, Reason: fmt.Sprintf("this ship has no row for its hold %d", k+1)})
			}
		}
	}
	return remarks
}
