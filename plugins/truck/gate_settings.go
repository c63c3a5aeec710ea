package truck

import (
	"errors"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/dist"
	"github.com/quaytwin/quaytwin/internal/level/calendar"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	"github.com/quaytwin/quaytwin/sdk"
)

type gateSettings struct {
	LanesIn     int    `key:"lanes_in" min:"1" max:"1000" doc:"the lanes into the terminal, which share one queue; as many as are needed by default"`
	LanesOut    int    `key:"lanes_out" min:"1" max:"1000" doc:"the lanes out of it, likewise"`
	CheckInMin  string `key:"check_in_min" type:"formula" doc:"the minutes that a truck stands at a lane in: a number or a distribution"`
	CheckOutMin string `key:"check_out_min" type:"formula" doc:"those at a lane out; 0 for a gate that trucks leave without stopping"`

	Open   []calendar.Hours `key:"open"`
	Closed []calendar.Span  `key:"closed"`

	Profile     string    `key:"profile" oneof:"weekdays,flat" doc:"when trucks like to come: mostly by day from Monday to Friday, or at all times alike"`
	DayWeights  []float64 `key:"day_weights" doc:"in place of the profile's: the trucks on each of 7 days from Monday, in any unit"`
	HourWeights []float64 `key:"hour_weights" doc:"in place of the profile's: the trucks in each of a day's 24 hours from midnight, in any unit"`

	PairShare  float64       `key:"pair_share" min:"0" max:"1" doc:"the share of containers whose haulier looks for one that goes the other way, to bring one and take one"`
	PairWithin time.Duration `key:"pair_within" doc:"the most that the times of those two may differ"`

	Appointments appointmentSettings `key:"appointments"`
	Trucks       ownTruckSettings    `key:"trucks"`
}

type appointmentSettings struct {
	Quota       int           `key:"quota" min:"1" max:"1e9" doc:"the trucks that may book each slot"`
	Slot        time.Duration `key:"slot" doc:"the length of a slot; slots start at midnight"`
	BookAhead   time.Duration `key:"book_ahead" doc:"how long before the time that it wants a truck books"`
	Share       float64       `key:"share" min:"0" max:"1" doc:"the share of trucks that book; the others walk in"`
	LateMin     string        `key:"late_min" type:"formula" doc:"the minutes by which a truck misses the moment of its slot that it aims at: a number or a distribution, below 0 for early"`
	NoShowShare float64       `key:"no_show_share" min:"0" max:"0.9" doc:"the share of appointments that are not kept; such a truck books again"`
	RetryAfter  time.Duration `key:"retry_after" doc:"about how long after the slot that it missed it then wants to come"`
}

type ownTruckSettings struct {
	PerHour   float64       `key:"per_hour" min:"0.001" max:"1e5" doc:"without a yard: the trucks in an hour, as a mean over the whole week"`
	Duration  time.Duration `key:"duration" doc:"how long they keep coming"`
	InsideMin string        `key:"inside_min" type:"formula" doc:"the minutes between a truck's two checks: a number or a distribution"`
}

// The checks take a mean of 2 minutes and of 1. These defaults are our own guesses.
func gateDefaults() gateSettings {
	return gateSettings{
		CheckInMin: "lognormal(0.6, 0.43)", CheckOutMin: "lognormal(-0.1, 0.45)", Profile: "weekdays", PairShare: 0.3, PairWithin: 2 * time.Hour,
		Appointments: appointmentSettings{Slot: time.Hour, BookAhead: 24 * time.Hour, Share: 1, LateMin: "normal(0, 10)", RetryAfter: 4 * time.Hour},
		Trucks:       ownTruckSettings{PerHour: 30, Duration: 4 * oneWeek, InsideMin: "lognormal(2.6, 0.45)"},
	}
}

func (s *gateSettings) check() error {
	var mistakes []error
	if s.PairWithin < time.Minute {
		mistakes = append(mistakes, sdk.Mistake("pair_within", "must be at least 1m; for no pairs, set pair_share to 0"))
	}
	if slot := s.Appointments.Slot; slot < time.Minute || 24*time.Hour%slot != 0 {
		mistakes = append(mistakes, sdk.Mistake("appointments.slot", `must be at least 1m and divide a day, like "30m" or "2h"`))
	}
	for _, span := range []struct {
		key         string
		is, longest time.Duration
	}{
		{"appointments.book_ahead", s.Appointments.BookAhead, 52 * oneWeek},
		{"appointments.retry_after", s.Appointments.RetryAfter, 52 * oneWeek},
		{"trucks.duration", s.Trucks.Duration, gateHorizon / 2},
	} {
		if span.is > span.longest {
			mistakes = append(mistakes, sdk.Mistake(span.key, "must be at most %d days", span.longest/(24*time.Hour)))
		}
	}
	return errors.Join(mistakes...)
}

// minutes is a distribution of durations.
type minutes struct{ dist.Dist }

// longestMinutes is a week. It catches a distribution whose parameters are misunderstood, and cuts off a long tail.
const longestMinutes = 7 * 24 * 60

func (m minutes) at(rank float64) time.Duration {
	return time.Duration(max(-longestMinutes, min(m.Quantile(rank), longestMinutes)) * float64(time.Minute))
}

// readMinutes gives the mean alone in a typical run.
func readMinutes(setup core.Setup, key, text string, mayBeNegative bool) (minutes, error) {
	d, err := dist.Parse(text)
	if err == nil && !mayBeNegative {
		d, err = dist.NonNegative(d)
	}
	switch {
	case err != nil:
		return minutes{}, sdk.Mistake(key, "%v", err)
	case d.Mean() > longestMinutes:
		return minutes{}, sdk.Mistake(key, "has a mean of %.4g minutes, which is more than a week", d.Mean())
	case sdk.Common(setup).Typical:
		d = dist.Constant(d.Mean())
	}
	return minutes{d}, nil
}

// The uses of a truck's random numbers. Each further booking has the last three anew.
const (
	drawCheckIn = iota
	drawCheckOut
	drawInside
	drawGap
	drawPairs
	drawBooks
	drawMoment
	drawInSlot
	drawLate
	drawNoShow
	drawsForBooking = 3
)

// draw gives a number between 0 and 1 for a truck's key and a use.
func draw(key uint64, use int) float64 { return transport.Share(mixBits(key + uint64(use))) }

func mixBits(x uint64) uint64 { return transport.Mix(0, x) }
