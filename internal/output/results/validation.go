package results

import (
	"encoding/json"
	"math"
	"time"
)

// The files that a validation adds to a run folder.
const (
	ValidationFile = "validation.json"
	PairsFile      = "pairs.csv"
)

// Validation is validation.json: how far a run is from what the field recorded. Every error is
// twin minus field.
type Validation struct {
	Format   int    `json:"format"`
	Run      string `json:"run"`
	Scenario string `json:"scenario"`
	// Replay says that the recorded berths and berthing times were imposed.
	Replay bool `json:"replay"`
	// Forecast is nil unless the scores are those of a live shadow's forecasts.
	Forecast *ForecastScores `json:"forecast,omitempty"`
	// From and Until chose the calls by arrival. Calls counts them, of CallsInLog that were simulated.
	From       time.Time `json:"from,omitzero"`
	Until      time.Time `json:"until,omitzero"`
	Calls      int       `json:"calls"`
	CallsInLog int       `json:"calls_in_log"`
	// Start and End bound the period over which trajectories are scored.
	Start time.Time `json:"start"`
	End   time.Time `json:"end"`

	Verdict    Verdict     `json:"verdict"`
	Tolerances []Tolerance `json:"tolerances,omitempty"`
	// KPIs are those of the whole run, as in its summary.
	KPIs map[string]float64 `json:"kpis,omitempty"`
	Legend

	Stay      Quantity `json:"stay_h"`
	Wait      Quantity `json:"wait_h"`
	Departure Quantity `json:"departure_h"`
	// Position is in metres, and nil unless both sides have positions.
	Position *Errors `json:"position_m,omitempty"`
	// Occupancy compares the ships alongside, and Queue the ships waiting.
	Occupancy Trajectory            `json:"occupancy"`
	Queue     Trajectory            `json:"queue"`
	Series    map[string]Trajectory `json:"series,omitempty"`
	// Moves is nil unless the scenario has recorded moves.
	Moves *MoveScores `json:"moves,omitempty"`
	YardScores

	ByBerth   []Group `json:"by_berth"`
	ByService []Group `json:"by_service"`
	ByMonth   []Group `json:"by_month"`
	Worst     []Miss  `json:"worst"`

	// Incomplete lists the calls in the window that lack a recorded time.
	Incomplete     []Finding `json:"incomplete"`
	Contradictions []Finding `json:"contradictions"`

	// Pairs are the scored calls in order of arrival. They are written to pairs.csv.
	Pairs []Pair `json:"-"`
}

// A Verdict sums up a scenario's tolerances.
type Verdict string

// The verdicts.
const (
	Pass         Verdict = "pass"
	Fail         Verdict = "fail"
	NoTolerances Verdict = "none"
)

// A Tolerance is one of the scenario's conditions, judged.
type Tolerance struct {
	Name       string `json:"name"`
	Expression string `json:"expression"`
	Met        bool   `json:"met"`
	// Values are the figures that the expression names.
	Values map[string]Number `json:"values,omitempty"`
}

// A Number is a figure that is NaN, and null in JSON, where there was nothing to work it out from.
type Number float64

// Unknown gives the Number that stands for no figure.
func Unknown() Number { return Number(math.NaN()) }

// Known reports whether there is a figure.
func (n Number) Known() bool { return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0) }

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.Known() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(data []byte) error {
	*n = Unknown()
	return json.Unmarshal(data, (*float64)(n)) // which null leaves alone
}

// Errors sums up the errors of N calls, in hours. The percentiles are of the absolute error.
type Errors struct {
	N    int    `json:"n"`
	MAE  Number `json:"mae"`
	RMSE Number `json:"rmse"`
	Bias Number `json:"bias"`
	P50  Number `json:"p50"`
	P90  Number `json:"p90"`
	P95  Number `json:"p95"`
	Max  Number `json:"max"`
}

// A Quantity is the twin's score on one of a call's times.
type Quantity struct {
	Errors
	// Distribution is nil for the departure, which is an instant and has none.
	Distribution *Distribution `json:"distribution,omitempty"`
	// InBand is the share of the real times that the forecasts' bands held, and BandH their mean width. Both are nil without forecasts.
	InBand *Number `json:"in_band,omitempty"`
	BandH  *Number `json:"band_h,omitempty"`
	// Naive is empty where a replay leaves nothing to predict.
	Naive []Naive `json:"naive,omitempty"`
	// Plan is nil unless the log has the terminal's own planned times.
	Plan *PlanScore `json:"plan,omitempty"`
}

// A PlanScore is the score of the terminal's own plan, on the calls that it has times for.
type PlanScore struct {
	Errors
	// Twin is the twin's score on those same calls.
	Twin Errors `json:"twin"`
}

// BestNaive gives the naive predictor with the least mean absolute error, if there is one.
func (q Quantity) BestNaive() (best Naive, found bool) {
	for _, naive := range q.Naive {
		if !found || naive.MAE < best.MAE {
			best, found = naive, true
		}
	}
	return best, found
}

// A Distribution compares the twin's values with the field's, whichever call each belongs to.
type Distribution struct {
	TwinMean  Number `json:"twin_mean"`
	FieldMean Number `json:"field_mean"`
	// KS is the two-sample Kolmogorov–Smirnov statistic.
	KS     Number `json:"ks"`
	PValue Number `json:"p_value"`
}

// Naive is the score of a predictor that needs no twin.
type Naive struct {
	Name string `json:"name"`
	// FittedOn counts the calls that it learnt from. InSample says that these were the scored ones,
	// which flatters it.
	FittedOn int  `json:"fitted_on"`
	InSample bool `json:"in_sample"`
	Errors
}

// A Trajectory is the score of a state over time. Its errors are weighted by time.
type Trajectory struct {
	// Hours is the length of time that was scored.
	Hours     float64 `json:"hours"`
	MAE       Number  `json:"mae"`
	RMSE      Number  `json:"rmse"`
	Bias      Number  `json:"bias"`
	Max       Number  `json:"max"`
	TwinMean  Number  `json:"twin_mean"`
	FieldMean Number  `json:"field_mean"`

	// Twin and Field are what was compared, from the start of that time to its end.
	Twin  []Step `json:"-"`
	Field []Step `json:"-"`
}

// A Step is a value that holds from a time until the next step.
type Step struct {
	At    time.Time
	Value float64
}

// A Group is the score of the calls that share a recorded berth, a service or a month of arrival.
type Group struct {
	Name      string `json:"name"`
	Calls     int    `json:"calls"`
	Stay      Errors `json:"stay_h"`
	Wait      Errors `json:"wait_h"`
	Departure Errors `json:"departure_h"`
}

// A Miss is a call on which the twin is far off.
type Miss struct {
	ID             string    `json:"id"`
	Name           string    `json:"name,omitempty"`
	Service        string    `json:"service,omitempty"`
	Line           int       `json:"line"`
	Arrival        time.Time `json:"arrival"`
	Load           float64   `json:"load"`
	TwinStay       Number    `json:"twin_stay_h"`
	FieldStay      Number    `json:"field_stay_h"`
	WaitError      Number    `json:"wait_error_h"`
	DepartureError Number    `json:"departure_error_h"`
}

// A Finding is something amiss in the call log, at the line of one call.
type Finding struct {
	// Kind is "missing_time", "overlap", "unknown_berth", "off_quay" or "moved", or "unmatched" for a recorded move.
	Kind string `json:"kind"`
	ID   string `json:"id"`
	Line int    `json:"line"`
	Text string `json:"text"`
}
