// Package sdk is what the author of a model or a policy imports.
//
// A plugin is a [core.Component] and a main function that passes it to [Serve]. It reads its
// table of the scenario with [ReadSettings], finds the messages of package pb in its inbox, and
// answers with [Send]. Package sdktest steps a component by hand in a test.
package sdk

import (
	"encoding/json"
	"fmt"
	"time"
	_ "time/tzdata" // a plugin needs the terminal's time zone on machines that have none installed

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/settings"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Topics gives the topics of the given kinds of message, for a [core.Spec].
func Topics(messages ...proto.Message) []string {
	topics := make([]string, len(messages))
	for i, message := range messages {
		topics[i] = topicOf(message)
	}
	return topics
}

// Send adds a message to a step's output. The message may not be changed afterwards.
func Send(out *core.Output, message proto.Message) {
	out.Send(topicOf(message), message)
}

// topicOf spares reflection for the messages that are sent for every container.
func topicOf(message proto.Message) string {
	switch message.(type) {
	case *pb.Job:
		return "quaytwin.v1.Job"
	case *pb.CraneReady:
		return "quaytwin.v1.CraneReady"
	case *pb.Dispatch:
		return "quaytwin.v1.Dispatch"
	case *pb.Handover:
		return "quaytwin.v1.Handover"
	case *pb.Transferred:
		return "quaytwin.v1.Transferred"
	}
	return string(proto.MessageName(message))
}

// Settings describes a struct of settings for a [core.Spec]. Its values are the defaults.
func Settings(defaults any) []core.Setting { return settings.Describe(defaults) }

// ReadSettings fills the struct that target points to, and reports every unknown key and wrong
// value. A field that the scenario does not set keeps its value.
//
//	type settings struct {
//		Count int           `key:"count" need:"true" min:"1" doc:"the number of tugs"`
//		Turn  time.Duration `key:"turn" doc:"the time to turn a ship"`
//	}
//
// Fields may be strings, booleans, ints, float64s, durations, times, and structs, slices and
// string-keyed maps of these. The tags max:"9" and oneof:"a,b" are checked too, and
// type:"formula" lets a string be given as a number. A field of type [Expression] or
// [CraneExpression] takes an expression, which the host evaluates for each call.
//
// The tag role:"…" tells calibration and what-ifs what a setting means, whatever its key:
//
//	crane model
//	  crane_count             the number of cranes
//	  crane_rate              the load that one crane handles in an hour
//	  min_cranes, max_cranes  the limits on the cranes that work one ship
//	  outage_crane, outage_from, outage_duration
//	                          in a list of tables: a crane's number from 1, when it stops, for how long
//	  random_breakdowns       any setting to be left out of a run without random breakdowns
//	berth model
//	  mooring, unmooring      a duration, or hours as a number or an expression
//	  closure_berth, closure_from, closure_until
//	                          in a list of tables: a berth's name, and when it takes no ship
//	  passage, changeover     the time from anchorage to berth, and between two ships at a berth
//	  readiness, window       the hours after its arrival, and after its ETA, before which a ship stays out
//	  random_delay            a distribution of further hours before it is ready
//	  berthing_hour           a list of hours that a stay takes longer, by the time of day of the berthing
//	  berth_allow, berth_prefer
//	                          expressions over ship and berth: whether it may lie there, and how gladly
//	both
//	  spread                  the standard deviation of the logarithm of a random factor on its times
func ReadSettings(setup core.Setup, target any) error {
	var table map[string]any
	if len(setup.Settings) > 0 {
		if err := json.Unmarshal(setup.Settings, &table); err != nil {
			return fmt.Errorf("reading settings: %w", err)
		}
	}
	return settings.Decode(setup.Name, table, Zone(setup), target)
}

// Mistake is an error in the setting at key, such as "breakdowns.0.crane". The host adds the
// scenario's file and line. Several can be returned together with [errors.Join].
func Mistake(key, format string, args ...any) error { return mistake.In(key, format, args...) }

// Common gives what every component of the run is told alike.
func Common(setup core.Setup) *pb.Common {
	if common, ok := setup.Common.(*pb.Common); ok && common != nil {
		return common
	}
	return &pb.Common{}
}

// Zone gives the terminal's time zone.
func Zone(setup core.Setup) *time.Location {
	zone, err := settings.Zone(Common(setup).Timezone)
	if err != nil {
		return time.UTC // the host has checked the name
	}
	return zone
}
