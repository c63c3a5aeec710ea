package live

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/app/live/store"
	"github.com/quaytwin/quaytwin/internal/input/times"
)

const (
	// missShare is how often the truth should fall beyond each end of a band.
	missShare = 0.1
	// stepShare is how far a miss moves that end, as a share of the mean absolute error. A larger
	// step learns sooner, and leaves the bands more restless.
	stepShare = 0.25
)

// adapt widens or narrows a forecast's bands according to how the earlier ones did, since no model
// has every cause of delay. If more than missShare of the real times fell beyond an end, that end
// moves out a step for each extra miss; if fewer did, it moves in. This is quantile tracking by
// gradient descent, which brings the share of misses to missShare.
func (t tallies) adapt(made *forecast.Forecast) {
	for i := range made.Ships {
		f := &made.Ships[i]
		toGo := 1.0
		if f.State == field.Alongside { // the record is of whole stays, and only part of this one is left
			toGo = f.Departure.Expected.Sub(f.Made).Hours() / max(f.Departure.Expected.Sub(f.Berthing.Expected), time.Second).Hours()
		} else {
			f.Berthing = t["berthing "+madeIn[f.State]].adapted(f.Berthing, f.Made, 1)
		}
		f.Departure = t["departure "+madeIn[f.State]].adapted(f.Departure, f.Made, toGo)
	}
}

func (t tally) adapted(band forecast.Band, now time.Time, scale float64) forecast.Band {
	if t.N == 0 {
		return band
	}
	n := float64(t.N)
	outwards := func(misses int64) time.Duration {
		return time.Duration(scale*stepShare*float64(t.Absolute)/n*(float64(misses)-missShare*n)) * time.Second
	}
	low := times.Latest(band.P10.Add(-outwards(t.Before)), now)
	band.P10 = times.Earliest(low, band.Expected)
	band.P90 = times.Latest(band.P90.Add(outwards(t.After)), band.Expected)
	return band
}

// seeing adds what has been seen to an experience, unless the scenario turns learning off.
func (s *Shadow) seeing(experience forecast.Experience, seen field.Observed) forecast.Experience {
	if !s.Scenario.Live.Adapt {
		return nil
	}
	return experience.Seeing(seen)
}

func (s *Shadow) remember(tx store.Tx, experience forecast.Experience) error {
	if slices.Equal(experience, s.experience) {
		return nil
	}
	s.experience = experience
	return tx.SetNote(experienceName, experience)
}
