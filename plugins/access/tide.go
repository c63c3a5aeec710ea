package access

import (
	"cmp"
	"errors"
	"math"
	"sort"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/calendar"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/level/series"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

type tideSettings struct {
	DepthM            float64 `key:"depth_m" min:"0" max:"100" doc:"the channel's least depth when the water level is 0"`
	DraughtM          string  `key:"draught_m" type:"formula" doc:"a ship's draught; an expression can read ship"`
	DepartureDraughtM string  `key:"departure_draught_m" type:"formula" doc:"its draught when it leaves, where that differs"`
	ClearanceM        float64 `key:"clearance_m" min:"0" max:"20" doc:"the water that a ship needs under its keel"`
	MeanLevelM        float64 `key:"mean_level_m" min:"-50" max:"50" doc:"the water level around which the waves of tide swing"`
	Tide              []wave  `key:"tide"`
	TideFile          string  `key:"tide_file" doc:"in place of tide: a table with the columns time and level_m"`
}

// A wave is one harmonic of the tide.
type wave struct {
	AmplitudeM float64       `key:"amplitude_m" need:"true" min:"0" max:"20" doc:"half the height from low water to high water"`
	HighWater  time.Time     `key:"high_water" need:"true" doc:"any time at which this wave is at its highest"`
	Period     time.Duration `key:"period" doc:"the time from one high water to the next; the moon's 12 h 25 min 14 s by default"`
}

const (
	// lunarPeriod is that of the principal lunar constituent, M2.
	lunarPeriod = 12*time.Hour + 25*time.Minute + 14*time.Second
	// searchStep is how far apart the water is sounded for its crossings of a level.
	searchStep = 10 * time.Minute
)

type shipEnv struct {
	Ship rules.Ship `expr:"ship"`
}

// tide is the water level, and what ships need of it.
type tide struct {
	*tideSettings
	draughts [2]*rules.Program[shipEnv, float64] // by direction
	readings []series.Reading
	// extremes says that the readings are high and low waters in turn.
	extremes        bool
	lowest, highest float64
}

// readTide gives nil where ships' draught does not matter.
func (s *tideSettings) readTide(setup core.Setup, dialect table.Dialect) (*tide, error) {
	switch hasTide := len(s.Tide) > 0 || s.TideFile != ""; {
	case !hasTide && s.DepthM == 0 && s.DraughtM+s.DepartureDraughtM == "":
		return nil, nil
	case s.DepthM == 0:
		return nil, sdk.Mistake("depth_m", "is missing; set it to the channel's least depth when the water level is 0")
	case s.DraughtM == "":
		return nil, sdk.Mistake("draught_m", `is missing; set it to a column of the call log, such as "ship.draught", or to an estimate, such as "4 + ship.length / 35"`)
	case len(s.Tide) > 0 && s.TideFile != "":
		return nil, sdk.Mistake("tide_file", "tide is set too; give only one of the two")
	}
	t, mistakes := &tide{tideSettings: s, lowest: s.MeanLevelM, highest: s.MeanLevelM}, make([]error, 3)
	t.draughts[inward], mistakes[0] = rules.Setting[shipEnv, float64]("draught_m", s.DraughtM, sdk.Common(setup))
	if t.draughts[outward] = t.draughts[inward]; s.DepartureDraughtM != "" {
		t.draughts[outward], mistakes[1] = rules.Setting[shipEnv, float64]("departure_draught_m", s.DepartureDraughtM, sdk.Common(setup))
	}
	for i := range s.Tide {
		w := &s.Tide[i]
		if w.Period = cmp.Or(w.Period, lunarPeriod); w.Period < time.Hour {
			mistakes = append(mistakes, sdk.Mistake("tide."+strconv.Itoa(i)+".period", "must be at least 1h"))
		}
		t.lowest, t.highest = t.lowest-w.AmplitudeM, t.highest+w.AmplitudeM
	}
	if s.TideFile != "" {
		t.readings, mistakes[2] = series.Read(setup, dialect, "tide_file", s.TideFile, "level_m")
		t.describeReadings()
	}
	return t, errors.Join(mistakes...)
}

func (t *tide) describeReadings() {
	t.lowest, t.highest, t.extremes = math.Inf(1), math.Inf(-1), true
	for i, r := range t.readings {
		t.lowest, t.highest = min(t.lowest, r.Value), max(t.highest, r.Value)
		if i >= 2 && (r.Value-t.readings[i-1].Value)*(t.readings[i-1].Value-t.readings[i-2].Value) >= 0 {
			t.extremes = false
		}
	}
}

// covers reports whether the level is known at a time.
func (t *tide) covers(at core.Time) bool {
	return t.readings == nil || (t.readings[0].At <= at && at <= t.readings[len(t.readings)-1].At)
}

// level is +Inf where it is not known, so that no closure is foretold then.
func (t *tide) level(at core.Time) float64 {
	if !t.covers(at) {
		return math.Inf(1)
	}
	if t.readings == nil {
		level := t.MeanLevelM
		for _, w := range t.Tide {
			level += float64(w.AmplitudeM * math.Cos(2*math.Pi*float64(at.Sub(core.At(w.HighWater))%w.Period)/float64(w.Period)))
		}
		return level
	}
	i := max(1, sort.Search(len(t.readings), func(i int) bool { return t.readings[i].At >= at }))
	before, after := t.readings[i-1], t.readings[i]
	share := float64(at-before.At) / float64(after.At-before.At)
	if t.extremes { // between high and low water the tide follows half a cosine
		share = (1 - math.Cos(math.Pi*share)) / 2
	}
	return before.Value + float64(share*(after.Value-before.Value))
}

// keyOf is that of the setting which gives the draught in a direction.
func (t *tide) keyOf(way direction) string {
	if way == outward && t.DepartureDraughtM != "" {
		return "departure_draught_m"
	}
	return "draught_m"
}

// needs gives the water level that a ship needs in a direction.
func (t *tide) needs(call *pb.Call, env *shipEnv, way direction) (level float64, err error) {
	key := t.keyOf(way)
	draught, err := t.draughts[way].Run(env)
	switch level = draught + t.ClearanceM - t.DepthM; {
	case err != nil:
		return 0, sdk.Mistake(key, "fails for %s: %v", quay.Label(call), err)
	case level >= t.highest && level > t.lowest:
		return 0, sdk.Mistake(key, "is %.4g m for %s, which with its clearance never passes: the channel has at most %.4g m",
			draught, quay.Label(call), t.DepthM+t.highest)
	}
	return level, nil
}

// below gives the times, to the second, at which the water is under a level.
func (t *tide) below(level float64, from, until core.Time) (periods calendar.Periods) {
	if level <= t.lowest {
		return nil
	}
	wasLow, second := false, core.Time(time.Second)
	for at := from - from%core.Time(searchStep); at < until; at = at.Add(searchStep) {
		isLow := t.level(at) < level
		if isLow == wasLow {
			continue
		}
		last := at.Add(-searchStep)
		seconds := sort.Search(int(searchStep/time.Second), func(s int) bool { return (t.level(last+core.Time(s)*second) < level) == isLow })
		if crossing := int64(last + core.Time(seconds)*second); isLow {
			periods = append(periods, &pb.Period{Start: crossing, End: int64(until)})
		} else {
			periods[len(periods)-1].End = crossing
		}
		wasLow = isLow
	}
	return periods
}
