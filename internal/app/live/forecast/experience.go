package forecast

import (
	"cmp"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
)

const (
	// mostLessons is how many of the latest calls an Experience keeps.
	mostLessons = 300
	// prompt is how soon after an arrival or a berthing a forecast must be made to count as made then.
	prompt = time.Hour
)

// An Experience is what was forecast of the latest calls beside what then happened, in order of
// arrival. Its methods give a changed copy, so goroutines may share it.
type Experience []lesson

type lesson struct {
	ID       string    `json:"id"`
	Service  string    `json:"service,omitempty"`
	Arrived  time.Time `json:"arrived"`
	Berthed  time.Time `json:"berthed,omitzero"`
	Departed time.Time `json:"departed,omitzero"`

	Wait waitForecast `json:"wait,omitzero"`
	Stay stayForecast `json:"stay,omitzero"`
}

// madeIn says when a forecast was made. It is zero where none was.
type madeIn struct {
	Round uint64    `json:"round"`
	Made  time.Time `json:"made"`
}

// isAt reports whether the forecast was made when something happened. A correction can undo that.
func (m madeIn) isAt(happened time.Time) bool {
	return !m.Made.IsZero() && !happened.IsZero() && m.Made.Sub(happened).Abs() <= prompt
}

// A waitForecast is made at a ship's arrival.
type waitForecast struct {
	madeIn
	clues
	// CorrectedH is the wait that the learnt delays gave, whether they were used or not.
	CorrectedH float64 `json:"corrected_h"`
}

// A stayForecast is made at a ship's berthing.
type stayForecast struct {
	madeIn
	// CalibratedH is the stay that was expected at the scenario's own pace.
	CalibratedH float64 `json:"calibrated_h"`
}

func (l lesson) waitH() float64 { return l.Berthed.Sub(l.Arrived).Hours() }
func (l lesson) stayH() float64 { return l.Departed.Sub(l.Berthed).Hours() }

// Seeing takes in the times of the ships that have arrived.
func (e Experience) Seeing(seen field.Observed) Experience {
	lessons := make(map[string]lesson, len(e))
	for _, l := range e {
		lessons[l.ID] = l
	}
	for _, ship := range seen.Ships {
		l := lessons[ship.ID]
		l.ID, l.Service, l.Arrived, l.Berthed, l.Departed = ship.ID, ship.Service, ship.Arrived, ship.Berthed, ship.Departed
		if !l.Wait.isAt(l.Arrived) {
			l.Wait = waitForecast{}
		}
		if !l.Stay.isAt(l.Berthed) {
			l.Stay = stayForecast{}
		}
		lessons[ship.ID] = l
	}
	var next Experience
	for _, l := range lessons {
		if !l.Arrived.IsZero() {
			next = append(next, l)
		}
	}
	slices.SortFunc(next, func(a, b lesson) int { return cmp.Or(a.Arrived.Compare(b.Arrived), cmp.Compare(a.ID, b.ID)) })
	return next[max(0, len(next)-mostLessons):]
}

// After notes what a round has forecast of the ships that have just arrived or berthed. made may be nil.
func (e Experience) After(made *Forecast, round uint64) Experience {
	if made == nil {
		return e
	}
	next, now := slices.Clone(e), madeIn{round, made.Made}
	for i := range next {
		l := &next[i]
		if wait, has := made.waits[l.ID]; has && l.Wait.Made.IsZero() && now.isAt(l.Arrived) {
			l.Wait, l.Wait.madeIn = wait, now
		}
		if hours, has := made.staysH[l.ID]; has && l.Stay.Made.IsZero() && now.isAt(l.Berthed) {
			l.Stay = stayForecast{now, hours}
		}
	}
	return next
}

// Before forgets what was forecast from a round on, and what was seen of the calls that were open then.
func (e Experience) Before(round uint64, open []string) Experience {
	next := slices.Clone(e)
	for i := range next {
		l := &next[i]
		if l.Wait.Round >= round {
			l.Wait = waitForecast{}
		}
		if l.Stay.Round >= round {
			l.Stay = stayForecast{}
		}
	}
	return slices.DeleteFunc(next, func(l lesson) bool {
		return l.Wait.Made.IsZero() && l.Stay.Made.IsZero() && slices.Contains(open, l.ID)
	})
}

// finished gives the lessons that have a time, in the order of that time.
func (e Experience) finished(at func(lesson) time.Time) Experience {
	done := slices.DeleteFunc(slices.Clone(e), func(l lesson) bool { return at(l).IsZero() })
	slices.SortStableFunc(done, func(a, b lesson) int { return at(a).Compare(at(b)) })
	return done
}

// Learnt is how the terminal now differs from its scenario.
type Learnt struct {
	Pace   Pace   `json:"pace"`
	Delays Delays `json:"delays"`
}

func (e Experience) learn() Learnt { return Learnt{learnPace(e), learnDelays(e)} }
