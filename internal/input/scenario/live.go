package scenario

import (
	"errors"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/alarm"
	"github.com/quaytwin/quaytwin/internal/input/dist"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// Live is the [live] table: how the twin shadows the terminal.
type Live struct {
	Horizon      time.Duration `key:"horizon"       doc:"how far ahead ships are forecast, by their ETA"`
	Replications int           `key:"replications"  min:"9" max:"1000" doc:"the runs behind a forecast's band"`
	Adapt        bool          `key:"adapt" doc:"learn the pace and the delays from finished calls and reports of progress, and the width of the bands from how often they have held"`
	Refresh      time.Duration `key:"refresh"       doc:"how soon a forecast is made again when nothing has happened"`
	ETAErrorH    string        `key:"eta_error_h"   type:"formula" doc:"the distribution of arrival minus ETA, in hours"`
	Repair       time.Duration `key:"repair"        doc:"how much longer a crane is taken to be down, where nobody has said"`
	DCSAFacility string        `key:"dcsa_facility" doc:"the terminal's facility code, so that DCSA events at others are left out"`
	DCSAPort     string        `key:"dcsa_port"     doc:"the UN/LOCODE of the terminal's port, so that DCSA events at others are left out"`
	Actual       string        `key:"actual" doc:"for --watch: an expression over row, call and column that is true where a time has happened and is no estimate"`
	Where        string        `key:"where" doc:"for --watch: takes the place of calls.where"`
	Alarms       []alarm.Rule  `key:"alarms"`
}

var liveDefaults = Live{Horizon: 48 * time.Hour, Replications: 49, Adapt: true, Refresh: 5 * time.Minute, ETAErrorH: "0", Repair: 4 * time.Hour}

// ETAError is the distribution that live.eta_error_h names.
func (s *Scenario) ETAError() (dist.Dist, error) {
	d, err := dist.Parse(s.Live.ETAErrorH)
	if err != nil {
		return nil, mistake.In("live.eta_error_h", "%v", err)
	}
	return d, nil
}

// Alarms compiles live.alarms, or the default rules where it is not set.
func (s *Scenario) Alarms() (alarm.Set, error) {
	list := s.Live.Alarms
	if list == nil {
		list = alarm.Defaults
	}
	set, err := alarm.Compile(list, s.Common())
	return set, mistake.Under("live.alarms", err)
}

func (s *Scenario) checkLive(settingsErr error) error {
	if s.Document.Get("live") == nil || mentions(settingsErr, "live") {
		return nil
	}
	_, etaErr := s.ETAError()
	_, alarmErr := s.Alarms()
	mistakes := []error{etaErr, alarmErr}
	if s.Live.Refresh < time.Second {
		mistakes = append(mistakes, mistake.In("live.refresh", `must be at least "1s"`))
	}
	if s.Live.Horizon < time.Hour || s.Live.Horizon > 14*24*time.Hour {
		mistakes = append(mistakes, mistake.In("live.horizon", `must be from "1h" to "14d"`))
	}
	if port := s.Live.DCSAPort; port != "" && len(port) != len("NLRTM") {
		mistakes = append(mistakes, mistake.In("live.dcsa_port", `is %q; it must be a UN/LOCODE of five characters, such as "NLRTM"`, port))
	}
	return errors.Join(mistakes...)
}
