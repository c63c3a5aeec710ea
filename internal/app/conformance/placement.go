package conformance

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// A testScenario is an example, cut down and given the quickest policies, in which a plugin has work to do.
type testScenario struct {
	example string
	scenario.Overrides
}

var (
	// Three berths for the traffic of four make a queue, so that a policy has to choose.
	quayScenario = testScenario{"busy-terminal", scenario.Overrides{Policies: []string{"fcfs-dbqa"}, Sets: []string{
		"calls.generate.weeks=2", `berth.names=["inner","west","outer"]`, "berth.at={inner={length_m=220},west={length_m=300}}",
		"crane.time_between_breakdowns=200h", "crane.time_to_repair=4h"}}}
	transportScenario  = testScenario{"transport-3", scenario.Overrides{Policies: []string{"greedy"}}}
	hinterlandScenario = testScenario{"hinterland", scenario.Overrides{Policies: []string{"direct-truck"}}}
	yardScenario       = testScenario{"yard-and-gate", scenario.Overrides{Policies: []string{"lowest"}, Sets: []string{
		"calls.generate.weeks=2", `calls.generate.services={FD={weekday="monday",length_m=150,load=200}}`, "calls.notice=96h", "yard.start_fill=0.05"}}}
	portScenario = testScenario{"whole-port", scenario.Overrides{Policies: []string{"direct-truck"}, Sets: []string{"calls.generate.count=2"}}}
)

// A role is a table of a scenario. Whatever writes one of its topics is meant for it.
type role struct {
	table    string
	scenario testScenario
	topics   []string
}

var knownRoles = []role{
	{"policy.quay", quayScenario, sdk.Topics(&pb.BerthOrder{}, &pb.CraneOrder{}, &pb.HoldOrder{})},
	{"policy.transport", transportScenario, sdk.Topics(&pb.Dispatch{})},
	{"policy.hinterland", hinterlandScenario, sdk.Topics(&pb.FlowOrder{})},
	{"policy.yard", yardScenario, sdk.Topics(&pb.SlotOrder{})},
	{"yard", yardScenario, sdk.Topics(&pb.YardPlan{})},
	{"gate", yardScenario, sdk.Topics(&pb.GatePlan{}, &pb.TruckInside{})},
	{"berth", quayScenario, sdk.Topics(&pb.Quay{})},
	{"crane", transportScenario, sdk.Topics(&pb.QuayCycles{})},
	{"crane", quayScenario, sdk.Topics(&pb.Cranes{})},
	{"truck", transportScenario, sdk.Topics(&pb.Yard{})},
	{"hinterland", hinterlandScenario, sdk.Topics(&pb.Network{})},
}

var notInKey = regexp.MustCompile(`[^\w-]`)

func roleOf(spec core.Spec) role {
	for _, r := range knownRoles {
		if slices.ContainsFunc(r.topics, func(topic string) bool { return slices.Contains(spec.Writes, topic) }) {
			return r
		}
	}
	further := role{table: "plugins." + notInKey.ReplaceAllString(spec.Name, "_"), scenario: quayScenario}
	inland := []protoreflect.FileDescriptor{pb.File_transport_proto, pb.File_hinterland_proto}
	if slices.ContainsFunc(spec.Reads, func(topic string) bool { return slices.Contains(inland, fileOf(topic)) }) {
		further.scenario = portScenario
	}
	if slices.ContainsFunc(spec.Reads, func(topic string) bool { return fileOf(topic) == pb.File_yard_proto }) {
		further.scenario = yardScenario
	}
	return further
}

// openNamed finds the mistakes in the options before anything is started.
func (t *pluginTest) openNamed() (err error) {
	var tables []string
	for _, slot := range catalog.BuiltIn.Slots() {
		tables = append(tables, slot.Table)
	}
	if t.Table != "" && !slices.Contains(tables, t.Table) && !regexp.MustCompile(`^plugins\.[^.]+$`).MatchString(t.Table) {
		return mistake.At("--as "+t.Table, 0, "is not the table of a component; %s", mistake.Hint(t.Table, append(tables, "plugins.NAME")))
	}
	for _, set := range t.Sets {
		if !strings.Contains(set, "=") {
			return mistake.At("--set "+set, 0, "expected KEY=VALUE, with a key of the plugin's own")
		}
	}
	if t.Scenario != "" {
		t.named, err = catalog.BuiltIn.Open(t.Scenario)
	}
	return err
}

// placePlugin puts the plugin in its place in the scenario.
func (t *pluginTest) placePlugin() (err error) {
	r := roleOf(t.spec)
	t.Table, t.document = cmp.Or(t.Table, r.table), t.named
	if t.named == nil {
		if t.document, err = catalog.BuiltIn.OpenExample(r.scenario.example); err != nil {
			return err
		}
		t.Scenario, err = r.scenario.example, t.document.Apply(r.scenario.Overrides)
	}
	const flag = "plugin test"
	d, mistakes := t.document, []error{err}
	// The settings of a built-in component mean nothing to another.
	if d.Get(t.Table+".command") == nil && d.Get(t.Table+".use") != t.spec.Name {
		mistakes = append(mistakes, d.Set(flag, t.Table, nil))
	}
	// Restarts and a fallback would hide the faults that are looked for. In a group, the plugin would
	// not run in a process of its own.
	mistakes = append(mistakes, d.Set(flag, "plugin_restarts", int64(0)))
	for _, key := range []string{t.Table + ".use", t.Table + ".dir", t.Table + ".sha256", t.Table + ".fallback", "groups"} {
		if d.Get(key) != nil {
			mistakes = append(mistakes, d.Set(flag, key, nil))
		}
	}
	command := make([]any, len(t.Command))
	for i, word := range t.Command {
		command[i] = word
	}
	mistakes = append(mistakes, d.Set(flag, t.Table+".command", command))
	if t.Timeout > 0 {
		mistakes = append(mistakes, d.Set("--timeout", "plugin_timeout", t.Timeout.String()))
	}
	for _, set := range t.Sets {
		mistakes = append(mistakes, d.Assign("--set "+set, t.Table+".", set))
	}
	return errors.Join(mistakes...)
}
