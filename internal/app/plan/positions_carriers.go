package plan

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/planner/positions"
)

// A record is a row of a table of the straddle carriers' work.
type record struct {
	line    int
	texts   map[string]string
	numbers map[string]float64
}

// readRecords reads the table named at key. Every one of the columns must be filled in every row,
// and a column ship is read too if it is there.
func readRecords(s *scenario.Scenario, key string, texts, numbers []string) (file string, records []record, err error) {
	headers := slices.Concat(texts, numbers)
	t, err := s.Table(key, headers...)
	if err != nil {
		return "", nil, mistake.Map(err, func(m *mistake.Mistake) { m.Key = key })
	}
	columns, values := map[string]int{}, map[string][]table.Value[float64]{}
	for _, header := range headers {
		column, found := t.Find(header)
		if columns[header] = column; !found {
			return "", nil, mistake.At(t.File, t.HeaderLine, "has no column %s; %s", header, t.Hint(header))
		}
	}
	for _, header := range numbers {
		if values[header], err = t.Numbers(columns[header]); err != nil {
			return "", nil, mistake.Under("calls", err)
		}
	}
	if column, found := t.Find("ship"); found {
		columns["ship"] = column
	}
	var bad []table.Remark
	for i, row := range t.Rows {
		r, fault := record{row.Line, map[string]string{}, map[string]float64{}}, row.Fault
		for header, column := range columns {
			r.texts[header] = row.Text(column)
		}
		for _, header := range headers {
			if r.texts[header] == "" {
				fault = cmp.Or(fault, header+" is empty")
			}
		}
		for _, header := range numbers {
			r.numbers[header], fault = values[header][i].V, cmp.Or(fault, figureFault(header, values[header][i]))
		}
		if records = append(records, r); fault != "" {
			bad = append(bad, table.Remark{Line: row.Line, Reason: fault})
		}
	}
	return t.File, records, table.Mistakes(t.File, bad)
}

func figureFault(header string, value table.Value[float64]) string {
	if value.V < 0 || value.V > largestFigure {
		return fmt.Sprintf("%s is %g, and must be from 0 to %g", header, value.V, largestFigure)
	}
	return value.Fault
}

// find gives the planned call that has an id or else, if only one has, that name or service.
func (p *positionsProblem) find(word string) (int, error) {
	if i := slices.IndexFunc(p.calls, func(c calllog.Call) bool { return c.ID == word }); i >= 0 {
		return i, nil
	}
	named := func(c calllog.Call) bool { return c.Name == word || c.Service == word }
	i := slices.IndexFunc(p.calls, named)
	switch {
	case i < 0:
		return 0, fmt.Errorf("no call in the plan has the id, name or service %s", table.Quote(word))
	case slices.ContainsFunc(p.calls[i+1:], named):
		return 0, fmt.Errorf("%s could be any of several calls; give an id", table.Quote(word))
	}
	return i, nil
}

func (p *positionsProblem) readTransshipment(s *scenario.Scenario) error {
	file, records, err := readRecords(s, "plan.transshipment_file", []string{"from", "to"}, []string{"containers"})
	if err != nil {
		return err
	}
	var bad []table.Remark
	for _, r := range records {
		from, fromErr := p.find(r.texts["from"])
		to, toErr := p.find(r.texts["to"])
		if err := cmp.Or(fromErr, toErr); err != nil {
			bad = append(bad, table.Remark{Line: r.line, Reason: err.Error()})
		} else if from != to { // containers for the ship's own next call are driven nowhere along the quay
			p.Transfers = append(p.Transfers, positions.Transfer{From: from, To: to, Containers: r.numbers["containers"]})
		}
	}
	return table.Mistakes(file, bad)
}

// A stack is where containers of one kind go: those of one ship, by its index, or of everyShip.
type stack struct {
	kind string
	ship int
}

const everyShip = -1

func (p *positionsProblem) readDistances(s *scenario.Scenario) error {
	file, records, err := readRecords(s, "plan.distances_file", []string{"kind"}, []string{"centre_m", "distance_m"})
	if err != nil {
		return err
	}
	var kinds []string
	var bad []table.Remark
	curves, lines := map[stack]positions.Curve{}, map[stack][]int{}
	slices.SortStableFunc(records, func(a, b record) int { return cmp.Compare(a.numbers["centre_m"], b.numbers["centre_m"]) })
	for _, r := range records {
		at, err := p.stackOf(r, s.Log.NumberColumns)
		point, curve := positions.Point{CentreM: r.numbers["centre_m"], DistanceM: r.numbers["distance_m"]}, curves[at]
		switch last := len(curve) - 1; {
		case err != nil:
			bad = append(bad, table.Remark{Line: r.line, Reason: err.Error()})
		case last >= 0 && point.CentreM-curve[last].CentreM < 0.001:
			bad = append(bad, table.Remark{Line: r.line, Reason: fmt.Sprintf("has the same kind and centre_m as line %d", lines[at][last])})
		case last >= 1 && (positions.Curve{curve[last-1], curve[last], point}).FirstConcavePoint() >= 0:
			bad = append(bad, table.Remark{Line: lines[at][last], Reason: "lies above the straight line between its neighbours, and distances must be convex; lower it or leave it out"})
		default:
			kinds, curves[at], lines[at] = append(kinds, at.kind), append(curve, point), append(lines[at], r.line)
		}
	}
	if len(bad) > 0 {
		slices.SortStableFunc(bad, func(a, b table.Remark) int { return a.Line - b.Line })
		return table.Mistakes(file, slices.Compact(bad))
	}
	slices.Sort(kinds)
	return p.addHauls(s.Log.File, slices.Compact(kinds), curves)
}

func (p *positionsProblem) stackOf(r record, columns []string) (at stack, err error) {
	at = stack{r.texts["kind"], everyShip}
	if !slices.Contains(columns, at.kind) {
		return at, errors.New("the calls have no column of numbers " + table.Quote(at.kind) + " to count these containers; " + mistake.Hint(at.kind, columns))
	}
	if r.texts["ship"] != "" {
		at.ship, err = p.find(r.texts["ship"])
	}
	return at, err
}

func (p *positionsProblem) addHauls(logFile string, kinds []string, curves map[stack]positions.Curve) error {
	var bad []table.Remark
	for i, call := range p.calls {
		for _, kind := range kinds {
			curve, own := curves[stack{kind, i}]
			if !own {
				curve = curves[stack{kind, everyShip}]
			}
			containers := call.Numbers[kind]
			switch fault := figureFault(kind, table.Value[float64]{V: containers}); {
			case fault != "":
				bad = append(bad, table.Remark{Line: call.Line, Reason: fault})
			case containers == 0:
			case curve == nil:
				bad = append(bad, table.Remark{Line: call.Line, Reason: fmt.Sprintf("call %s has containers of the kind %s, and plan.distances_file has no distance for them", table.Quote(call.ID), table.Quote(kind))})
			default:
				p.Ships[i].Hauls = append(p.Ships[i].Hauls, positions.Haul{Containers: containers, Distance: curve})
			}
		}
	}
	return table.Mistakes(logFile, bad)
}
