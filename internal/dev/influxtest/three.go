package influxtest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/influxdata/influxql"

	"github.com/quaytwin/quaytwin/tsdb"
)

// Three describes an imitation of InfluxDB 3 Core, which Go cannot build. It stands before a real
// 1.8, and differs from that in the ways that docs/reference/influxdb.md lists.
type Three struct {
	// Minor is the 10 of 3.10. Before 3.7, parameters are ignored and a failed query gets status 500.
	Minor int
	// FileLimit is --query-file-limit. Zero means 432, as in Core.
	FileLimit int
	// Retention is that of every database. Zero keeps data for ever.
	Retention time.Duration
}

// AsThree gives [Bucket] as InfluxDB 3 would serve it. The server must ask for no token.
func (s *Server) AsThree(three Three) tsdb.Target {
	s.t.Helper()
	three.FileLimit = cmp.Or(three.FileLimit, 432)
	imitation := imitation{three, s.daemon}
	proxy := NewProxy(s.t, s.URL, func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		if r.URL.Path == "/query" {
			imitation.query(w, r)
		} else {
			imitation.write(w, r, server)
		}
	})
	return tsdb.Target{URL: proxy.URL, Bucket: Bucket, Patience: time.Minute}
}

type imitation struct {
	Three
	daemon *Daemon
}

// write creates a missing database, even for an empty write, and takes points of any age.
func (m imitation) write(w http.ResponseWriter, r *http.Request, server http.Handler) {
	body, err := io.ReadAll(r.Body)
	if err == nil {
		_, err = m.daemon.Query(Query{Text: "CREATE DATABASE " + influxql.QuoteIdent(r.URL.Query().Get("bucket"))})
	}
	switch {
	case err != nil:
		http.Error(w, err.Error(), http.StatusInternalServerError)
	case len(body) == 0:
		http.Error(w, "incoming write was empty", http.StatusBadRequest)
	default:
		r.Body = io.NopCloser(bytes.NewReader(body))
		server.ServeHTTP(w, r)
	}
}

// query answers in JSON, with times in nanoseconds.
func (m imitation) query(w http.ResponseWriter, r *http.Request) {
	result := map[string]any{"statement_id": 0}
	switch series, err := m.run(r.FormValue("db"), r.FormValue("q"), r.FormValue("params")); {
	case err != nil && m.Minor < 7:
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	case err != nil:
		result["error"] = err.Error()
	case len(series) > 0:
		result["series"] = series
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(map[string]any{"results": []any{result}}) // the client has left
}

func (m imitation) run(database, text, params string) ([]Series, error) {
	statement, err := m.parse(text, params)
	if err != nil {
		return nil, err
	}
	switch s := statement.(type) {
	case *influxql.SelectStatement:
		return m.selectPoints(database, s)
	case *influxql.ShowTagValuesStatement:
		return m.showTagValues(database, s)
	default:
		return nil, fmt.Errorf("the imitation of InfluxDB 3 does not know %s", statement)
	}
}

func (m imitation) parse(text, params string) (influxql.Statement, error) {
	values := map[string]any{}
	if m.Minor >= 7 && params != "" {
		if err := json.Unmarshal([]byte(params), &values); err != nil {
			return nil, err
		}
	}
	for name := range values {
		if !strings.Contains(text, "$"+name) {
			return nil, fmt.Errorf("the parameter $%s is not used in the query", name)
		}
	}
	parser := influxql.NewParser(strings.NewReader(text))
	parser.SetParams(values)
	query, err := parser.ParseQuery()
	if err != nil {
		return nil, err
	}
	if len(query.Statements) != 1 {
		return nil, fmt.Errorf("the imitation of InfluxDB 3 takes one statement, not %d", len(query.Statements))
	}
	return query.Statements[0], nil
}

// selectPoints hides what is older than the retention, and refuses to read too many files.
func (m imitation) selectPoints(database string, s *influxql.SelectStatement) ([]Series, error) {
	if err := m.restrict(database, s); err != nil {
		return nil, err
	}
	return m.daemon.Query(Query{Bucket: database, Text: s.String()})
}

func (m imitation) restrict(database string, s *influxql.SelectStatement) (err error) {
	if m.Retention > 0 {
		s.Condition = within(m.Retention, s.Condition)
	}
	for _, source := range s.Sources {
		switch source := source.(type) {
		case *influxql.SubQuery:
			err = m.restrict(database, source.Statement)
		case *influxql.Measurement:
			err = m.checkFiles(database, source, s.Condition)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// checkFiles counts a file for each ten minutes in which a measurement has points, whatever their tags.
func (m imitation) checkFiles(database string, measurement *influxql.Measurement, condition influxql.Expr) error {
	_, period, err := influxql.ConditionExpr(condition, &influxql.NowValuer{Now: time.Now()})
	if err != nil {
		return err
	}
	files, err := m.daemon.Query(Query{Bucket: database, Text: fmt.Sprintf(
		"SELECT count(*) FROM %s WHERE time >= %d AND time <= %d GROUP BY time(10m) fill(none)",
		measurement, max(period.MinTimeNano(), influxql.MinTime+int64(time.Hour)), min(period.MaxTimeNano(), influxql.MaxTime-int64(time.Hour)))})
	switch {
	case err != nil || len(files) == 0 || len(files[0].Values) <= m.FileLimit:
		return err
	case m.Minor < 7:
		return fmt.Errorf("query would exceed file limit of %d parquet files", m.FileLimit)
	default:
		return fmt.Errorf("query would scan %d Parquet files, exceeding the file limit", m.FileLimit)
	}
}

// showTagValues reads points, as 3 does, and only the last day's unless it is given a time.
func (m imitation) showTagValues(database string, s *influxql.ShowTagValuesStatement) ([]Series, error) {
	key, plain := s.TagKeyExpr.(*influxql.StringLiteral)
	if !plain || len(s.Sources) != 1 {
		return nil, fmt.Errorf("the imitation of InfluxDB 3 needs one measurement and one key in %s", s)
	}
	if !influxql.HasTimeExpr(s.Condition) {
		s.Condition = within(24*time.Hour, s.Condition)
	}
	found, err := m.selectPoints(database, &influxql.SelectStatement{
		Fields: influxql.Fields{{Expr: &influxql.Wildcard{}}}, Sources: s.Sources, Condition: s.Condition,
		Dimensions: influxql.Dimensions{{Expr: &influxql.VarRef{Val: key.Val}}}, Limit: 1,
	})
	if len(found) == 0 {
		return nil, err
	}
	values := map[string]bool{}
	for _, series := range found {
		values[series.Tags[key.Val]] = true
	}
	answer := Series{Name: found[0].Name, Columns: []string{"key", "value"}}
	for _, value := range slices.Sorted(maps.Keys(values)) {
		if s.Limit == 0 || len(answer.Values) < s.Limit {
			answer.Values = append(answer.Values, []any{key.Val, value})
		}
	}
	return []Series{answer}, nil
}

// within adds to a condition, which may be nil, that a point is no older than age.
func within(age time.Duration, condition influxql.Expr) influxql.Expr {
	recent := influxql.MustParseExpr(fmt.Sprintf("time >= %d", time.Now().Add(-age).UnixNano()))
	if condition == nil {
		return recent
	}
	return &influxql.BinaryExpr{Op: influxql.AND, LHS: &influxql.ParenExpr{Expr: condition}, RHS: recent}
}
