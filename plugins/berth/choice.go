package berth

import (
	"errors"
	"maps"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// choiceSettings say which berths a ship may use, and which it prefers.
type choiceSettings struct {
	Allow   string                     `key:"allow" role:"berth_allow" doc:"whether a ship may use a berth; an expression over ship and berth"`
	Prefer  string                     `key:"prefer" role:"berth_prefer" type:"formula" doc:"a ship prefers the free berth where this is highest; an expression over ship and berth"`
	Service map[string]serviceSettings `key:"service"`
}

type serviceSettings struct {
	Allow  []string `key:"allow" doc:"the only berths that this service may use, whatever berth.allow says"`
	Prefer []string `key:"prefer" doc:"the berths that it prefers, best first, in place of berth.prefer"`
}

// choice has nil for an expression that is not given.
type choice struct {
	allow    *rules.Program[manoeuvreEnv, bool]
	prefer   *rules.Program[manoeuvreEnv, float64]
	services map[string]serviceSettings
}

func (s *choiceSettings) readChoice(setup core.Setup, layout []*pb.Berth) (choice, error) {
	c, mistakes := choice{services: s.Service}, make([]error, 2)
	if s.Allow != "" {
		c.allow, mistakes[0] = rules.Setting[manoeuvreEnv, bool]("allow", s.Allow, sdk.Common(setup))
	}
	if s.Prefer != "" {
		c.prefer, mistakes[1] = rules.Setting[manoeuvreEnv, float64]("prefer", s.Prefer, sdk.Common(setup))
	}
	var names []string
	for _, berth := range layout {
		names = append(names, berth.Name)
	}
	for _, service := range slices.Sorted(maps.Keys(s.Service)) {
		for _, name := range slices.Concat(s.Service[service].Allow, s.Service[service].Prefer) {
			if len(names) > 0 && !slices.Contains(names, name) {
				mistakes = append(mistakes, sdk.Mistake("service."+service, "there is no berth %q; %s", name, mistake.Hint(name, names)))
			}
		}
	}
	return c, errors.Join(mistakes...)
}

func (c choice) of(call *pb.Call, env *manoeuvreEnv) (allowed bool, preference float64, err error) {
	const fails = "fails for %s at berth %q: %v"
	service := c.services[call.Service]
	allowed = len(service.Allow) == 0 || slices.Contains(service.Allow, env.Berth.Name)
	if len(service.Allow) == 0 && c.allow != nil {
		if allowed, err = c.allow.Run(env); err != nil {
			return false, 0, sdk.Mistake("allow", fails, quay.Label(call), env.Berth.Name, err)
		}
	}
	if place := slices.Index(service.Prefer, env.Berth.Name); place >= 0 {
		preference = float64(len(service.Prefer) - place)
	} else if len(service.Prefer) == 0 && c.prefer != nil {
		if preference, err = c.prefer.Run(env); err != nil {
			return false, 0, sdk.Mistake("prefer", fails, quay.Label(call), env.Berth.Name, err)
		}
	}
	return allowed, preference, nil
}

// keyFor is that of the setting which says where a ship may lie.
func (c choice) keyFor(call *pb.Call) string {
	if len(c.services[call.Service].Allow) > 0 {
		return "service." + call.Service + ".allow"
	}
	return "allow"
}
