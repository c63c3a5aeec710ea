package results

import "time"

// YardScores are those of the records from the yard and the gate. Each is nil without its table.
type YardScores struct {
	Fill  *FillScores `json:"yard,omitempty"`
	Dwell *StayScores `json:"dwell_days,omitempty"`
	Turn  *StayScores `json:"turn_min,omitempty"`
}

// FillScores compare how full the yard was, at the times of the records.
type FillScores struct {
	// Measure is "occupancy", "teu" or "containers".
	Measure string `json:"measure"`
	Trajectory
	Naive    Constant `json:"naive"`
	NaiveMAE Number   `json:"naive_mae"`
}

// A Constant is the naive predictor that gives one value for all. InSample says that it is from the
// scored records, which flatters it.
type Constant struct {
	Value    Number `json:"value"`
	InSample bool   `json:"in_sample"`
}

// StayScores compare how long containers or trucks stayed, whichever of them each stay belongs to.
type StayScores struct {
	// Start and End bound the scored period. Recorded counts the table's stays, in it or not.
	Start    time.Time `json:"start"`
	End      time.Time `json:"end"`
	Recorded int       `json:"recorded"`
	Samples
	// Naive is the records' median, and NaiveDistance their mean distance from it.
	Naive         Constant `json:"naive"`
	NaiveDistance Number   `json:"naive_distance"`
	// ByFlow is for containers whose table has their flow, and ByHour for trucks.
	ByFlow map[string]Samples `json:"by_flow,omitempty"`
	ByHour *WeekScores        `json:"by_hour,omitempty"`
}

// Samples compare two sets of durations.
type Samples struct {
	Twin  Durations `json:"twin"`
	Field Durations `json:"field"`
	// Bias is that of the mean. Distance is the mean gap between equal percentiles, which is the
	// Wasserstein distance, and KS the Kolmogorov–Smirnov statistic.
	Bias     Number `json:"bias"`
	Distance Number `json:"distance"`
	KS       Number `json:"ks"`
}

// Durations sum up one side's.
type Durations struct {
	N    int    `json:"n"`
	Mean Number `json:"mean"`
	P10  Number `json:"p10"`
	P50  Number `json:"p50"`
	P90  Number `json:"p90"`
	P95  Number `json:"p95"`
	// Percentiles has the 0th to the 99th, for a chart.
	Percentiles []float64 `json:"percentiles,omitempty"`
}

// WeekScores compare the mean turn time of each hour of the week in which both sides have trucks.
// The errors are weighted by the recorded trucks.
type WeekScores struct {
	MAE      Number `json:"mae"`
	NaiveMAE Number `json:"naive_mae"`
	// Hours leaves out those without a truck on either side.
	Hours []HourScore `json:"hours"`
}

// An HourScore is of the trucks that arrived in one hour of the week, from 0 for Monday's first.
type HourScore struct {
	Hour      int    `json:"hour"`
	TwinN     int    `json:"twin_n"`
	FieldN    int    `json:"field_n"`
	TwinMean  Number `json:"twin_mean"`
	FieldMean Number `json:"field_mean"`
}
