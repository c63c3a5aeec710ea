package berth

import (
	"errors"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

type manoeuvreSettings struct {
	Mooring    time.Duration `key:"mooring" role:"mooring" doc:"the time from berthing until work can start"`
	Unmooring  time.Duration `key:"unmooring" role:"unmooring" doc:"the time from the end of work until departure"`
	MooringH   string        `key:"mooring_h" role:"mooring" type:"formula" doc:"in place of mooring: hours; an expression can read ship and berth"`
	UnmooringH string        `key:"unmooring_h" role:"unmooring" type:"formula" doc:"in place of unmooring: hours; an expression can read ship and berth"`
	Spread     float64       `key:"spread" role:"spread" min:"0" max:"2" doc:"the standard deviation of the logarithm of a random factor on each ship's mooring and unmooring"`
}

// longestManoeuvreH catches a time given in the wrong unit, and keeps times inside the clock.
const longestManoeuvreH = 365 * 24

type manoeuvreEnv struct {
	Ship  rules.Ship  `expr:"ship"`
	Berth rules.Berth `expr:"berth"`
}

// manoeuvre is a time that a ship spends at its berth without being worked.
type manoeuvre struct {
	key   string
	hours *rules.Program[manoeuvreEnv, float64]
}

// manoeuvres works out the mooring and unmooring times of a ship at a berth.
type manoeuvres struct {
	mooring, unmooring manoeuvre
	spread             quay.Spread
	zone               *time.Location
}

func (s *manoeuvreSettings) compile(setup core.Setup) (manoeuvres, error) {
	mooring, mooringErr := newManoeuvre(setup, "mooring", s.Mooring, s.MooringH)
	unmooring, unmooringErr := newManoeuvre(setup, "unmooring", s.Unmooring, s.UnmooringH)
	spread := quay.NewSpread(setup, "manoeuvres", s.Spread)
	return manoeuvres{mooring, unmooring, spread, sdk.Zone(setup)}, errors.Join(mooringErr, unmooringErr)
}

func newManoeuvre(setup core.Setup, key string, fixed time.Duration, formula string) (manoeuvre, error) {
	switch {
	case formula == "":
		formula = strconv.FormatFloat(fixed.Hours(), 'g', -1, 64)
	case fixed != 0:
		return manoeuvre{}, sdk.Mistake(key+"_h", "%s is set too; give only one of the two", key)
	default:
		key += "_h"
	}
	hours, err := rules.Setting[manoeuvreEnv, float64](key, formula, sdk.Common(setup))
	return manoeuvre{key, hours}, err
}

func (m manoeuvres) option(call *pb.Call, berth *pb.Berth) (*pb.BerthOption, error) {
	env := manoeuvreEnv{Ship: rules.ShipOf(call, m.zone), Berth: rules.BerthOf(berth)}
	mooring, mooringErr := m.mooring.time(call, &env)
	unmooring, unmooringErr := m.unmooring.time(call, &env)
	option := &pb.BerthOption{Berth: berth.Name, Mooring: int64(mooring), Unmooring: int64(unmooring)}
	return option, errors.Join(mooringErr, unmooringErr)
}

func (m manoeuvre) time(call *pb.Call, env *manoeuvreEnv) (time.Duration, error) {
	hours, err := m.hours.Run(env)
	if err != nil {
		return 0, sdk.Mistake(m.key, "fails for %s at berth %q: %v", quay.Label(call), env.Berth.Name, err)
	}
	if hours < 0 || hours > longestManoeuvreH {
		return 0, sdk.Mistake(m.key, "is %g hours for %s at berth %q; it must be from 0 to %d",
			hours, quay.Label(call), env.Berth.Name, longestManoeuvreH)
	}
	return core.Hours(hours), nil
}
