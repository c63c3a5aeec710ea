// Package generate makes a call log from a seed: random traffic, weekly services, or both.
// docs/reference/calls.md is the reference.
package generate

import "time"

// Limits, beyond those in the tags of Settings.
const (
	mostCalls           = 1_000_000 // as in a call log
	mostServices        = 200
	mostColumns         = 20
	firstYear, lastYear = 1700, 2200
)

// Settings are the scenario's [calls.generate] table. Each quantity is the text of a number or of a
// distribution, and empty where it is not given.
type Settings struct {
	Count int           `key:"count" min:"0" max:"1000000" doc:"how many calls to generate, at most"`
	Span  time.Duration `key:"span"  doc:"how long after the start ETAs end"`
	Weeks int           `key:"weeks" min:"0" max:"2600" doc:"in place of span: a number of weeks"`
	Start time.Time     `key:"start" doc:"the first ETA of random traffic, and when services begin; 2025-01-06 by default"`

	GapH   string `key:"gap_h"   type:"formula" doc:"hours between the ETAs of random traffic: a number, or a distribution such as exponential(8)"`
	GapMin string `key:"gap_min" type:"formula" doc:"in place of gap_h: minutes"`
	Ships

	Classes  map[string]Class   `key:"classes"`
	Services map[string]Service `key:"services"`
}

// Ships describes the ships of some traffic. A class or service takes what it leaves out from the
// table above it.
type Ships struct {
	Load      string            `key:"load"        type:"formula" doc:"TEU or moves"`
	LoadPerM  string            `key:"load_per_m"  type:"formula" doc:"in place of load: the load for each metre of the ship's length"`
	LengthM   string            `key:"length_m"    type:"formula" doc:"the ship's length"`
	ETAErrorH string            `key:"eta_error_h" type:"formula" doc:"hours from ETA to arrival; negative is early"`
	DueH      string            `key:"due_h"       type:"formula" doc:"hours from ETA to the agreed departure"`
	MaxCranes string            `key:"max_cranes"  type:"formula" doc:"the most cranes that fit"`
	Columns   map[string]string `key:"columns"     type:"formula" doc:"further numbers for rules, such as priority"`
}

// A Class is a kind of ship in the random traffic.
type Class struct {
	Share float64 `key:"share" need:"true" min:"0" max:"1e9" doc:"the class's weight among the random calls"`
	Ships
}

// A Service calls once a week.
type Service struct {
	Weekday string `key:"weekday" need:"true" doc:"the day of the ETA, such as monday"`
	Time    string `key:"time"    doc:"the time of day of the ETA, such as 08:30; midnight by default"`
	Ships
}
