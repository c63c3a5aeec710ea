package conformance

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/kpi"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/roles"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/settings"
	pb "github.com/quaytwin/quaytwin/proto"
)

func (t *pluginTest) checkSpec(context.Context) (string, error) {
	spec, kind := t.spec, "model"
	if spec.Policy {
		kind = "policy"
	}
	return fmt.Sprintf("%s, a %s; topics: %d read, %d written; settings: %d", spec.Name, kind, len(spec.Reads), len(spec.Writes), len(spec.Settings)),
		errors.Join(specFaults(spec)...)
}

func specFaults(spec core.Spec) (faults []error) {
	fault := func(format string, args ...any) { faults = append(faults, fmt.Errorf(format, args...)) }
	if strings.TrimSpace(spec.Name) == "" {
		fault("it has no name")
	}
	for _, topic := range slices.Concat(spec.Reads, spec.Writes) {
		if name := protoreflect.FullName(topic); !name.IsValid() || name.Parent() == "" {
			fault("the topic %q is not the full name of a message, such as quaytwin.v1.Arrived", topic)
		} else if name.Parent() == pb.File_quay_proto.Package() && fileOf(topic) == nil {
			fault("this quaytwin has no message %s; check its spelling, or upgrade quaytwin", topic)
		}
	}
	for _, topic := range foresight(spec) {
		fault("it reads %s, which tells the future and is for models only", topic)
	}
	if table := roleOf(spec).table; !spec.Policy && strings.HasPrefix(table, "policy.") {
		fault("it gives the orders of [%s], but does not say that it is a policy", table)
	}
	hosts, seen := settings.Describe(scenario.Component{}), map[string]bool{}
	for _, setting := range spec.Settings {
		switch {
		case setting.Key == "" || seen[setting.Key]:
			fault("the key of the setting %q is empty or repeated", setting.Key)
		case slices.ContainsFunc(hosts, func(host core.Setting) bool { return host.Key == setting.Key }):
			fault("the setting %q would never reach it, because the host reads that key; rename it", setting.Key)
		case setting.Role != "" && !slices.Contains(roles.Known, setting.Role):
			fault("the setting %q has the unknown role %q; %s", setting.Key, setting.Role, mistake.Hint(setting.Role, roles.Known))
		}
		seen[setting.Key] = true
	}
	for _, err := range mistake.Split(kpi.NewSet(catalog.FigureLevels, "", "").Declare("", spec)) {
		fault("%v", err)
	}
	return faults
}

// foresight lists the topics that a policy reads and may not.
func foresight(spec core.Spec) (topics []string) {
	for _, level := range scenario.LevelsAs[twin.Foreseer](catalog.BuiltIn.Levels) {
		topics = append(topics, level.Foresight()...)
	}
	return slices.DeleteFunc(topics, func(topic string) bool { return !spec.Policy || !slices.Contains(spec.Reads, topic) })
}

// fileOf gives the file of proto/ that has a topic, or nil for a plugin's own.
func fileOf(topic string) protoreflect.FileDescriptor {
	message, err := protoregistry.GlobalTypes.FindMessageByName(protoreflect.FullName(topic))
	if err != nil {
		return nil
	}
	return message.Descriptor().ParentFile()
}
