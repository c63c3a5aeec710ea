package live

import (
	"maps"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/app/live/store"
)

// A Score says how good one kind of forecast has been. An error is the forecast minus the truth.
type Score struct {
	// Of is berthing or departure. Made is announcement, arrival or berthing for the first forecast
	// after that, and any for all that were kept.
	Of   string `json:"of"`
	Made string `json:"made"`
	N    int64  `json:"n"`

	MAEH   float64 `json:"mae_h"`
	BiasH  float64 `json:"bias_h"`
	InBand float64 `json:"in_band"`
	BandH  float64 `json:"band_h"`

	// AgainstPlan is zero where the terminal had no plan beside any of these forecasts.
	AgainstPlan PlanScore `json:"against_plan,omitzero"`
}

// scored lists the kinds of forecast, in the order in which they are shown.
var scored = []Score{
	{Of: "departure", Made: "berthing"}, {Of: "departure", Made: "arrival"}, {Of: "departure", Made: "announcement"}, {Of: "departure", Made: "any"},
	{Of: "berthing", Made: "arrival"}, {Of: "berthing", Made: "announcement"}, {Of: "berthing", Made: "any"},
}

var madeIn = map[field.State]string{field.Expected: "announcement", field.Waiting: "arrival", field.Alongside: "berthing"}

// A tally adds up in whole seconds, so that a corrected call can be taken out again exactly.
type tally struct {
	N int64 `json:"n"`
	// Before and After count the truths on either side of their bands.
	Before   int64 `json:"before"`
	After    int64 `json:"after"`
	Absolute int64 `json:"absolute_s"`
	Signed   int64 `json:"signed_s"`
	Width    int64 `json:"width_s"`
	// Closer is for the sides of a PlanScore.
	Closer int64 `json:"closer,omitempty"`
}

// tallies are by Of and Made, with a space between.
type tallies map[string]tally

func (t tallies) add(key string, other tally, times int64) {
	sum := t[key]
	t[key] = tally{
		sum.N + times*other.N, sum.Before + times*other.Before, sum.After + times*other.After,
		sum.Absolute + times*other.Absolute, sum.Signed + times*other.Signed, sum.Width + times*other.Width, sum.Closer + times*other.Closer,
	}
}

func tallyOf(band forecast.Band, truth time.Time) tally {
	off := int64(band.Expected.Sub(truth).Seconds())
	t := tally{N: 1, Absolute: max(off, -off), Signed: off, Width: int64(band.P90.Sub(band.P10).Seconds())}
	switch {
	case band.Holds(truth):
	case truth.Before(band.P10):
		t.Before = 1
	default:
		t.After = 1
	}
	return t
}

func (t tally) inBand() int64 { return t.N - t.Before - t.After }

// talliesOf scores a call's forecasts against the recorded times that are known so far. It leaves out
// a forecast made after the time that it predicts, as happens when an event comes late.
func talliesOf(ship field.Ship, kept []forecast.Ship) tallies {
	own, seen := tallies{}, map[field.State]bool{}
	for _, f := range kept {
		count := func(of string, band forecast.Band, planned, truth time.Time) {
			if truth.IsZero() || f.Made.After(truth) {
				return
			}
			own.add(of+" any", tallyOf(band, truth), 1)
			own.addPair(of+" any", band.Expected, planned, truth)
			if !seen[f.State] {
				own.add(of+" "+madeIn[f.State], tallyOf(band, truth), 1)
				own.addPair(of+" "+madeIn[f.State], band.Expected, planned, truth)
			}
		}
		count("departure", f.Departure, f.Plan.Departure, ship.Departed)
		if f.State != field.Alongside {
			count("berthing", f.Berthing, f.Plan.Berthing, ship.Berthed)
		}
		seen[f.State] = true
	}
	return own
}

// scoreAll scores the calls that have changed.
func (s *Shadow) scoreAll(tx store.Tx) error {
	for _, id := range slices.Sorted(maps.Keys(s.calls)) {
		if err := s.score(tx, s.calls[id]); err != nil {
			return err
		}
	}
	return nil
}

// score puts a call's score in the place of the one that it had in the totals.
func (s *Shadow) score(tx store.Tx, c *call) error {
	if c.scored {
		return nil
	}
	c.scored = true
	before := tallies{}
	if err := tx.Score(c.ID, &before); err != nil {
		return err
	}
	kept, err := forecastsOf(tx, c.Ship)
	after := talliesOf(c.Ship, kept)
	if err != nil || maps.Equal(before, after) {
		return err
	}
	totals := tallies{} // a copy, since the store may yet refuse the change
	maps.Copy(totals, s.notes.Totals)
	for key, value := range before {
		totals.add(key, value, -1)
	}
	for key, value := range after {
		totals.add(key, value, +1)
	}
	s.notes.Totals = totals
	if c.last != nil {
		s.points.score(c.Ship, c.last.Made, after)
	}
	return tx.SetScore(c.ID, after)
}

func (t tallies) scores() []Score {
	scores := []Score{}
	for _, score := range scored {
		if sum := t[score.Of+" "+score.Made]; sum.N > 0 {
			n := float64(sum.N)
			hours := func(seconds int64) float64 { return float64(seconds) / 3600 / n }
			score.N, score.InBand = sum.N, float64(sum.inBand())/n
			score.MAEH, score.BiasH, score.BandH = hours(sum.Absolute), hours(sum.Signed), hours(sum.Width)
			score.AgainstPlan = t.planScore(score.Of + " " + score.Made)
			scores = append(scores, score)
		}
	}
	return scores
}
