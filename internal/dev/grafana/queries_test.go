package grafana

import (
	"io"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/app/study"
	"github.com/quaytwin/quaytwin/internal/app/validate"
	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

const twinFile, terminalFile, policiesFile = "twin-against-reality.json", "terminal-state.json", "policy-comparison.json"

// TestQueries fills one bucket with everything, so that a query which mixes runs gives wrong values.
func TestQueries(t *testing.T) {
	server := influxtest.New(t)
	ctx, target := t.Context(), new(server.Target())
	options := func() run.Options {
		return run.Options{Out: filepath.Join(t.TempDir(), "run"), Transport: twin.InProcess, Influx: target, Log: io.Discard}
	}
	ran := must(run.Scenario(ctx, example(t, "live-terminal", "calls.generate.weeks=2"), options()))
	validated := must(validate.Scenario(ctx, example(t, "validation", "typical=true"), validate.Window{}, options()))
	studied := must(must(study.Plan(ctx, must(catalog.BuiltIn.OpenExample("study-light")), study.Flags{
		Overrides:    scenario.Overrides{Policies: []string{"fcfs-dbqa", "shortest-work-first"}},
		Replications: new(int64(3)), Vary: []string{"crane.rate_per_hour=20,(50 / 2) * cranes ** -0.1"},
	})).Run(ctx, study.Options{Out: filepath.Join(t.TempDir(), "study"), Influx: target, Log: io.Discard}))
	view := playShadow(t, target)

	t.Run("run", func(t *testing.T) { checkRun(open(t, server, terminalFile), ran.Dir) })
	t.Run("InfluxDB 3", func(t *testing.T) { checkRunIsOfferedByThree(open(t, server, terminalFile), ran.Dir) })
	t.Run("validation", func(t *testing.T) { checkValidation(open(t, server, twinFile), validated, view.Run) })
	t.Run("study", func(t *testing.T) { checkStudy(open(t, server, policiesFile), studied.Dir) })
	t.Run("shadow", func(t *testing.T) { checkShadow(open(t, server, twinFile), view) })
	t.Run("shadow's terminal", func(t *testing.T) { checkShadowsTerminal(open(t, server, terminalFile), view) })
}

func example(t *testing.T, name string, sets ...string) *scenario.Scenario {
	t.Helper()
	document := must(catalog.BuiltIn.OpenExample(name))
	if err := document.Apply(scenario.Overrides{Sets: sets}); err != nil {
		t.Fatal(err)
	}
	return must(twin.Load(t.Context(), document))
}

// checkRunIsOfferedByThree wants a run to be listed whatever its dates, once the file limit is raised.
func checkRunIsOfferedByThree(s *screen, dir string) {
	three := s.server.AsThree(influxtest.Three{Minor: 10, FileLimit: 10_000})
	for _, v := range s.Templating.List {
		if v.Name == "run" {
			response, err := http.PostForm(three.URL+"/query", url.Values{"db": {three.Bucket}, "q": {v.Query}})
			if err != nil {
				s.t.Fatal(err)
			}
			answer := string(must(io.ReadAll(response.Body)))
			if response.Body.Close(); strings.Contains(answer, must(results.ReadSummary(dir)).Run) {
				return
			}
		}
	}
	s.t.Error("InfluxDB 3 does not offer the run")
}

func checkRun(s *screen, dir string) {
	summary, calls := must(results.ReadSummary(dir)), must(results.ReadCalls(dir))
	s.choose("run", summary.Run)
	s.choose("source", "twin")
	s.from, s.to = summary.Start, summary.End.Add(time.Hour)
	s.wantFilled("Ships in port at the end of the range")
	s.want(s.last("Cost so far"), "value", summary.KPIs["cost_total"])
	s.want(s.last("Cost"), "total", summary.KPIs["cost_total"])
	if ends := s.rows("First and last point"); len(ends) != 2 || ends[0].at().After(summary.Start) || !ends[1].at().Equal(summary.End) {
		s.t.Errorf("the run lasts from %v to %v, and its dates are %v", summary.Start, summary.End, ends)
	}

	// This range begins during a stay, so the ship is known only from points before it.
	call := calls[len(calls)/2]
	s.from, s.to = call.Berthed.Add(2*time.Hour), call.Departed.Add(-time.Hour)
	s.wantFilled()
	if held := s.heldAt("Calls at each berth", call.Berth, s.from); held["value"] != call.ID {
		s.t.Errorf("%s has call %s as the range begins, and shows %v", call.Berth, call.ID, held)
	}
	s.want(s.last("Ships in port at the end of the range", "call", call.ID, "berth", call.Berth), "load", call.Load)
	alongside := func(at time.Time) (count float64) {
		for _, c := range calls {
			if !c.Berthed.After(at) && c.Departed.After(at) {
				count++
			}
		}
		return count
	}
	s.want(s.heldAt("Ships alongside", "alongside", s.from), "value", alongside(s.from))
	s.want(s.last("Ships alongside"), "value", alongside(s.to))
	s.want(s.last("Alongside at the end of the range"), "value", alongside(s.to))
}

func checkValidation(s *screen, result *validate.Result, shadow string) {
	v := result.Validation
	if offered := s.offered("run"); !slices.Equal(offered, slices.Sorted(slices.Values([]string{v.Run, shadow}))) {
		s.t.Errorf("only the validation and the shadow have a field, and it offers %q", offered)
	}
	s.choose("run", v.Run)
	s.chosen["call"] = "" // none is offered
	s.from, s.to = v.Start, v.End
	s.wantFilled("Alarms at the end of the range", "Forecasts at the end of the range", "Berthing of the chosen call, as forecast",
		"Departure of the chosen call, as forecast", "Calls scored", "Mean absolute error", "Bias", "Within P10–P90", "Forecast errors", "Alarms")

	// The chart's steps are 5 minutes wide, and the validation's means are exact.
	for title, scored := range map[string]results.Trajectory{"Ships waiting": v.Queue, "Ships alongside": v.Occupancy} {
		sum, steps := map[any]float64{}, map[any]float64{}
		for _, r := range s.rows(title) {
			if !r.at().Before(s.from) && r["value"] != nil {
				sum[r["series"]] += r.number("value")
				steps[r["series"]]++
			}
		}
		for source, want := range map[string]results.Number{"twin": scored.TwinMean, "field": scored.FieldMean} {
			if ratio := sum[source] / steps[source] / float64(want); !(ratio > 0.99 && ratio < 1.01) {
				s.t.Errorf("%s: the %s's line has %v times the mean of validation.json, %v", title, source, ratio, want)
			}
		}
	}
}

func checkStudy(s *screen, dir string) {
	c := must(results.ReadComparison(dir))
	s.choose("study", c.Run)
	for _, kpi := range []string{"cost_total", "wait_h_mean"} {
		s.choose("kpi", kpi)
		for _, r := range c.Results {
			s.choose("setting", r.Setting) // one has ( / * and .
			s.wantFilled()
			wantEstimate := func(got row, e results.Estimate) {
				s.want(got, "low", float64(e.Low))
				s.want(got, "mean", float64(e.Mean))
				s.want(got, "high", float64(e.High))
			}
			listed := s.last("Every setting", "setting", r.Setting, "policy", r.Policy)
			wantEstimate(listed, r.KPIs[kpi])
			wantEstimate(s.last("Mean", "policy", r.Policy), r.KPIs[kpi])
			if r.Against != nil {
				wantEstimate(s.last("Difference", "policy", r.Policy), r.Differences[kpi].Percent)
				s.want(listed, "difference", float64(r.Differences[kpi].Mean))
			}
			counted := s.last("Replications", "setting", r.Setting, "policy", r.Policy)
			s.want(counted, "completed", float64(c.Replications))
			s.want(counted, "decision time", float64(r.DecisionMS.Mean))
		}
	}

	// A variable can also be set in a dashboard's address.
	for _, text := range []string{".*", `x/ OR "run" =~ /.`, `x\/ OR "run" =~ /.`, `x' OR '' = '`, `\`} {
		s.chosen["study"] = text
		s.wantFilled("Mean", "Difference", "Every setting", "Replications")
	}
}
