package results

import (
	"slices"
	"strconv"
)

// A Band is a forecast in hours, with the range that should hold the truth four times in five.
type Band struct{ P10, Expected, P90 Number }

// Holds allows for the ends being whole seconds.
func (b Band) Holds(hours Number) bool {
	const second = 1.0 / 3600
	return hours > b.P10-second && hours < b.P90+second
}

// A CallForecast has a call's wait and turnaround as forecast at its arrival, and its stay as forecast at its berthing.
type CallForecast struct{ Wait, Turnaround, Stay Band }

// ForecastScores say that a validation is of forecasts, and what the shadow had learnt by its end.
type ForecastScores struct {
	// Pace is how many times as long as in the scenario stays took, and DelayH how much longer than in the twin ships waited.
	Pace   Number `json:"pace"`
	DelayH Number `json:"delay_h"`
}

// forecastHeader is a column that only a validation of forecasts has.
const forecastHeader = "twin_wait_p10_h"

// cells are the columns that forecasts add to pairs.csv.
func (f *CallForecast) cells() []Cell {
	if f == nil {
		none := Band{Unknown(), Unknown(), Unknown()}
		f = &CallForecast{none, none, none}
	}
	return []Cell{
		{forecastHeader, f.Wait.P10}, {"twin_wait_p90_h", f.Wait.P90}, {"twin_stay_p10_h", f.Stay.P10}, {"twin_stay_p90_h", f.Stay.P90},
		{"twin_turnaround_p10_h", f.Turnaround.P10}, {"twin_turnaround_p90_h", f.Turnaround.P90},
	}
}

// readForecast reads back the stay, which the times of a pair do not give.
func readForecast(header, record []string) (f *CallForecast, err error) {
	f = &CallForecast{Stay: Band{Expected: Unknown()}}
	if column := slices.Index(header, "twin_stay_h"); column >= 0 && record[column] != "" {
		var hours float64
		hours, err = strconv.ParseFloat(record[column], 64)
		f.Stay.Expected = Number(hours)
	}
	return f, err
}
