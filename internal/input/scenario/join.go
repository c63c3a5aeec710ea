package scenario

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

const joinKey = "calls.join"

// joinHeaders are the columns that say which calls a row is for, from the widest to the narrowest.
var joinHeaders = []string{"service", "id", "name"}

// An identity is the service, id and name of a row or a call.
type identity [3]string

// A join is a table of further columns for the calls.
type join struct {
	*table.Table
	identities []identity // by row
	// rows lists the rows by the first part of their identity that is not empty.
	rows [3]map[string][]int
	// further are the columns that are added.
	further []int
}

// joinLog gives the scenario a copy of its log with the columns of calls.join.
func (s *Scenario) joinLog(like *Scenario) error {
	s.plainLog = s.Log
	switch {
	case s.Log == nil || s.Calls.Join == "":
		return nil
	case like != nil && like.plainLog == s.plainLog && like.joinedLog != like.plainLog && like.Calls.Join == s.Calls.Join &&
		reflect.DeepEqual(like.Calls.JoinReading, s.Calls.JoinReading):
		s.Log = like.joinedLog
		s.shareFile(like, joinKey)
		return nil
	}
	input, err := s.readFile(joinKey, s.Calls.Join)
	if err != nil {
		return err
	}
	t, err := s.readLikeCalls("calls.join_reading", s.Calls.JoinReading, input, joinHeaders)
	if err != nil {
		return err
	}
	j, err := newJoin(t)
	if err != nil {
		return err
	}
	joined, err := j.addTo(s.Log)
	if err == nil {
		s.Log = joined
	}
	return err
}

func newJoin(t *table.Table) (*join, error) {
	j := &join{Table: t, identities: make([]identity, len(t.Rows))}
	var keys []int
	for part, header := range joinHeaders {
		j.rows[part] = map[string][]int{}
		if column, found := t.Find(header); found {
			keys = append(keys, column)
			for i := range t.Rows {
				j.identities[i][part] = t.Rows[i].Text(column)
			}
		}
	}
	for column := range t.Header {
		if !slices.Contains(keys, column) {
			j.further = append(j.further, column)
		}
	}
	switch {
	case len(keys) == 0:
		return nil, mistake.At(t.File, 0, "has no column service, id or name to say which calls a row is for; %s", t.Hint("service"))
	case len(j.further) == 0:
		return nil, mistake.At(t.File, 0, "has no column to add to the calls, such as preferred_m")
	}
	return j, j.index()
}

func (j *join) index() error {
	var bad []table.Remark
	for i, row := range j.Rows {
		part := slices.IndexFunc(j.identities[i][:], func(text string) bool { return text != "" })
		switch {
		case row.Fault != "":
			bad = append(bad, table.Remark{Line: row.Line, Reason: row.Fault})
		case part < 0:
			bad = append(bad, table.Remark{Line: row.Line, Reason: "has no service, id or name"})
		default:
			key := j.identities[i][part]
			j.rows[part][key] = append(j.rows[part][key], i)
		}
	}
	return table.Mistakes(j.File, bad)
}

// rowFor returns the row of a call, or -1. Between rows of one service the id decides, then the name.
func (j *join) rowFor(call *calllog.Call) (int, error) {
	who := identity{call.Service, call.ID, call.Name}
	var rows []int
	for part, text := range who {
		same := slices.DeleteFunc(slices.Clone(rows), func(row int) bool { return text == "" || j.identities[row][part] != text })
		if len(rows) == 0 {
			rows = j.rows[part][text]
		} else if len(same) > 0 {
			rows = same
		}
	}
	if len(rows) == 0 {
		return -1, nil
	}
	first := &j.Rows[rows[0]]
	for _, row := range rows[1:] {
		other := &j.Rows[row]
		if slices.ContainsFunc(j.further, func(column int) bool { return other.Text(column) != first.Text(column) }) {
			return -1, mistake.At(j.File, other.Line, "differs from line %d, and both are for call %s; keep one of them", first.Line, table.Quote(call.ID))
		}
	}
	return rows[0], nil
}

// addTo leaves log as it is, since variants of the scenario share it.
func (j *join) addTo(log *calllog.Log) (*calllog.Log, error) {
	joined := *log
	joined.Calls = slices.Clone(log.Calls)
	rows, matched := make([]int, len(log.Calls)), 0
	for i := range joined.Calls {
		call := &joined.Calls[i]
		row, err := j.rowFor(call)
		if err != nil {
			return nil, err
		}
		if rows[i] = row; row >= 0 {
			call.Numbers, call.Texts = maps.Clone(call.Numbers), maps.Clone(call.Texts)
			matched++
		}
	}
	if matched == 0 && len(log.Calls) > 0 {
		return nil, mistake.At(j.File, 0, "has no row with the service, id or name of any call")
	}
	var mistakes []error
	for _, column := range j.further {
		mistakes = append(mistakes, j.addColumn(&joined, column, rows))
	}
	mistakes = append(mistakes, joined.JoinPlan(j.Table, rows))
	joined.Notes = append(slices.Clone(log.Notes), fmt.Sprintf("%s has a row for %d of the %d calls", joinKey, matched, len(rows)))
	return &joined, errors.Join(mistakes...)
}

// addColumn takes the row of each call, whose cell replaces any value that the call had. A column
// is of numbers unless it has no number at all.
func (j *join) addColumn(log *calllog.Log, column int, rows []int) error {
	header := j.Header[column]
	if j.IsEmpty(column) {
		return nil
	}
	if calllog.IsField(header) {
		return mistake.At(j.File, j.HeaderLine, "%s is a column of the calls themselves; rename it or leave it out", table.Quote(header))
	}
	numbers, err := j.numbers(column)
	if err != nil {
		return err
	}
	alike, unlike := &log.NumberColumns, log.TextColumns
	if numbers == nil {
		alike, unlike = &log.TextColumns, log.NumberColumns
	}
	if slices.Contains(unlike, header) {
		return mistake.At(j.File, j.HeaderLine, "%s is a column of the calls too, and only one of the two is of numbers", table.Quote(header))
	}
	if !slices.Contains(*alike, header) {
		*alike = append(slices.Clone(*alike), header)
	}
	for i, row := range rows {
		switch call := &log.Calls[i]; {
		case row < 0:
		case numbers != nil && numbers[row].Present:
			call.Numbers = with(call.Numbers, header, numbers[row].V)
		case numbers == nil && j.Rows[row].Text(column) != "":
			call.Texts = with(call.Texts, header, j.Rows[row].Text(column))
		}
	}
	return nil
}

// numbers gives nil for a column of text. One slip among numbers must not turn them all into text.
func (j *join) numbers(column int) ([]table.Value[float64], error) {
	values, err := j.Numbers(column)
	if err != nil || !slices.ContainsFunc(values, func(v table.Value[float64]) bool { return v.Present }) {
		return nil, mistake.Under("calls", err)
	}
	if calllog.IsPlanField(j.Header[column]) && slices.ContainsFunc(values, func(v table.Value[float64]) bool { return v.Fault != "" }) {
		return nil, nil // berths may be named 1 and 2A
	}
	var bad []table.Remark
	for i, value := range values {
		if value.Fault != "" {
			bad = append(bad, table.Remark{Line: j.Rows[i].Line, Reason: value.Fault})
		}
	}
	return values, table.Mistakes(j.File, bad)
}

func with[V any](m map[string]V, key string, value V) map[string]V {
	if m == nil {
		m = map[string]V{}
	}
	m[key] = value
	return m
}
