// Package access models the way between the anchorage and the quay: tide, daylight, pilots, the
// channel and the weather. It holds ships that come in and ships that leave.
package access

import (
	"errors"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/calendar"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Models gives a fresh copy of each access model.
func Models() []core.Component { return []core.Component{&channel{}} }

type accessSettings struct {
	tideSettings
	Daylight *daylightSettings `key:"daylight"`

	Pilots      int           `key:"pilots" min:"1" max:"1000" doc:"the number of pilots, of whom each passage needs one; no limit by default"`
	PilotReturn time.Duration `key:"pilot_return" doc:"the time that a pilot needs from one ship to the next"`
	OneWay      bool          `key:"one_way" doc:"ships that come in and ships that leave cannot meet in the channel"`
	Headway     time.Duration `key:"headway" doc:"the least time between two ships' setting off"`

	Closed              []calendar.Span `key:"closed"`
	ClosuresFile        string          `key:"closures_file" doc:"a table of closures for weather, with the columns from and until"`
	TimeBetweenClosures time.Duration   `key:"time_between_closures" doc:"the mean time from a reopening to the next random closure"`
	ClosureLength       time.Duration   `key:"closure_length" doc:"the mean length of a random closure"`
	table.Dialect
}

var (
	figures = []core.Figure{
		{Key: "entry_held_h_total", Label: "Held at anchor by the access", Unit: "h", Doc: "summed over the ships that had a berth and could not come in",
			Kind: "passage", Field: "entry_held_h", Method: core.Sum},
		{Key: "exit_held_h_total", Label: "Held at the berth by the access", Unit: "h", Doc: "summed over the ships that were done and could not leave",
			Kind: "passage", Field: "exit_held_h", Method: core.Sum},
		{Key: "passages_mean", Label: "Ships under way", Doc: "the mean number in the channel", Kind: "access", Field: "under_way", Method: core.Mean},
		{Key: "access_closed", Label: "Closed for weather", Unit: core.UnitPercent, Doc: "of the time", Kind: "access", Field: "closed", Method: core.Mean},
	}
	charts = []core.Chart{{Title: "Ships held by the access", Unit: "Ships", Kind: "access", Fields: []string{"held_at_anchor", "held_at_berth"}}}
)

func (*channel) Describe() core.Spec {
	return core.Spec{
		Name: "channel", Doc: "tide, daylight, pilots, a channel and the weather between the anchorage and the quay",
		Reads:    sdk.Topics(&pb.Announced{}, &pb.BerthTerms{}, &pb.PassageRequest{}, &pb.Departed{}),
		Writes:   sdk.Topics(&pb.Access{}, &pb.AccessTerms{}, &pb.AccessStatus{}, &pb.PassageGranted{}, &pb.Held{}),
		Settings: sdk.Settings(accessSettings{}), Figures: figures, Charts: charts,
	}
}

func (c *channel) Start(setup core.Setup) error {
	s := &c.settings
	if err := sdk.ReadSettings(setup, s); err != nil {
		return err
	}
	s.Shared = s.TideFile != "" && s.ClosuresFile != ""
	var tideErr, daylightErr error
	c.zone, c.ships, c.pilots = sdk.Zone(setup), map[string]*ship{}, slices.Repeat([]core.Time{-core.Never}, s.Pilots)
	c.tide, tideErr = s.readTide(setup, s.Dialect)
	c.daylight, daylightErr = s.Daylight.read(setup)
	listed, listedErr := calendar.ReadSpans("closed", s.Closed)
	recorded, recordedErr := s.readClosures(setup)
	c.weather.Recorded = calendar.Merge(listed, recorded)
	randomErr := c.weather.AddRandom(setup, "time_between_closures", s.TimeBetweenClosures, "closure_length", s.ClosureLength)
	return errors.Join(tideErr, mistake.Under("daylight", daylightErr), listedErr, recordedErr, randomErr)
}

func (s *accessSettings) readClosures(setup core.Setup) (closures calendar.Periods, err error) {
	if s.ClosuresFile == "" {
		return nil, nil
	}
	form, err := s.Form(setup.Name, s.ClosuresFile, setup.Files["closures_file"], sdk.Zone(setup), "from", "until")
	if err != nil {
		return nil, err
	}
	from, until := form.TimesOf("from"), form.TimesOf("until")
	for row := range form.Rows {
		if from[row].Fault+until[row].Fault == "" && (!from[row].Present || !until[row].V.After(from[row].V)) {
			form.Fault(row, "needs a from, and an until that is after it")
		}
		closures = append(closures, &pb.Period{Start: from[row].V.UnixNano(), End: until[row].V.UnixNano()})
	}
	return closures, form.Err()
}
