package scenario

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A RecordsTable is what the tables of records from the yard and the gate have in common.
type RecordsTable struct {
	table.Dialect

	// Key is its place in the scenario, and Path where it was read. Count rows were taken, and those in Skipped left out.
	Key, Path string
	Count     int
	Skipped   []table.Remark
}

// RecordedCounts is the [validate.yard] table: how full the yard was.
type RecordedCounts struct {
	File []string `key:"file" doc:"a table of time and one of occupancy, teu and containers: a file, a pattern or a list"`
	RecordsTable

	// Measure is the column that was read, which is also the twin's field.
	Measure string
	Steps   []results.Step
}

// RecordedContainers is the [validate.containers] table.
type RecordedContainers struct {
	File []string `key:"file" doc:"a table of each container's times in and out, and optionally its flow: a file, a pattern or a list"`
	RecordsTable
	Stays []RecordedStay
}

// RecordedTrucks is the [validate.trucks] table.
type RecordedTrucks struct {
	File []string `key:"file" doc:"a table of each truck's times in and out: a file, a pattern or a list"`
	RecordsTable
	Stays []RecordedStay
}

// A RecordedStay is a container's or a truck's time at the terminal. Flow is empty unless the table gives it.
type RecordedStay struct {
	In, Out time.Time
	Flow    string
}

var (
	yardMeasures = []string{"occupancy", "teu", "containers"}
	flows        = []string{"import", "export", "transshipment"}
)

// YardRecords lists the tables of records from the yard and the gate that have been read.
func (v *Validation) YardRecords() []*RecordsTable {
	return slices.DeleteFunc([]*RecordsTable{&v.Yard.RecordsTable, &v.Containers.RecordsTable, &v.Trucks.RecordsTable}, func(r *RecordsTable) bool { return r.Path == "" })
}

func (s *Scenario) readYardRecords() error {
	v := &s.Validate
	return errors.Join(
		s.readRecords(&v.Yard.RecordsTable, "validate.yard", "yard", v.Yard.File, append([]string{"time"}, yardMeasures...), v.Yard.take),
		s.readRecords(&v.Containers.RecordsTable, "validate.containers", "yard", v.Containers.File, []string{"id", "in", "out", "flow"}, func(t *table.Table) (err error) {
			v.Containers.Stays, err = v.Containers.takeStays(t, true)
			return err
		}),
		s.readRecords(&v.Trucks.RecordsTable, "validate.trucks", "gate", v.Trucks.File, []string{"id", "in", "out"}, func(t *table.Table) (err error) {
			v.Trucks.Stays, err = v.Trucks.takeStays(t, false)
			return err
		}))
}

// readRecords reads the table at a key, if there is one. level is the table of the level that it is about.
func (s *Scenario) readRecords(r *RecordsTable, key, level string, files, columns []string, take func(*table.Table) error) error {
	switch {
	case s.Document.Get(key) == nil:
		return nil
	case strings.Join(files, "") == "":
		return mistake.In(key, "needs a file, the table of records")
	case !s.Document.Has(level):
		return mistake.In(key, "needs a twin with a %s; give the scenario a [%s] table", level, level)
	}
	sources, err := s.readSources(key+".file", files)
	if err != nil {
		return err
	}
	t, err := r.Read(key, sources, s.Zone, columns...)
	if err == nil {
		r.Key, r.Path, r.Skipped = key, sources[0].Name, t.Skipped
		err = take(t)
	}
	return mistake.Under(key, err)
}

// needColumns says how to map a column that is missing.
func (r *RecordsTable) needColumns(t *table.Table, names ...string) (err error) {
	for _, name := range names {
		if t.FindAll(name) == nil {
			err = errors.Join(err, mistake.At(t.File, t.HeaderLine, "no %s column; name its header in %s.columns.%s; %s", name, r.Key, name, t.Hint(name)))
		} else if _, ambiguous := findColumn(t, "file", name); ambiguous != nil {
			err = errors.Join(err, ambiguous)
		}
	}
	return err
}

func (r *RecordedCounts) take(t *table.Table) error {
	found := slices.IndexFunc(yardMeasures, func(name string) bool { return r.Columns[name]+r.Derive[name] != "" })
	if found < 0 {
		found = slices.IndexFunc(yardMeasures, func(name string) bool { return t.FindAll(name) != nil })
	}
	if found < 0 {
		return mistake.At(t.File, t.HeaderLine, "no column occupancy, teu or containers; name the header of one, as in %s.columns.teu", r.Key)
	}
	r.Measure = yardMeasures[found]
	if err := r.needColumns(t, "time", r.Measure); err != nil {
		return err
	}
	form := &table.Form{Table: t}
	times := form.TimesOf("time")
	values, hasSigns := percentages(form.TextsOf(r.Measure))
	if hasSigns = hasSigns && r.Measure == "occupancy"; !hasSigns {
		values = form.NumbersOf(r.Measure)
	}
	for i, value := range values {
		if value.V < 0 || (r.Measure == "occupancy" && value.V > 150) {
			form.Fault(i, r.Measure+" cannot be below 0, nor an occupancy far above 100%")
		}
	}
	var series Series
	if err := form.Err(); err != nil {
		return err
	}
	err := series.takeRows(t, times, values)
	r.Steps, r.Count, r.Skipped = series.Steps, len(series.Steps), series.Skipped
	if hasSigns || (r.Measure == "occupancy" && slices.ContainsFunc(r.Steps, func(s results.Step) bool { return s.Value > 1.5 })) { // it is in percent
		for i := range r.Steps {
			r.Steps[i].Value /= 100
		}
	}
	return err
}

// percentages reads a column whose cells are all like "63.5%" or "63,5 %", or empty.
func percentages(cells []string) (values []table.Value[float64], are bool) {
	for _, cell := range cells {
		digits, hasSign := strings.CutSuffix(cell, "%")
		number, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(digits), ",", ".", 1), 64)
		if cell != "" && (!hasSign || err != nil || math.IsNaN(number)) {
			return nil, false
		}
		values = append(values, table.Value[float64]{V: number, Present: hasSign})
	}
	return values, true
}

func (r *RecordsTable) takeStays(t *table.Table, withFlow bool) (stays []RecordedStay, err error) {
	if err := r.needColumns(t, "in", "out"); err != nil {
		return nil, err
	}
	form, flowOf := &table.Form{Table: t}, make([]string, len(t.Rows))
	in, out := form.TimesOf("in"), form.TimesOf("out")
	if withFlow = withFlow && t.FindAll("flow") != nil; withFlow {
		flowOf = form.TextsOf("flow")
	}
	for i, row := range t.Rows {
		switch flow := strings.ToLower(flowOf[i]); {
		case cmp.Or(row.Fault, in[i].Fault, out[i].Fault) != "": // TimesOf has noted it
		case !in[i].Present || !out[i].Present:
			r.Skipped = append(r.Skipped, row.Remark("lacks its time in or out"))
		case out[i].V.Before(in[i].V):
			form.Fault(i, "out is before in")
		case withFlow && !slices.Contains(flows, flow):
			form.Fault(i, "flow is "+table.Quote(flowOf[i])+", and must be import, export or transshipment")
		default:
			stays = append(stays, RecordedStay{in[i].V, out[i].V, flow})
		}
	}
	if r.Count = len(stays); r.OnBadRow == "skip" {
		r.Skipped = append(r.Skipped, form.Forgive()...)
	}
	if err := form.Err(); err != nil || len(stays) > 0 {
		return stays, err
	}
	return nil, mistake.At(t.File, 0, "has no row with both its times")
}
