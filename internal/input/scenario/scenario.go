// Package scenario reads a scenario file and its call log, and says where each mistake is.
package scenario

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // a scenario's time zone must be known on machines that have none installed

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/generate"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/settings"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/input/tolerance"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Format is the version of the scenario format that this release reads and writes.
const Format = 1

// Settings are the keys of a scenario that the host itself reads.
type Settings struct {
	Format         int                 `key:"format" min:"1" doc:"the version of the scenario format"`
	Name           string              `key:"name" doc:"the title of reports; the file's name by default"`
	Note           string              `key:"note" doc:"a line under the title, such as where the data is from"`
	Timezone       string              `key:"timezone" doc:"the IANA zone of times that name none, and of results"`
	Seed           int                 `key:"seed" min:"0" doc:"the seed of all random numbers"`
	Typical        bool                `key:"typical" doc:"leave out the random spread of the models' times"`
	Start          time.Time           `key:"start" doc:"when a run without calls starts"`
	Detail         string              `key:"detail" oneof:"moves,totals" doc:"whether results show every move of every container, or only totals"`
	PluginTimeout  time.Duration       `key:"plugin_timeout" doc:"how long a plugin process may take to answer"`
	PluginRestarts int                 `key:"plugin_restarts" min:"0" max:"100" doc:"how often in a row a plugin process that dies or hangs is started again"`
	Groups         map[string][]string `key:"groups" doc:"by name: components that share one plugin process"`
	Calls          struct {
		calllog.Settings
		Notice      time.Duration     `key:"notice" doc:"how long before its ETA a ship is announced"`
		Join        string            `key:"join" doc:"a table whose further columns are added to the calls with the same service, id or name"`
		JoinReading table.Dialect     `key:"join_reading"`
		LoadUnit    string            `key:"load_unit" doc:"what a load counts, such as TEU or moves; results show it"`
		Generate    generate.Settings `key:"generate"`
	} `key:"calls"`
	Cost struct {
		Currency  string  `key:"currency" doc:"what costs are in, such as EUR; results show it"`
		CraneHour float64 `key:"crane_hour" min:"0" max:"1e15" doc:"the cost of an hour that one crane works"`
		ShipHour  float64 `key:"ship_hour" min:"0" max:"1e15" doc:"the cost of an hour that one ship is in port"`
	} `key:"cost"`
	KPIs     map[string]string `key:"kpis" type:"formula" doc:"your own figures, each an expression over the calls"`
	Moves    History           `key:"moves"`
	Validate Validation        `key:"validate"`
	Study    Study             `key:"study"`
	State    State             `key:"state"`
	Live     Live              `key:"live"`
	calllog.Trim
}

func defaults() Settings {
	s := Settings{Format: Format, Timezone: "UTC", Seed: 1, Detail: "moves", PluginTimeout: 30 * time.Second, PluginRestarts: 3}
	s.Calls.Notice = 48 * time.Hour
	s.Study = Study{Replications: 10, KPI: "cost_total"}
	s.Live = liveDefaults
	s.Cost.ShipHour = 1 // without prices, cost is hours in port
	return s
}

// Keys describes the settings that the host itself reads.
func Keys() []core.Setting { return settings.Describe(defaults()) }

// A Scenario is a document that has been read, with its call log.
type Scenario struct {
	Settings
	Document   *Document
	Zone       *time.Location
	Components []Component
	Log        *calllog.Log
	// Replay imposes the berths and berthing times that the log has recorded.
	Replay bool
	// Tolerances are those of Validate, compiled.
	Tolerances tolerance.Set
	// Legend describes the figures that its runs can have, once its components have been checked.
	Legend results.Legend
	// Warnings say why its results may mislead, as far as that is known before a run.
	Warnings []string

	files []inputFile
	// plainLog is the log as it was read, and joinedLog that with the columns of calls.join.
	plainLog, joinedLog *calllog.Log
}

// Load reads the settings and the call log. Even where there are mistakes, it gives as much of the
// scenario as it could read, so that the components can be asked for theirs.
func (d *Document) Load() (*Scenario, error) { return d.load(nil) }

// Variant loads a changed copy of the scenario's document. It shares the call log, unless the
// change bears on that, as another seed does on generated calls.
func (s *Scenario) Variant(d *Document) (*Scenario, error) { return d.load(s) }

func (d *Document) load(like *Scenario) (*Scenario, error) {
	s := &Scenario{Settings: defaults(), Document: d, Zone: time.UTC}
	if format, _ := d.tree["format"].(int64); format > Format {
		return s, d.Locate(mistake.In("format", "is %d, and this quaytwin reads format %d; use a later release", format, Format))
	}
	zoneErr := s.findZone()
	var top struct {
		Settings
		openTables
	}
	top.Settings = s.Settings
	settingsErr := settings.DecodeAround(d.Catalog.tables(), d.tree, s.Zone, &top)
	s.Settings = top.Settings
	s.keepPlanFiles(top.Plan)
	if err := s.readHistory(); err != nil { // the cranes could only complain of what it would have set
		return s, d.Locate(errors.Join(zoneErr, settingsErr, err))
	}
	if s.Start.IsZero() {
		s.Start = time.Date(2025, time.January, 6, 0, 0, 0, 0, s.Zone)
	}
	s.Name = d.Name()
	return s, d.Locate(errors.Join(zoneErr, settingsErr, s.findComponents(top.Plugins),
		s.findCalls(like, settingsErr), s.applyState(settingsErr), s.checkLive(settingsErr), s.readValidation()))
}

func (s *Scenario) findZone() error {
	name, _ := s.Document.tree["timezone"].(string)
	zone, err := settings.Zone(name)
	if err != nil || name == "Local" { // the machine's zone must not reach a result
		return mistake.In("timezone", `%q is not a time zone; give an IANA name such as "Europe/Amsterdam"`, name)
	}
	s.Zone = zone
	return nil
}

// Warn adds the warnings that the scenario does not have yet.
func (s *Scenario) Warn(warnings ...string) {
	for _, warning := range warnings {
		if !slices.Contains(s.Warnings, warning) {
			s.Warnings = append(s.Warnings, warning)
		}
	}
}

// Common is what every component of a run is told.
func (s *Scenario) Common() *pb.Common {
	common := &pb.Common{Timezone: s.Zone.String(), CraneHourCost: s.Cost.CraneHour, ShipHourCost: s.Cost.ShipHour, Typical: s.Typical}
	common.EveryMove = s.Detail == "moves"
	if s.Log != nil {
		common.NumberColumns, common.TextColumns = s.Log.NumberColumns, s.Log.TextColumns
	}
	return common
}

// Name is the scenario's name, or else that of its file.
func (d *Document) Name() string {
	name, _ := d.Get("name").(string)
	return cmp.Or(name, strings.TrimSuffix(filepath.Base(d.File), filepath.Ext(d.File)))
}
