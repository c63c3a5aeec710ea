// Package influxtest runs a real InfluxDB 1.8 on loopback, for tests and for trying things out.
// It can imitate InfluxDB 3 too.
package influxtest

import (
	"cmp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/influxdata/influxql"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/tsdb"
)

// Bucket is the bucket that every server starts with. It keeps data for ever.
const Bucket = "quaytwin"

// A Server is an InfluxDB that ends with its test. Its methods fail that test on any error, so
// call them from the test's own goroutine.
type Server struct {
	URL string
	// Token is empty unless the server asks for one.
	Token string

	t      testing.TB
	config Config
	daemon *Daemon
}

// New starts a server that lets anyone in.
func New(t testing.TB) *Server {
	t.Helper()
	s := start(t, false)
	s.CreateBucket(Bucket, 0)
	return s
}

// NewWithAuth starts a server that asks for its Token.
func NewWithAuth(t testing.TB) *Server {
	t.Helper()
	s := start(t, true)
	s.Query("", "CREATE USER harbourmaster WITH PASSWORD 'open-sesame' WITH ALL PRIVILEGES")
	s.Token = "harbourmaster:open-sesame"
	s.CreateBucket(Bucket, 0)
	return s
}

func start(t testing.TB, auth bool) *Server {
	t.Helper()
	s := &Server{t: t, config: Config{Dir: t.TempDir(), Auth: auth}}
	s.Start()
	t.Cleanup(s.Stop)
	s.URL, s.config.Port = s.daemon.URL(), s.daemon.Port
	return s
}

// Stop shuts the server down and keeps its data.
func (s *Server) Stop() { s.daemon.Stop() }

// Start brings a stopped server back, with the same URL and data.
func (s *Server) Start() {
	s.t.Helper()
	daemon, err := Launch(s.config)
	if err != nil {
		s.t.Fatal(err)
	}
	s.daemon = daemon
}

// Target addresses [Bucket] on this server.
func (s *Server) Target() tsdb.Target { return tsdb.Target{URL: s.URL, Bucket: Bucket, Token: s.Token} }

// CreateBucket makes a bucket that keeps data for retention: an hour or more, or 0 for ever.
func (s *Server) CreateBucket(name string, retention time.Duration) {
	s.t.Helper()
	s.Query("", "CREATE DATABASE "+influxql.QuoteIdent(name)+" WITH DURATION "+retention.Round(time.Second).String())
}

// Query runs InfluxQL on a bucket.
func (s *Server) Query(bucket, influxQL string) []Series {
	s.t.Helper()
	return s.query(Query{Bucket: bucket, Text: influxQL})
}

func (s *Server) query(q Query) []Series {
	s.t.Helper()
	q.Token = s.Token
	series, err := s.daemon.Query(q)
	if err != nil {
		s.t.Fatal(err)
	}
	return series
}

// Points reads a run back in the order in which a [tsdb.Recorder] writes it: by time, kind and
// id, with fields by key. So it equals what [tsdb.Read] gives of the run's file.
func (s *Server) Points(bucket, run string) []tsdb.Point {
	s.t.Helper()
	var points []tsdb.Point
	// One kind at a time, since a query of several casts like-named fields to one type.
	for _, kinds := range s.Query(bucket, "SHOW MEASUREMENTS") {
		for _, kind := range kinds.Values {
			for _, series := range s.query(Query{
				Bucket: bucket,
				Text:   "SELECT * FROM " + influxql.QuoteIdent(kind[0].(string)) + " WHERE run = $run GROUP BY *",
				Params: map[string]any{"run": tsdb.EscapeTag(run)},
			}) {
				for _, row := range series.Values {
					points = append(points, toPoint(series, row))
				}
			}
		}
	}
	slices.SortFunc(points, func(a, b tsdb.Point) int {
		return cmp.Or(cmp.Compare(a.Time, b.Time), strings.Compare(a.Kind, b.Kind),
			strings.Compare(a.ID, b.ID), strings.Compare(a.Source, b.Source))
	})
	return points
}

func toPoint(series Series, row []any) tsdb.Point {
	point := tsdb.Point{
		Kind:   series.Name,
		ID:     tsdb.UnescapeTag(series.Tags["id"]),
		Run:    tsdb.UnescapeTag(series.Tags["run"]),
		Source: tsdb.UnescapeTag(series.Tags["source"]),
		Time:   core.Time(row[0].(int64)),
	}
	// SELECT * gives the columns in the order of their names, with nil where a point lacks one.
	for i := 1; i < len(row); i++ {
		switch key := series.Columns[i]; value := row[i].(type) {
		case float64:
			point.Fields = append(point.Fields, core.Float(key, value))
		case int64:
			point.Fields = append(point.Fields, core.Int(key, value))
		case string:
			point.Fields = append(point.Fields, core.Text(key, value))
		case bool:
			point.Fields = append(point.Fields, core.Bool(key, value))
		}
	}
	return point
}
