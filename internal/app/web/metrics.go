package web

import (
	"math"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/output/version"
)

// newRegistry gives the metrics that every dashboard has: its version, and those of its process.
func newRegistry() *prometheus.Registry {
	build := prometheus.NewGauge(prometheus.GaugeOpts{
		Name: "quaytwin_build_info", Help: "Always 1, with the version as a label.", ConstLabels: prometheus.Labels{"version": version.String()},
	})
	build.Set(1)
	registry := prometheus.NewRegistry()
	registry.MustRegister(build, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return registry
}

func (s *Server) metrics(w http.ResponseWriter, r *http.Request) {
	promhttp.HandlerFor(s.registry, promhttp.HandlerOpts{}).ServeHTTP(w, r)
}

// liveMetrics reads a shadow at each scrape. Labels come from the scenario and the flags, never from
// events, so the field cannot add series.
type liveMetrics struct{ shadow *live.Shadow }

// Describe names nothing, since which metrics there are depends on the shadow.
func (liveMetrics) Describe(chan<- *prometheus.Desc) {}

// Collect gives the present values.
func (m liveMetrics) Collect(out chan<- prometheus.Metric) {
	view, _ := m.shadow.View()
	status, to := m.shadow.Status(), scrape(out)
	to.data(status)
	to.forecasts(status.Forecasts)
	to.terminal(view)
	to.gauge("troubles", "The troubles that the live page shows, such as a failed forecast.", float64(len(view.Troubles)))
	if status.HasInflux {
		to.gauge("influx_up", "1 if InfluxDB took the last check.", oneIf(!status.InfluxFails))
		to.gauge("influx_undelivered_points", "The points that InfluxDB does not have yet.", float64(status.Undelivered))
	}
	raised := map[string]float64{}
	for _, a := range view.Alarms {
		raised[a.Name]++
	}
	for _, rule := range m.shadow.AlarmRules() {
		to.gauge("alarms", "The ships for which an alarm holds, or 1 if it holds for the terminal.", raised[rule.Name],
			"alarm", rule.Name, "severity", rule.Severity)
	}
}

// A scrape takes the metrics of one request.
type scrape chan<- prometheus.Metric

// describeMetric takes each label as its name and then its value.
func describeMetric(name, help string, labels ...string) *prometheus.Desc {
	values := prometheus.Labels{}
	for i := 0; i < len(labels); i += 2 {
		values[labels[i]] = strings.ToValidUTF8(labels[i+1], "\uFFFD")
	}
	return prometheus.NewDesc("quaytwin_"+name, help, nil, values)
}

func (s scrape) gauge(name, help string, value float64, labels ...string) {
	s <- prometheus.MustNewConstMetric(describeMetric(name, help, labels...), prometheus.GaugeValue, value)
}

func (s scrape) data(status live.Status) {
	age := func(now, then time.Time) float64 {
		if then.IsZero() {
			return math.Inf(1) // so that an alert on old data also fires where none has come
		}
		return max(now.Sub(then).Seconds(), 0)
	}
	s.gauge("event_age_seconds", "The time since the latest event, by the shadow's clock.", age(status.Now, status.Heard))
	for _, source := range status.Sources {
		s.gauge("source_age_seconds", "The age of a source's last usable data.", age(time.Now(), source.AsOf), "source", source.Name)
		s.gauge("source_trouble", "1 if a source's newest data is not used, or only in part.", oneIf(source.Trouble != ""), "source", source.Name)
	}
}

func (s scrape) forecasts(counts live.ForecastCounts) {
	s <- prometheus.MustNewConstSummary(describeMetric("forecast_duration_seconds", "The time that forecasts take."), counts.Tried, counts.Total.Seconds(), nil)
	s <- prometheus.MustNewConstMetric(describeMetric("forecast_failures_total", "The forecasts that failed."), prometheus.CounterValue, float64(counts.Failed))
	s.gauge("last_forecast_duration_seconds", "The time that the last forecast took.", counts.Last.Seconds())
}

func (s scrape) terminal(view *live.View) {
	ships := map[field.State]float64{}
	for _, c := range view.Calls {
		ships[c.State]++
	}
	for _, state := range []field.State{field.Expected, field.Waiting, field.Alongside} {
		s.gauge("ships", "The ships in the field that have yet to leave.", ships[state], "state", string(state))
	}
	s.gauge("cranes_down", "The cranes that are down.", float64(len(field.Observed{Outages: view.Outages}.Down())))
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
