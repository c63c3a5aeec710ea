// Package shifts models the gangs that work the quay cranes: their roster, and the wind that stops them.
package shifts

import (
	"errors"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/calendar"
	"github.com/quaytwin/quaytwin/internal/level/series"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Models gives a fresh copy of each model of shifts.
func Models() []core.Component { return []core.Component{&roster{}} }

type rosterSettings struct {
	Gangs        *int             `key:"gangs" min:"0" max:"1000" doc:"the gangs outside the shifts of week; none where there are shifts, and else one for each crane"`
	Week         []shiftSettings  `key:"week"`
	Breaks       []calendar.Hours `key:"breaks"`
	Holidays     []time.Time      `key:"holidays" doc:"the dates of holidays, each from midnight to midnight"`
	HolidayGangs int              `key:"holiday_gangs" min:"0" max:"1000" doc:"the most gangs on duty on a holiday"`

	WindStops            []calendar.Span `key:"wind_stops"`
	WindFile             string          `key:"wind_file" doc:"a table with the columns time and wind; each value holds until the next"`
	WindLimit            float64         `key:"wind_limit" min:"0" doc:"the wind above which cranes stop, in the unit of that table"`
	TimeBetweenWindStops time.Duration   `key:"time_between_wind_stops" doc:"the mean time from the end of a stop for wind to the next random one"`
	WindStopLength       time.Duration   `key:"wind_stop_length" doc:"the mean length of a random stop for wind"`
	table.Dialect
}

type shiftSettings struct {
	calendar.Hours
	Gangs *int `key:"gangs" need:"true" min:"0" max:"1000" doc:"the gangs on duty; where shifts overlap, the last in the list holds"`
}

var (
	figures = []core.Figure{
		{Key: "gangs_mean", Label: "Gangs on duty", Doc: "the mean over time, with none during breaks and wind", Kind: "shifts", Field: "gangs", Method: core.Mean},
		{Key: "wind_stopped", Label: "Stopped by wind", Unit: core.UnitPercent, Doc: "of the time", Kind: "shifts", Field: "wind", Method: core.Mean},
	}
	charts = []core.Chart{{Title: "Gangs on duty", Unit: "Gangs", Kind: "shifts", Fields: []string{"gangs"}}}
)

func (*roster) Describe() core.Spec {
	return core.Spec{
		Name: "roster", Doc: "the gangs on duty by hour of the week, with breaks, holidays and wind",
		Reads: sdk.Topics(&pb.Cranes{}, &pb.QuayCycles{}), Writes: sdk.Topics(&pb.Roster{}, &pb.Gangs{}),
		Settings: sdk.Settings(rosterSettings{}), Figures: figures, Charts: charts,
	}
}

func (r *roster) Start(setup core.Setup) error {
	s := &r.settings
	if err := sdk.ReadSettings(setup, s); err != nil {
		return err
	}
	hours := make([]calendar.Hours, len(s.Week))
	for i, shift := range s.Week {
		hours[i] = shift.Hours
	}
	mistakes := make([]error, 3)
	r.zone = sdk.Zone(setup)
	r.week, mistakes[0] = calendar.ReadAll("week", hours)
	r.breaks, mistakes[1] = calendar.ReadAll("breaks", s.Breaks)
	if errors.Join(mistakes...) == nil {
		mistakes = append(mistakes, r.checkAnyGang())
	}
	for _, holiday := range s.Holidays {
		year, month, day := holiday.In(r.zone).Date()
		midnight := time.Date(year, month, day, 0, 0, 0, 0, r.zone)
		r.holidays = append(r.holidays, &pb.Period{Start: midnight.UnixNano(), End: midnight.AddDate(0, 0, 1).UnixNano()})
	}
	r.holidays, mistakes[2] = calendar.Merge(r.holidays), r.readWind(setup)
	return errors.Join(mistakes...)
}

// checkAnyGang refuses a roster that has no gang on duty in a whole week.
func (r *roster) checkAnyGang() error {
	const never = "no gang is ever on duty, so no ship would be worked"
	anyGang := func(breaks []calendar.Weekly) bool {
		trial := roster{settings: r.settings, zone: time.UTC, week: r.week, breaks: breaks, cranes: 1}
		return slices.ContainsFunc(trial.plan(0, core.Time(renewal)), func(s *pb.Shift) bool { return s.Gangs > 0 })
	}
	switch {
	case !anyGang(nil):
		return sdk.Mistake("gangs", never)
	case !anyGang(r.breaks):
		return sdk.Mistake("breaks", "take up all the shifts: "+never)
	}
	return nil
}

func (r *roster) readWind(setup core.Setup) error {
	s := &r.settings
	stops, err := calendar.ReadSpans("wind_stops", s.WindStops)
	if (s.WindFile == "") != (s.WindLimit == 0) {
		return errors.Join(err, sdk.Mistake("wind_limit", "give both wind_file and wind_limit"))
	}
	if s.WindFile != "" {
		readings, readErr := series.Read(setup, s.Dialect, "wind_file", s.WindFile, "wind")
		for i := 1; i < len(readings); i++ {
			if readings[i-1].Value > s.WindLimit {
				stops = append(stops, &pb.Period{Start: int64(readings[i-1].At), End: int64(readings[i].At)})
			}
		}
		err = errors.Join(err, readErr)
	}
	r.wind.Recorded = calendar.Merge(stops)
	return errors.Join(err, r.wind.AddRandom(setup, "time_between_wind_stops", s.TimeBetweenWindStops, "wind_stop_length", s.WindStopLength))
}
