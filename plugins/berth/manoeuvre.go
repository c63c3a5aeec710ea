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
	ByHourH    []float64     `key:"by_berthing_hour_h" role:"berthing_hour" min:"-100" max:"100" doc:"the hours that mooring takes longer, or less long, for a berthing in each of so many equal parts of the day"`
	Spread     float64       `key:"spread" role:"spread" min:"0" max:"2" doc:"the standard deviation of the logarithm of a random factor on each ship's mooring and unmooring"`
	approachSettings
	choiceSettings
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
	byHourH            []float64
	approach
	choice choice
	spread quay.Spread
	zone   *time.Location
}

func (s *manoeuvreSettings) compile(setup core.Setup, layout []*pb.Berth) (manoeuvres, error) {
	m := manoeuvres{byHourH: s.ByHourH, spread: quay.NewSpread(setup, "manoeuvres", s.Spread), zone: sdk.Zone(setup)}
	var mooringErr, unmooringErr, approachErr, choiceErr error
	m.mooring, mooringErr = newManoeuvre(setup, "mooring", s.Mooring, s.MooringH)
	m.unmooring, unmooringErr = newManoeuvre(setup, "unmooring", s.Unmooring, s.UnmooringH)
	m.approach, approachErr = s.readApproach(setup)
	m.choice, choiceErr = s.readChoice(setup, layout)
	for _, berth := range layout {
		berth.Changeover = int64(s.Changeover)
	}
	return m, errors.Join(mooringErr, unmooringErr, approachErr, choiceErr)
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

// option gives a ship's terms at a berth that it fits, and whether it may be ordered there.
func (m *manoeuvres) option(call *pb.Call, berth *pb.Berth) (option *pb.BerthOption, allowed bool, err error) {
	env := manoeuvreEnv{Ship: rules.ShipOf(call, m.zone), Berth: rules.BerthOf(berth)}
	mooring, mooringErr := m.mooring.time(call, &env)
	unmooring, unmooringErr := m.unmooring.time(call, &env)
	passage, passageErr := m.passage.time(call, &env)
	allowed, preference, choiceErr := m.choice.of(call, &env)
	option = &pb.BerthOption{Berth: berth.Name, Mooring: int64(mooring), Unmooring: int64(unmooring), Passage: int64(passage), Preference: preference}
	return option, allowed, errors.Join(mooringErr, unmooringErr, passageErr, choiceErr)
}

// forBerthingAt adds what the time of day costs. What cannot come off the mooring comes off the unmooring.
func (m *manoeuvres) forBerthingAt(at core.Time, mooring, unmooring time.Duration) (_, _ time.Duration) {
	if len(m.byHourH) == 0 {
		return mooring, unmooring
	}
	mooring += core.Hours(m.byHourH[quay.PartOfDay(at.In(m.zone), len(m.byHourH))])
	return max(0, mooring), max(0, unmooring+min(0, mooring))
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
