package live

import (
	"time"

	"github.com/quaytwin/quaytwin/internal/input/alarm"
)

// A Status is how the shadow itself is doing. Unlike a view, it does not wait for a forecast.
type Status struct {
	// Now and Heard are the shadow's time and that of the latest event.
	Now, Heard time.Time
	Sources    []Source
	Forecasts  ForecastCounts
	// StoreFails says that the last change could not be written.
	StoreFails bool
	// HasInflux says that points are sent. Undelivered counts those that InfluxDB does not have yet.
	HasInflux, InfluxFails bool
	Undelivered            int64
}

// ForecastCounts are of the forecasts since the shadow was opened, without those of what-ifs.
type ForecastCounts struct {
	Tried, Failed uint64
	// Total is the time that they took, and Last that of the last one.
	Total, Last time.Duration
}

func (c *ForecastCounts) add(took time.Duration, err error) {
	c.Tried, c.Total, c.Last = c.Tried+1, c.Total+took, took
	if err != nil {
		c.Failed++
	}
}

// Status gives the shadow's present status.
func (s *Shadow) Status() Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	status := Status{
		Now: s.now(), Heard: s.notes.Heard, Sources: s.sources, Forecasts: s.forecasts, StoreFails: s.store.Fails(),
		HasInflux: s.options.Influx != nil, InfluxFails: s.influxTrouble != "",
	}
	if status.HasInflux {
		status.Undelivered = s.points.count
	}
	if s.sending != nil {
		status.Undelivered -= s.sending.Delivered()
	}
	return status
}

// AlarmRules lists the rules that can raise an alarm.
func (s *Shadow) AlarmRules() (rules []alarm.Rule) {
	for _, rule := range s.rules {
		rules = append(rules, rule.Rule)
	}
	return rules
}
