package grafana

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
)

// A screen stands in for Grafana with a committed dashboard open.
type screen struct {
	Templating struct {
		List []struct{ Name, Type, Query string }
	}
	Panels []panel

	t        *testing.T
	server   *influxtest.Server
	chosen   map[string]string
	from, to time.Time
}

type panel struct {
	Type, Title string
	Targets     []struct{ Query, Alias string }
	FieldConfig struct {
		Defaults struct {
			Unit   string
			Custom struct{ AxisLabel string }
		}
	}
}

func open(t *testing.T, server *influxtest.Server, file string) *screen {
	t.Helper()
	s := &screen{t: t, server: server, chosen: map[string]string{}}
	if err := json.Unmarshal(must(os.ReadFile(filepath.Join(folder, "dashboards", file))), s); err != nil {
		t.Fatal(err)
	}
	return s
}

var variable = regexp.MustCompile(`\$\{[^}]*\}`)

// ask substitutes as Grafana does: the variables in the browser, and then the macros in its server.
func (s *screen) ask(influxQL string) []influxtest.Series {
	s.t.Helper()
	from, to := strconv.FormatInt(s.from.UnixMilli(), 10), strconv.FormatInt(s.to.UnixMilli(), 10)
	values := map[string]string{"${__from}": from, "${__to}": to}
	for name, value := range s.chosen {
		values["${"+name+":regex}"] = strings.ReplaceAll(regexp.QuoteMeta(value), "/", `\/`)
	}
	influxQL = variable.ReplaceAllStringFunc(influxQL, func(use string) string {
		value, known := values[use]
		if !known {
			s.t.Fatalf("%s is not chosen, or not escaped, in %s", use, influxQL)
		}
		return value
	})
	macros := strings.NewReplacer("$timeFilter", "time >= "+from+"ms and time <= "+to+"ms", "$__interval", "5m")
	return s.server.Query(influxtest.Bucket, macros.Replace(influxQL))
}

func (s *screen) offered(name string) (values []string) {
	s.t.Helper()
	for _, v := range s.Templating.List {
		if v.Name == name {
			for _, found := range s.ask(v.Query) {
				for _, row := range found.Values {
					values = append(values, row[1].(string))
				}
			}
		}
	}
	return values
}

func (s *screen) choose(name, value string) {
	s.t.Helper()
	if offered := s.offered(name); !slices.Contains(offered, value) {
		s.t.Fatalf("%s offers %q, and not %q", name, offered, value)
	}
	s.chosen[name] = value
}

// A row has a value for each column and tag. Under "series" is the name that Grafana would show.
type row map[string]any

func (r row) at() time.Time { return time.Unix(0, r["time"].(int64)) }

func (r row) number(column string) float64 {
	switch value := r[column].(type) {
	case int64:
		return float64(value)
	case float64:
		return value
	}
	return math.NaN()
}

// rows gives what the panel with a title would be sent.
func (s *screen) rows(title string) (all []row) {
	s.t.Helper()
	i := slices.IndexFunc(s.Panels, func(p panel) bool { return p.Title == title })
	if i < 0 {
		s.t.Fatalf("no panel is called %q", title)
	}
	for _, target := range s.Panels[i].Targets {
		for _, found := range s.ask(target.Query) {
			name := strings.NewReplacer("$tag_id", found.Tags["id"], "$tag_source", found.Tags["source"]).Replace(target.Alias)
			for _, values := range found.Values {
				r := row{"series": name}
				for tag, value := range found.Tags {
					r[tag] = value
				}
				for j, column := range found.Columns {
					r[column] = values[j]
				}
				all = append(all, r)
			}
		}
	}
	return all
}

// last is the last row of a panel with the given values, which come as column and value in turn.
func (s *screen) last(title string, with ...string) row {
	s.t.Helper()
rows:
	for _, r := range slices.Backward(s.rows(title)) {
		for pair := range slices.Chunk(with, 2) {
			if r[pair[0]] != pair[1] {
				continue rows
			}
		}
		return r
	}
	s.t.Fatalf("%s has no row with %q", title, with)
	return nil
}

// heldAt is what a series of a chart shows at a time.
func (s *screen) heldAt(title, name string, at time.Time) (held row) {
	s.t.Helper()
	for _, r := range s.rows(title) {
		if r["series"] == name && r["value"] != nil && !r.at().After(at) {
			held = r
		}
	}
	return held
}

// wantFilled wants every panel to have a value in each of its columns, but for those that are
// named, which must be empty.
func (s *screen) wantFilled(empty ...string) {
	s.t.Helper()
	for _, p := range s.Panels {
		if p.Type == "row" {
			continue
		}
		rows := s.rows(p.Title)
		if (len(rows) == 0) != slices.Contains(empty, p.Title) {
			s.t.Errorf("%s has %d rows", p.Title, len(rows))
		}
		for i, r := range rows {
			if drawn := p.Type == "timeseries" || p.Type == "state-timeline"; drawn && i > 0 && r["series"] == rows[i-1]["series"] && r.at().Before(rows[i-1].at()) {
				s.t.Errorf("%s goes back in time at %v", p.Title, r)
			}
		}
		if len(rows) == 0 {
			continue
		}
		for column := range rows[0] {
			if !slices.ContainsFunc(rows, func(r row) bool { return r[column] != nil }) {
				s.t.Errorf("%s has nothing under %q", p.Title, column)
			}
		}
	}
}

func (s *screen) want(r row, column string, want float64) {
	s.t.Helper()
	if got := r.number(column); !(math.Abs(got-want) <= 1e-6+1e-14*math.Abs(want)) {
		s.t.Errorf("%s is not %v in %v", column, want, r)
	}
}
