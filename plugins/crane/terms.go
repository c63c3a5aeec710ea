package crane

import (
	"errors"
	"math"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

type rateSettings struct {
	RatePerHour string  `key:"rate_per_hour" role:"crane_rate" type:"formula" need:"true" doc:"the load that one crane handles in an hour; an expression can read ship, berth and cranes, and on a rail also crane"`
	MinCranes   string  `key:"min_cranes" role:"min_cranes" type:"formula" doc:"the fewest cranes that can work a ship; an expression can read ship"`
	MaxCranes   string  `key:"max_cranes" role:"max_cranes" type:"formula" doc:"the most cranes that can work a ship, with no limit by default; an expression can read ship"`
	Spread      float64 `key:"spread" role:"spread" min:"0" max:"2" doc:"the standard deviation of the logarithm of a random factor on each ship's working time, or under cycles on each container's"`
}

// longestWorkH catches a load or a rate in the wrong unit, and keeps times inside the clock.
const longestWorkH = 10 * 365 * 24

type limitEnv struct {
	Ship rules.Ship `expr:"ship"`
}

type rateEnv struct {
	limitEnv
	Berth  rules.Berth `expr:"berth"`
	Cranes int         `expr:"cranes"`
	Crane  int         `expr:"crane"`
}

// rateRules works out how many cranes a ship can have, and how fast they work it.
type rateRules struct {
	rate             *rules.Program[rateEnv, float64]
	minimum, maximum *rules.Program[limitEnv, float64]
	cranes           int
	// On a rail, no more cranes fit on a ship than the gap and its holds allow.
	onRail, byHold bool
	gapM           float64
	zone           *time.Location
	berths         map[string]*pb.Berth
}

func (s rateSettings) compile(setup core.Setup, cranes int) (*rateRules, error) {
	book := &rateRules{cranes: cranes, zone: sdk.Zone(setup), berths: map[string]*pb.Berth{}}
	var rateErr, minErr, maxErr error
	book.rate, rateErr = rules.Setting[rateEnv, float64]("rate_per_hour", s.RatePerHour, sdk.Common(setup))
	book.minimum, minErr = rules.Setting[limitEnv, float64]("min_cranes", s.MinCranes, sdk.Common(setup))
	if s.MaxCranes != "" {
		book.maximum, maxErr = rules.Setting[limitEnv, float64]("max_cranes", s.MaxCranes, sdk.Common(setup))
	}
	return book, errors.Join(rateErr, minErr, maxErr)
}

// terms gives a ship's rates for every berth and crane count that it may meet, so that no policy
// needs to know how they come about. Where the cranes differ, it also gives each one's own rate.
func (b *rateRules) terms(call *pb.Call, options []*pb.BerthOption) (_ *pb.CraneTerms, own ownRates, _ error) {
	env := rateEnv{limitEnv: limitEnv{rules.ShipOf(call, b.zone)}}
	least, most, err := b.limits(call, &env.limitEnv)
	if err != nil {
		return nil, nil, err
	}
	if !b.rate.Uses("berth") {
		options = options[:min(1, len(options))]
	}
	terms := &pb.CraneTerms{Call: call.Id, MinCranes: int32(least), MaxCranes: int32(most)}
	for _, option := range options {
		env.Berth = rules.BerthOf(b.berths[option.Berth])
		rates := &pb.Rates{PerHour: make([]float64, 0, most-least+1)}
		for env.Cranes = least; env.Cranes <= most; env.Cranes++ {
			mean, each, err := b.ratesOfEach(call, &env)
			if err != nil {
				return nil, nil, err
			}
			rates.PerHour = append(rates.PerHour, mean*float64(env.Cranes))
			if each != nil {
				own = append(own, each)
			}
		}
		terms.Rates = append(terms.Rates, rates)
	}
	if own != nil {
		for _, rate := range own[0] {
			terms.CraneFactors = append(terms.CraneFactors, rate*float64(least)/terms.Rates[0].PerHour[0])
		}
	}
	return terms, own, nil
}

// ownRates are by the number of cranes at work above the least, then by crane.
type ownRates [][]float64

// ratesOfEach gives no rates by crane where they are all alike.
func (b *rateRules) ratesOfEach(call *pb.Call, env *rateEnv) (mean float64, each []float64, err error) {
	if !b.rate.Uses("crane") {
		mean, err = b.rateOfOne(call, env)
		return mean, nil, err
	}
	each = make([]float64, b.cranes)
	for i := range each {
		env.Crane = i + 1
		if each[i], err = b.rateOfOne(call, env); err != nil {
			return 0, nil, err
		}
		mean += each[i] / float64(b.cranes)
	}
	return mean, each, nil
}

func (b *rateRules) rateOfOne(call *pb.Call, env *rateEnv) (float64, error) {
	const key, where = "rate_per_hour", "for %s at berth %q with cranes = %d"
	rate, err := b.rate.Run(env)
	switch {
	case err != nil:
		return 0, sdk.Mistake(key, "fails "+where+": %v", quay.Label(call), env.Berth.Name, env.Cranes, err)
	case rate <= 0 || math.IsInf(rate*float64(env.Cranes), 0):
		return 0, sdk.Mistake(key, "is %g "+where+"; it must be above 0 and finite", rate, quay.Label(call), env.Berth.Name, env.Cranes)
	case call.Load/(rate*float64(env.Cranes)) > longestWorkH:
		return 0, sdk.Mistake(key, "is %g "+where+", at which its load of %g takes over 10 years; check the units of both",
			rate, quay.Label(call), env.Berth.Name, env.Cranes, call.Load)
	}
	return rate, nil
}

func (b *rateRules) limits(call *pb.Call, env *limitEnv) (least, most int, err error) {
	if least, err = limit("min_cranes", b.minimum, call, env); err != nil {
		return 0, 0, err
	}
	most = b.cranes
	if least > most {
		return 0, 0, sdk.Mistake("min_cranes", "%s needs %d cranes, and count is %d", quay.Label(call), least, most)
	}
	if b.maximum != nil {
		allowed, err := limit("max_cranes", b.maximum, call, env)
		if err != nil {
			return 0, 0, err
		}
		most = min(most, allowed)
	}
	if call.MaxCranes > 0 {
		most = min(most, int(call.MaxCranes))
	}
	if b.onRail && b.gapM > 0 {
		most = min(most, 1+int(call.LengthM/b.gapM))
	}
	if b.byHold && len(call.Holds) > 0 { // the last hold has one crane, whatever the ship needs
		least, most = 1, min(most, max(1, count(call.Holds, func(load float64) bool { return load > 0 })))
	}
	if least > most {
		return 0, 0, sdk.Mistake("min_cranes", "%s needs %d cranes, and at most %d fit on it", quay.Label(call), least, most)
	}
	return least, most, nil
}

// limit rounds down, so that "ship.length / 80" is the number of cranes that fit.
func limit(key string, rule *rules.Program[limitEnv, float64], call *pb.Call, env *limitEnv) (int, error) {
	cranes, err := rule.Run(env)
	if err != nil {
		return 0, sdk.Mistake(key, "fails for %s: %v", quay.Label(call), err)
	}
	if cranes < 1 {
		return 0, sdk.Mistake(key, "is %g for %s; it must be at least 1", cranes, quay.Label(call))
	}
	return int(min(cranes, math.MaxInt32)), nil
}
