package results

import (
	"path/filepath"
	"time"
)

// The files of a study's folder, beside its report and inputs.
const (
	ComparisonFile = "comparison.json"
	RowsFile       = "results.csv"
	PointsFile     = "results.lp"
)

// Comparison is comparison.json: policies side by side.
type Comparison struct {
	Format int    `json:"format"`
	Run    string `json:"run"`
	// Status is Failed where any replication failed.
	Status  Status    `json:"status"`
	Version string    `json:"version"`
	Started time.Time `json:"started"`
	// Study is a hash of all that decides the results. It is equal for equal studies.
	Study        string `json:"study"`
	Scenario     string `json:"scenario"`
	Note         string `json:"note,omitempty"`
	Seed         int64  `json:"seed"`
	Replications int    `json:"replications"`
	// KPI is the one that tables and charts lead with.
	KPI string `json:"kpi"`
	Legend
	Policies []string `json:"policies"`
	// Varied has the keys of each dimension of the grid. Those of one dimension move together.
	Varied   [][]string `json:"varied"`
	Settings []Setting  `json:"settings"`
	// Results has an entry for each setting and policy, in that order.
	Results  []Result `json:"results"`
	Failures []Row    `json:"failures,omitempty"`
	// Warnings say why the results may mislead.
	Warnings []string `json:"warnings,omitempty"`
}

// A Setting is one point of a study's grid.
type Setting struct {
	Name string `json:"name"`
	// Values has the value of each varied key, as it was written.
	Values map[string]string `json:"values"`
}

// A Variant is one policy in one setting.
type Variant struct {
	Policy  string `json:"policy"`
	Setting string `json:"setting"`
}

// A Result sums up the replications of a variant. It has no figures if any of them failed.
type Result struct {
	Variant
	Failed int `json:"failed"`
	// Rank is its place by the mean of the leading KPI, among the policies of its setting or the settings
	// of a lone policy. The best is 1, equal means share a place, and a result without that KPI has none.
	Rank int `json:"rank,omitempty"`
	// Identical says that there were several replications, and that all gave the same KPIs.
	Identical bool                `json:"identical"`
	KPIs      map[string]Estimate `json:"kpis,omitempty"`
	// Against is the variant that Differences are from. The one that others are set against has none.
	Against     *Variant              `json:"against,omitempty"`
	Differences map[string]Difference `json:"differences,omitempty"`
	// AboveBound is how far cost_total is above cost_bound, in percent of the bound.
	AboveBound *Estimate `json:"above_bound_percent,omitempty"`
	// WorstWait is the longest that any ship waited, in any replication.
	WorstWait *Number `json:"worst_wait_h,omitempty"`
	// Punctuality is nil unless the calls have planned times.
	Punctuality *Punctuality `json:"punctuality,omitempty"`
	// DecisionMS is wall time, and so the one figure that differs from run to run.
	DecisionMS *Estimate `json:"decision_ms,omitempty"`
}

// An Estimate is a mean with its 95% interval. One replication gives no interval.
type Estimate struct {
	Mean Number `json:"mean"`
	Low  Number `json:"low"`
	High Number `json:"high"`
}

// A Difference is a variant's KPI minus another's, paired by replication.
type Difference struct {
	Estimate
	// Percent is the same in percent of the other's mean. It is unknown where that is zero.
	Percent Estimate `json:"percent"`
}

// A Row is one replication of a variant: a row of results.csv.
type Row struct {
	Variant
	// Replication counts from 1.
	Replication int                `json:"replication"`
	Seed        int64              `json:"seed"`
	Status      Status             `json:"status"`
	Error       string             `json:"error,omitempty"`
	KPIs        map[string]float64 `json:"kpis,omitempty"`
	DecisionMS  float64            `json:"decision_ms,omitempty"`
	// Lateness has an entry for each call with a planned time.
	Lateness []Lateness `json:"lateness,omitempty"`
	// Warnings are those of the run itself. The comparison sums them up for each policy.
	Warnings []string `json:"warnings,omitempty"`
}

// ReadComparison reads the comparison.json of a study's folder.
func ReadComparison(dir string) (*Comparison, error) {
	var c Comparison
	return &c, ReadJSON(filepath.Join(dir, ComparisonFile), &c)
}
