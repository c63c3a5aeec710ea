package forecast

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/stats"
	"github.com/quaytwin/quaytwin/internal/input/times"
)

const (
	// fewestWaits is how many waits are needed before delays are fitted, and again before they are used.
	fewestWaits = 8
	// recentWaits is how many of the last ships to berth give the recent wait.
	recentWaits = 7
	// halfLife is the number of later berthings after which a wait counts half as much.
	halfLife = 100
)

// clues are what is known of a ship's wait at its arrival.
type clues struct {
	// TwinH is its wait in the twin, and RecentH the median of the last few real ones.
	TwinH   float64 `json:"twin_h"`
	RecentH float64 `json:"recent_h"`
	// Ahead counts the other ships at anchor.
	Ahead float64 `json:"ahead"`
}

func (c clues) row() []float64 { return []float64{1, c.TwinH, c.RecentH, c.Ahead} }

// Delays are the waiting that the twin's models do not explain.
type Delays struct {
	// Calls counts the waits that they are learnt from.
	Calls int `json:"calls"`
	// Used says that they have lately made the forecasts better, and so are added to them.
	Used bool `json:"used"`
	// TwinErrorH and CorrectedErrorH are the recent mean errors of waits, without and with them.
	TwinErrorH      float64 `json:"twin_error_h"`
	CorrectedErrorH float64 `json:"corrected_error_h"`
	// MedianH is how much longer than in the twin ships have lately waited.
	MedianH float64 `json:"median_h"`

	recentH float64
	weights []float64 // of clues.row; nil where there are too few waits
}

// correctedH is the twin's wait with the delay that such clues have gone with.
func (d Delays) correctedH(c clues) float64 {
	if d.weights == nil {
		return c.TwinH
	}
	return max(0, c.TwinH+floats.Dot(d.weights, c.row()))
}

// learnDelays fits the twin's errors to the clues. The fit is judged by the forecasts that its
// forerunners made, which could not know the answers.
func learnDelays(e Experience) (d Delays) {
	berthed := e.finished(func(l lesson) time.Time { return l.Berthed })
	var recent []float64
	for _, l := range berthed[max(0, len(berthed)-recentWaits):] {
		recent = append(recent, l.waitH())
	}
	if len(recent) > 0 {
		d.recentH = stats.Median(recent)
	}
	waits := slices.DeleteFunc(berthed, func(l lesson) bool { return l.Wait.Made.IsZero() })
	if d.Calls = len(waits); d.Calls == 0 {
		return d
	}
	rows, delays, weights := make([][]float64, d.Calls), make([]float64, d.Calls), make([]float64, d.Calls)
	for i, l := range waits {
		rows[i], delays[i], weights[i] = l.Wait.row(), l.waitH()-l.Wait.TwinH, math.Exp2(-float64(d.Calls-1-i)/halfLife)
		d.TwinErrorH += weights[i] * math.Abs(delays[i])
		d.CorrectedErrorH += weights[i] * math.Abs(l.waitH()-l.Wait.CorrectedH)
	}
	d.TwinErrorH, d.CorrectedErrorH = d.TwinErrorH/floats.Sum(weights), d.CorrectedErrorH/floats.Sum(weights)
	d.MedianH = stats.Median(delays[max(0, d.Calls-halfLife/2):])
	if d.Calls >= fewestWaits {
		d.weights = stats.LeastDeviation(rows, delays, weights)
	}
	d.Used = d.Calls >= 2*fewestWaits && d.CorrectedErrorH < d.TwinErrorH
	return d
}

// applyExperience notes in a forecast what it can later be learnt from, and adds the learnt delays.
func (s *starts) applyExperience(made *Forecast) {
	made.waits, made.staysH = map[string]waitForecast{}, map[string]float64{}
	delays := make([]time.Duration, len(made.Ships))
	for i, f := range made.Ships {
		if f.State == field.Alongside {
			made.staysH[f.ID] = f.Departure.Expected.Sub(f.Berthing.Expected).Hours() / s.learnt.Pace.of(s.ships[i].Service)
			continue
		}
		c := clues{TwinH: f.Berthing.Expected.Sub(f.Arrival).Hours(), RecentH: s.learnt.Delays.recentH, Ahead: ahead(made.Ships, i)}
		wait := waitForecast{clues: c, CorrectedH: s.learnt.Delays.correctedH(c)}
		if f.State == field.Waiting {
			made.waits[f.ID] = wait
		}
		if s.learnt.Delays.Used {
			delays[i] = s.delayLeft(f, wait)
		}
	}
	for i, delay := range delays {
		f := &made.Ships[i]
		delay = max(delay, times.Latest(f.Arrival, f.Made).Sub(f.Berthing.Expected)).Round(time.Second)
		// A pinned time is taken at its word.
		if f.State != field.Alongside && s.learnt.Delays.Used && !s.calls[i].Plan.TimePinned {
			f.Berthing, f.Departure = f.Berthing.later(delay), f.Departure.later(delay)
			f.Berthing.P10 = times.Earliest(times.Latest(f.Berthing.P10, f.Made), f.Berthing.Expected)
		}
	}
}

// ahead counts the ships that are at anchor when ship i arrives, or now if it has.
func ahead(ships []Ship, i int) (count float64) {
	at := times.Latest(ships[i].Arrival, ships[i].Made)
	for k, other := range ships {
		if k != i && other.State != field.Alongside && !other.Arrival.After(ships[i].Arrival) && !other.Berthing.Expected.Before(at) {
			count++
		}
	}
	return count
}

// delayLeft is how much of the delay that was expected at a ship's arrival is still to come. What the
// twin's own forecast has slipped since then is taken to be a part of it.
func (s *starts) delayLeft(f Ship, now waitForecast) time.Duration {
	first := now
	if i := slices.IndexFunc(s.experience, func(l lesson) bool { return l.ID == f.ID && !l.Wait.Made.IsZero() }); i >= 0 {
		first = s.experience[i].Wait
	}
	delayH := first.CorrectedH - first.TwinH
	if delayH < 0 { // the twin is too gloomy, by a share of the wait
		return core.Hours(delayH * min(1, f.Berthing.Expected.Sub(times.Latest(f.Arrival, f.Made)).Hours()/first.TwinH))
	}
	return core.Hours(max(0, min(delayH, first.CorrectedH-now.TwinH)))
}
