// Package alarm compiles the rules that say when the terminal has drifted from its twin.
package alarm

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A Rule is an entry of a scenario's live.alarms.
type Rule struct {
	Name     string `key:"name"     need:"true" doc:"what the page and InfluxDB call the alarm"`
	When     string `key:"when"     need:"true" doc:"a condition over ship and terminal"`
	Severity string `key:"severity" oneof:"warning,critical" doc:"how much it matters; warning by default"`
}

// Defaults are the rules of a scenario that has none.
var Defaults = []Rule{
	{Name: "Waiting longer than in the twin", When: `ship.state == "waiting" && ship.berthing_drift_h > 3`},
	{Name: "Leaving later than forecast at berthing", When: "ship.departure_drift_h > 3"},
	{Name: "Crane down", When: "terminal.cranes_down > 0"},
	{Name: "No events from the field", When: "terminal.silent_h > 24", Severity: "critical"},
}

// Ship is what a rule can read of a ship that is expected or in port. docs/reference/live.md explains it.
type Ship struct {
	rules.Ship
	State           string  `expr:"state"`
	Berth           string  `expr:"berth"`
	WaitedH         float64 `expr:"waited_h"`
	BerthingDriftH  float64 `expr:"berthing_drift_h"`
	DepartureDriftH float64 `expr:"departure_drift_h"`
	LateH           float64 `expr:"late_h"`
	SilentH         float64 `expr:"silent_h"`
}

// Terminal is what a rule can read of the terminal as a whole.
type Terminal struct {
	Waiting        int     `expr:"waiting"`
	Alongside      int     `expr:"alongside"`
	TwinWaiting    int     `expr:"twin_waiting"`
	TwinAlongside  int     `expr:"twin_alongside"`
	CranesDown     int     `expr:"cranes_down"`
	SilentH        float64 `expr:"silent_h"`
	DepartureBiasH float64 `expr:"departure_bias_h"`
}

type env struct {
	Ship     Ship     `expr:"ship"`
	Terminal Terminal `expr:"terminal"`
}

// An Alarm is a rule that holds, for one ship or for the terminal.
type Alarm struct {
	Name     string    `json:"name"`
	Severity string    `json:"severity"`
	When     string    `json:"when"`
	Call     string    `json:"call,omitempty"`
	Since    time.Time `json:"since"`
}

// A Set is compiled rules. It is for one goroutine at a time.
type Set []compiled

type compiled struct {
	Rule
	program *rules.Program[env, bool]
}

// Compile checks rules. The keys of its mistakes begin with the rule's place in the list.
func Compile(list []Rule, common *pb.Common) (Set, error) {
	var set Set
	var mistakes []error
	for i, rule := range list {
		key := strconv.Itoa(i)
		if slices.ContainsFunc(list[:i], func(r Rule) bool { return r.Name == rule.Name }) || strings.ContainsFunc(rule.Name, unicode.IsControl) {
			mistakes = append(mistakes, mistake.In(key+".name", "each alarm needs a name of its own, on one line"))
		}
		program, err := rules.Setting[env, bool](key+".when", rule.When, common)
		rule.Severity = cmp.Or(rule.Severity, "warning")
		set, mistakes = append(set, compiled{rule, program}), append(mistakes, err)
	}
	return set, errors.Join(mistakes...)
}

// Names lists the rules.
func (s Set) Names() (names []string) {
	for _, rule := range s {
		names = append(names, rule.Name)
	}
	return names
}

// Check gives the alarms that hold now. One that is among those before keeps its Since. A rule that
// fails is reported, and does not silence the others.
func (s Set) Check(now time.Time, terminal Terminal, ships []Ship, before []Alarm) (alarms []Alarm, err error) {
	since := map[[2]string]time.Time{}
	for _, a := range before {
		since[[2]string{a.Name, a.Call}] = a.Since
	}
	for _, rule := range s {
		subjects := ships
		if !rule.program.Uses("ship") {
			subjects = []Ship{{}}
		}
		var failure error
		for _, ship := range subjects {
			switch holds, err := rule.program.Run(&env{ship, terminal}); {
			case err != nil:
				failure = fmt.Errorf("the alarm %q fails: %w", rule.Name, err)
			case holds:
				alarms = append(alarms, Alarm{rule.Name, rule.Severity, rule.When, ship.ID, cmp.Or(since[[2]string{rule.Name, ship.ID}], now)})
			}
		}
		err = errors.Join(err, failure)
	}
	return alarms, err
}
