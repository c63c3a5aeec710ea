// Package ownmodels lets a test binary act as a user's own berth and crane plugins. They have keys and
// types of their own, and leave the physics to the built-in models, so that tests can compare the two.
package ownmodels

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/plugins/berth"
	"github.com/quaytwin/quaytwin/plugins/crane"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

const flag = "serve-own-model"

// Command is the line of a scenario that runs a model: meter, quay, gantries, or either of the last two with "bare-" before it.
// The bare quay has no roles, and the bare gantries have only that of their rate.
func Command(model string) string {
	self, _ := os.Executable() // a test fails when it starts the empty command
	words, _ := json.Marshal([]string{self, flag, model})
	return "command = " + string(words) + "\n"
}

// ServeIfAsked is for TestMain. It does not return in a process that a Command has started.
func ServeIfAsked() {
	if len(os.Args) != 3 || os.Args[1] != flag {
		return
	}
	if os.Args[2] == "meter" {
		sdk.Serve(&meter{})
	}
	name, bare := strings.CutPrefix(os.Args[2], "bare-")
	m := &model{Component: berth.Models()[0], settings: &quaySettings{}, bare: bare}
	if name == "gantries" {
		m.Component, m.settings = crane.Models()[0], &gantrySettings{}
	}
	sdk.Serve(m)
}

type table = map[string]any

type quaySettings struct {
	Places  []string      `key:"places" doc:"the berths' names"`
	TieUp   time.Duration `key:"tie_up" role:"mooring" doc:"the time to moor"`
	CastOff float64       `key:"cast_off_h" role:"unmooring" doc:"the hours to unmoor"`
	Works   []struct {
		Place string `key:"place" role:"closure_berth" doc:"the berth that is shut"`
		Begin string `key:"begin" role:"closure_from" doc:"from when"`
		End   string `key:"end" role:"closure_until" doc:"until when"`
	} `key:"works"`
}

func (s *quaySettings) builtIn() table {
	at := table{}
	for _, w := range s.Works {
		at[w.Place] = table{"closed": table{"from": w.Begin, "until": w.End}}
	}
	return table{"names": s.Places, "mooring": s.TieUp.String(), "unmooring_h": s.CastOff, "at": at}
}

type gantrySettings struct {
	Units   int                 `key:"units" role:"crane_count" need:"true" doc:"the number of cranes"`
	Speed   sdk.CraneExpression `key:"speed" role:"crane_rate" need:"true" doc:"one crane's moves in an hour"`
	PerShip int                 `key:"per_ship" role:"max_cranes" need:"true" doc:"the most cranes on a ship"`
	Repairs []struct {
		Unit  int           `key:"unit" role:"outage_crane" doc:"the crane that stops"`
		At    time.Time     `key:"at" role:"outage_from" doc:"when"`
		Takes time.Duration `key:"takes" role:"outage_duration" doc:"for how long"`
	} `key:"repairs"`
}

// builtIn has the rate read from the columns that model.Step fills in.
func (s *gantrySettings) builtIn() table {
	breakdowns := []table{}
	for _, r := range s.Repairs {
		breakdowns = append(breakdowns, table{"crane": r.Unit, "from": r.At, "duration": r.Takes.String()})
	}
	rate := "[ship." + strings.Join(s.columns(), ", ship.") + "][cranes - 1]"
	return table{"count": s.Units, "max_cranes": s.PerShip, "rate_per_hour": rate, "breakdowns": breakdowns}
}

func (s *gantrySettings) columns() (names []string) {
	for i := range s.Units {
		names = append(names, fmt.Sprint("rate_with_", i+1))
	}
	return names
}

type model struct {
	core.Component
	settings interface{ builtIn() table }
	bare     bool
}

func (m *model) Describe() core.Spec {
	spec := m.Component.Describe()
	spec.Name, spec.Settings = "own", sdk.Settings(m.settings)
	for i, setting := range spec.Settings {
		if m.bare && setting.Role != "crane_rate" {
			spec.Settings[i].Role = ""
		}
	}
	return spec
}

func (m *model) Start(setup core.Setup) (err error) {
	if err := sdk.ReadSettings(setup, m.settings); err != nil {
		return err
	}
	if s, ok := m.settings.(*gantrySettings); ok {
		setup.Common = &pb.Common{NumberColumns: s.columns()}
	}
	setup.Settings, err = json.Marshal(m.settings.builtIn())
	return errors.Join(err, m.Component.Start(setup))
}

func (m *model) Step(in core.Input, out *core.Output) error {
	s, isGantries := m.settings.(*gantrySettings)
	for _, message := range in.Inbox {
		if announced, ok := message.Body.(*pb.Announced); ok && isGantries {
			rates := map[string]float64{}
			for i, column := range s.columns() {
				rates[column] = s.Speed.For(announced.Call, i+1)
			}
			announced.Call.Numbers = rates // this process has its own copy
		}
	}
	return m.Component.Step(in, out)
}
