package validate

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

func TestALongSeriesIsReadFromInfluxDB3InPieces(t *testing.T) {
	server, path := influxtest.New(t), filepath.Join(t.TempDir(), "radar.lp")
	var all []results.Step
	var lines strings.Builder
	for i := range 1500 { // a file each, and over 432 before, in and after the window below
		step := results.Step{At: time.Date(2025, 3, 1, 0, 10*i, 0, 0, time.UTC), Value: float64(i)}
		all = append(all, step)
		fmt.Fprintf(&lines, "radar,site=o'hara ships=%v %d\n", step.Value, step.At.UnixNano())
	}
	if err := os.WriteFile(path, []byte(lines.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := tsdb.Push(t.Context(), server.Target(), path); err != nil {
		t.Fatal(err)
	}
	series := scenario.Series{Measurement: "radar", Value: "ships", Tags: map[string]string{"site": "o'hara"}}
	for _, minor := range []int{6, 10} {
		target := server.AsThree(influxtest.Three{Minor: minor})
		for window, want := range map[Window][]results.Step{{}: all, {all[500].At, all[1000].At}: all[499:1001]} {
			if got, err := querySeries(t.Context(), target, series, window); err != nil || !slices.Equal(got, want) {
				t.Errorf("3.%d, %v: got %d values, want %d; %v", minor, window, len(got), len(want), err)
			}
		}
	}
}

// Each run that is sent adds its own file for the same ten minutes, so that no piece may be short enough.
func TestTheFileLimitIsNamedWhereNoPieceIsShortEnough(t *testing.T) {
	refuse := func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		fmt.Fprint(w, `{"results":[{"error":"Query would scan 432 Parquet files, exceeding the file limit."}]}`)
	}
	server := influxtest.NewProxy(t, "", influxtest.Switch(1, influxtest.Answer(http.StatusNoContent, 0), refuse))
	_, err := querySeries(t.Context(), tsdb.Target{URL: server.URL, Bucket: "port"}, scenario.Series{Measurement: "radar", Value: "ships"}, Window{})
	if !mistake.Is(err) || !strings.Contains(err.Error(), "--query-file-limit") || server.Requests() > 40 {
		t.Errorf("got %v after %d requests", err, server.Requests())
	}
}
