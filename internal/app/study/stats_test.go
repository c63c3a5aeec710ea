package study

import (
	"math"
	"testing"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

func expectEstimate(t *testing.T, what string, got results.Estimate, mean, low, high float64) {
	t.Helper()
	for i, off := range []float64{float64(got.Mean) - mean, float64(got.Low) - low, float64(got.High) - high} {
		if !(math.Abs(off) < 1e-4) {
			t.Errorf("%s is %+v, want %v in [%v, %v] (figure %d is off)", what, got, mean, low, high, i)
		}
	}
}

// The hours of sleep gained on two drugs, from Student (1908). The intervals are those of R's t.test.
func TestIntervalsAreStudents(t *testing.T) {
	first := []float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0}
	second := []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4}
	expectEstimate(t, "the first mean", Estimate(first), 0.75, -0.5297804, 2.0297804)
	d := difference(second, first)
	expectEstimate(t, "the paired difference", d.Estimate, 1.58, 0.7001142, 2.4598858)
	expectEstimate(t, "its percentage", d.Percent, 158/0.75, 70.01142/0.75, 245.98858/0.75)
	// With one degree of freedom the quantile is tan(0.475π) = 12.7062.
	expectEstimate(t, "the mean of two", Estimate([]float64{1, 3}), 2, 2-12.7062, 2+12.7062)
}

func TestWhatCannotBeWorkedOutIsUnknown(t *testing.T) {
	if e := Estimate([]float64{5}); e.Mean != 5 || e.Low.Known() || e.High.Known() {
		t.Errorf("one replication gives %+v", e)
	}
	if d := difference([]float64{1, 2}, []float64{0, 0}); d.Mean != 1.5 || d.Percent.Mean.Known() {
		t.Errorf("against zero the difference is %+v", d)
	}
}

func TestAFailureLeavesNoMeanOverTheSurvivors(t *testing.T) {
	var rows []results.Row
	for _, policy := range []string{"a", "b", "c"} {
		for r := range 3 {
			rows = append(rows, results.Row{
				Variant: results.Variant{Policy: policy}, Status: results.Complete, KPIs: map[string]float64{"trucks": float64(r + len(rows))},
			})
		}
	}
	rows[4].Status, rows[4].KPIs = results.Failed, nil
	c := Merge(results.Comparison{Replications: 3, Policies: []string{"a", "b", "c"}}, rows)
	if b := c.Results[1]; c.Status != results.Failed || len(c.Failures) != 1 || b.Failed != 1 || len(b.KPIs)+len(b.Differences) > 0 {
		t.Errorf("the study is %s, and the policy that failed has %+v", c.Status, b)
	}
	expectEstimate(t, "c minus a", c.Results[2].Differences["trucks"].Estimate, 6, 6, 6)
}

func TestNearbySeedsShareNoReplications(t *testing.T) {
	seen := map[int64]bool{}
	for base := range int64(20) {
		for r := 1; r <= 200; r++ {
			seen[seedOf(base, r)] = true
		}
	}
	if len(seen) != 20*200 {
		t.Errorf("%d seeds differ, of 4000", len(seen))
	}
}
