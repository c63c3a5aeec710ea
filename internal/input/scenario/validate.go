package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/input/tolerance"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Validation is the [validate] table: what the twin is held to.
type Validation struct {
	Tolerances map[string]string  `key:"tolerances" doc:"conditions on the scores, each an expression such as stay_h.mae <= 5 or kpis.wait_h_max < 24"`
	Series     []Series           `key:"series"`
	Moves      RecordedMoves      `key:"moves"`
	Yard       RecordedCounts     `key:"yard"`
	Containers RecordedContainers `key:"containers"`
	Trucks     RecordedTrucks     `key:"trucks"`
	// Replications is for a move history alone.
	Replications int `key:"replications" min:"1" max:"1000" doc:"with [moves]: the runs behind the twin's figures and their band; by default 20 to 200, and more the shorter the history"`
}

// A Series is something measured in the field over time, and the twin's trajectory to score against it.
type Series struct {
	Name  string `key:"name"  need:"true" doc:"what tolerances and reports call the series"`
	Kind  string `key:"kind"  need:"true" doc:"the kind of the twin's entity, such as queue"`
	ID    string `key:"id"    need:"true" doc:"the id of the twin's entity, such as anchorage"`
	Field string `key:"field" need:"true" doc:"the field of the twin's entity, such as alongside"`
	Value string `key:"value"             doc:"the column or InfluxDB field of the recorded values; value by default"`

	File []string `key:"file" doc:"a table of the recorded values: a file, a pattern or a list"`
	Time string   `key:"time" doc:"the column of their times; time by default"`
	table.Dialect

	Measurement string            `key:"measurement" doc:"the InfluxDB measurement of the recorded values, in place of a file"`
	Tags        map[string]string `key:"tags"        doc:"the tags that choose one series of the measurement"`
	Bucket      string            `key:"bucket"      doc:"the bucket of the measurement; --bucket by default"`

	// Key is the series' place in the scenario, such as validate.series.0.
	Key string
	// Path is where File was read. Steps are its values in order of time, and Skipped its rows without one.
	Path    string
	Steps   []results.Step
	Skipped []table.Remark
}

var seriesName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)

// readValidation reads the files of the series and the moves, and compiles the tolerances.
func (s *Scenario) readValidation() (err error) {
	var names []string
	var mistakes []error
	for i := range s.Validate.Series {
		series, key := &s.Validate.Series[i], "validate.series"
		if _, isList := s.Document.Get(key).([]any); isList { // or else it is a lone table
			key += "." + strconv.Itoa(i)
		}
		series.Key = key
		if name := series.Name; name != "" && (!seriesName.MatchString(name) || slices.Contains(names, name)) {
			mistakes = append(mistakes, mistake.In(key+".name", "needs letters, digits and _ only, and no other series may have it"))
		}
		names = append(names, series.Name)
		series.Time, series.Value = cmp.Or(series.Time, "time"), cmp.Or(series.Value, "value")
		series.File = slices.DeleteFunc(series.File, func(name string) bool { return name == "" })
		switch {
		case (len(series.File) == 0) == (series.Measurement == ""):
			mistakes = append(mistakes, mistake.In(key, "needs either a file or an InfluxDB measurement"))
		case len(series.File) > 0:
			sources, err := s.readSources(key+".file", series.File)
			if err == nil {
				err = mistake.Under(key, series.read(sources, s.Zone))
			}
			mistakes = append(mistakes, err)
		}
	}
	s.Tolerances, err = tolerance.Compile(s.Validate.Tolerances, names)
	return errors.Join(append(mistakes, s.readMoves(), s.readYardRecords(), err)...)
}

func (s *Series) read(sources []table.Source, zone *time.Location) error {
	s.Path = sources[0].Name
	t, err := s.Read(s.Key, sources, zone, s.Time, s.Value)
	if err != nil {
		return err
	}
	timeColumn, timeErr := findColumn(t, "time", s.Time)
	valueColumn, valueErr := findColumn(t, "value", s.Value)
	if err := errors.Join(timeErr, valueErr); err != nil {
		return err
	}
	times, timeErr := t.Times(timeColumn)
	values, valueErr := t.Numbers(valueColumn)
	if err := errors.Join(timeErr, valueErr); err != nil {
		return err
	}
	return s.takeRows(t, times, values)
}

func findColumn(t *table.Table, key, header string) (int, error) {
	column, found := t.Find(header)
	if !found {
		return 0, mistake.In(key, "%s has no column %s; %s", t.File, table.Quote(header), t.Hint(header))
	}
	for _, other := range t.FindAll(header) {
		if !t.Same(column, other) {
			return 0, mistake.In(key, "%s has several columns headed %s, and they differ; choose %s or %s",
				t.File, table.Quote(header), table.Quote(header+"#1"), table.Quote(header+"#2"))
		}
	}
	return column, nil
}

func (s *Series) takeRows(t *table.Table, times []table.Value[time.Time], values []table.Value[float64]) error {
	var bad []table.Remark
	rowAt := map[int64]int{}
	s.Skipped = t.Skipped
	for i, row := range t.Rows {
		at, value := times[i], values[i]
		fault := cmp.Or(row.Fault, at.Fault, value.Fault)
		switch first, repeated := rowAt[at.V.UnixNano()]; {
		case fault != "":
		case !value.Present:
			s.Skipped = append(s.Skipped, row.Remark("has no value, so the one before it holds"))
		case !at.Present:
			fault = "has a value and no time"
		case !repeated:
			rowAt[at.V.UnixNano()] = i
			s.Steps = append(s.Steps, results.Step{At: at.V, Value: value.V})
		case values[first].V != value.V:
			fault = fmt.Sprintf("has the time of line %d and another value", t.Rows[first].Line)
		}
		if fault != "" {
			bad = append(bad, table.Remark{Line: row.Line, Reason: fault})
		}
	}
	if len(bad) == 0 && len(s.Steps) < 2 {
		return mistake.At(t.File, 0, "needs values at two times or more to cover a period")
	}
	slices.SortFunc(s.Steps, func(a, b results.Step) int { return a.At.Compare(b.At) })
	return table.Mistakes(t.File, bad)
}
