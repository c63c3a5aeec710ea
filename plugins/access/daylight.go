package access

import (
	"cmp"
	"errors"
	"math"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/calendar"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

type daylightSettings struct {
	Ships     string   `key:"ships" doc:"which ships sail only by day; an expression over ship, and all of them by default"`
	From      string   `key:"from" doc:"the time of day at which the light begins, such as 06:00"`
	Until     string   `key:"until" doc:"the time of day at which it ends"`
	Latitude  *float64 `key:"latitude" min:"-90" max:"90" doc:"in place of from and until: the port's degrees north, for sunrise and sunset"`
	Longitude *float64 `key:"longitude" min:"-180" max:"180" doc:"its degrees east"`
}

// daylight says which ships need the light, and when there is none.
type daylight struct {
	*daylightSettings
	applies *rules.Program[shipEnv, bool]
	hours   calendar.Weekly
}

// read gives nil where there is no such rule.
func (s *daylightSettings) read(setup core.Setup) (*daylight, error) {
	if s == nil {
		return nil, nil
	}
	byClock, bySun := s.From != "" && s.Until != "", s.Latitude != nil && s.Longitude != nil
	if byClock == bySun {
		return nil, sdk.Mistake("from", "give either from and until, or latitude and longitude")
	}
	applies, appliesErr := rules.Setting[shipEnv, bool]("ships", cmp.Or(s.Ships, "true"), sdk.Common(setup))
	hours, hoursErr := calendar.Hours{From: s.From, Until: s.Until}.Read()
	return &daylight{s, applies, hours}, errors.Join(appliesErr, hoursErr)
}

func (d *daylight) dark(from, until core.Time, zone *time.Location) calendar.Periods {
	if d.Latitude == nil || d.Longitude == nil {
		return d.hours.Between(from, until, zone).Gaps(from, until)
	}
	const day = 24 * time.Hour
	var light calendar.Periods
	for date := from.In(time.UTC).Truncate(day).Add(-day); core.At(date) < until.Add(day); date = date.Add(day) {
		rises, sets := sunTimes(date, *d.Latitude, *d.Longitude)
		light = append(light, &pb.Period{Start: rises.UnixNano(), End: sets.UnixNano()})
	}
	return calendar.Merge(light).Gaps(from, until)
}

// sunTimes gives sunrise and sunset to within a few minutes, by Spencer's (1971) series for the sun's
// declination and the equation of time. The date is a midnight in UTC.
func sunTimes(date time.Time, latitude, longitude float64) (rises, sets time.Time) {
	const degree = math.Pi / 180
	// The sun's upper edge, raised by refraction, shows when its centre is this far below the horizon.
	const horizon = -0.833 * degree
	year := 2 * math.Pi * float64(date.YearDay()-1) / 365
	declination := 0.006918 - 0.399912*math.Cos(year) + 0.070257*math.Sin(year) - 0.006758*math.Cos(2*year) +
		0.000907*math.Sin(2*year) - 0.002697*math.Cos(3*year) + 0.00148*math.Sin(3*year)
	sunAheadMin := 229.18 * (0.000075 + 0.001868*math.Cos(year) - 0.032077*math.Sin(year) - 0.014615*math.Cos(2*year) - 0.040849*math.Sin(2*year))
	noon := date.Add(core.Hours(12 - longitude/15 - sunAheadMin/60)).Round(time.Minute)
	cosine := (math.Sin(horizon) - math.Sin(latitude*degree)*math.Sin(declination)) / (math.Cos(latitude*degree) * math.Cos(declination))
	if cosine <= -1 { // the midnight sun: the days must overlap
		return noon.Add(-13 * time.Hour), noon.Add(13 * time.Hour)
	}
	half := core.Hours(math.Acos(min(cosine, 1)) / degree / 15).Round(time.Minute)
	return noon.Add(-half), noon.Add(half)
}
