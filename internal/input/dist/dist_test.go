package dist

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/quaytwin/quaytwin/core"
)

func parsed(t *testing.T, text string) Dist {
	t.Helper()
	d, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// known is what the textbook says of a distribution: two moments, and its quantile q at p.
type known struct{ mean, sd, p, q float64 }

func (want known) check(t *testing.T, d Dist) {
	t.Helper()
	near := func(what string, got, want, within float64) {
		if !(math.Abs(got-want) <= within+1e-6*math.Abs(want)) {
			t.Errorf("%s is %g, want %g", what, got, want)
		}
	}
	near("the mean", d.Mean(), want.mean, 1e-9)
	near("the quantile", d.Quantile(want.p), want.q, 1e-9)
	draws, random := make([]float64, 20_000), core.Stream(1, t.Name())
	for i := range draws {
		draws[i] = Draw(d, random)
	}
	mean, sd := stat.MeanStdDev(draws, nil)
	near("the mean of the draws", mean, want.mean, 4*want.sd/math.Sqrt(float64(len(draws))))
	near("the standard deviation of the draws", sd, want.sd, 0.05*want.sd)
}

func TestMomentsAndQuantiles(t *testing.T) {
	const z975 = 1.959964
	for text, want := range map[string]known{
		"-2.5":                 {-2.5, 0, 0.3, -2.5},
		"empirical([0, 1, 4])": {1.5, math.Sqrt(17.0 / 12), 0.75, 2.5},
		"normal(3, 0)":         {3, 0, 0.3, 3},
		"triangular(3, 3, 3)":  {3, 0, 0.3, 3},
		"uniform(1000, 3000)":  {2000, 2000 / math.Sqrt(12), 0.25, 1500},
		" Normal ( 10,2 ) ":    {10, 2, 0.975, 10 + 2*z975},
		"lognormal(6, 0.6)":    {math.Exp(6.18), math.Exp(6.18) * math.Sqrt(math.Expm1(0.36)), 0.975, math.Exp(6 + 0.6*z975)},
		"exponential(8)":       {8, 8, 0.5, 8 * math.Ln2},
		"gamma(5, 2)":          {10, math.Sqrt(20), 0.95, 18.307038}, // chi-squared with 10 degrees of freedom
		"erlang(2, 4)":         {4, math.Sqrt(8), 0.95, 9.487729},    // and with 4
		"triangular(0, 1, 4)":  {5.0 / 3, math.Sqrt(13.0 / 18), 0.25, 1},
		"weibull(2, 3)":        {1.5 * math.SqrtPi, 3 * math.Sqrt(1-math.Pi/4), 1 - 1/math.E, 3},
		"choice(6,5,4,3,2,1)":  {3.5, math.Sqrt(35.0 / 12), 0.2, 2},
		"choice([1,0], [1,4])": {0.2, 0.4, 0.79, 0},

		"histogram([0, 2, 4, 10], [3, 0, 1])": {2.5, math.Sqrt(14 - 6.25), 0.875, 7},
	} {
		t.Run(text, func(t *testing.T) { want.check(t, parsed(t, text)) })
	}
}

func TestANormalCutAtItsMeanIsHalfNormal(t *testing.T) {
	d, err := NonNegative(parsed(t, "normal(0, 2)"))
	if err != nil {
		t.Fatal(err)
	}
	known{2 * math.Sqrt(2/math.Pi), 2 * math.Sqrt(1-2/math.Pi), 0.95, 2 * 1.959964}.check(t, d)
	if low, high := d.Quantile(rarest), d.Quantile(1-rarest); low < 0 || math.IsInf(high, 0) {
		t.Errorf("draws reach from %g to %g", low, high)
	}
}

func TestNonNegativeRefusesWhatReachesBelowZero(t *testing.T) {
	for text, refused := range map[string]bool{
		"-1": true, "uniform(-1, 9)": true, "normal(-1, 9)": true, "choice(3, -1)": true, "histogram([-1, 9], [1])": true,
		"0": false, "uniform(0, 9)": false, "gamma(2, 1)": false, "lognormal(-1, 1)": false, "choice([-1, 2], [0, 1])": false,
	} {
		if _, err := NonNegative(parsed(t, text)); (err != nil) != refused {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestGammaRisesOverItsWholeRangeOfShapes(t *testing.T) {
	for _, shape := range []float64{leastShape, 0.5, 1, 30, mostShape} {
		d, last := parsed(t, fmt.Sprintf("gamma(%g, 1)", shape)), 0.0
		for _, p := range []float64{rarest, 1e-9, 0.001, 0.1, 0.25, 0.5, 0.75, 0.999, 1 - 1e-9, 1 - rarest} {
			q := d.Quantile(p)
			if !(q >= last) {
				t.Errorf("shape %g: the quantile at %g is %g, after %g", shape, p, q, last)
			}
			last = q
		}
	}
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"lots":                     "neither a number nor a distribution",
		"uniform(1, 2":             "neither a number nor a distribution",
		"nan":                      "not a number",
		"inf":                      "beyond the limit",
		"log-normal(6, 1)":         "did you mean lognormal?",
		"uniform(1,000, 3,000)":    "uniform(low, high): the count of numbers must be 2, not 4",
		"uniform(3, 1)":            "low must not be above high",
		"normal(1h, 2)":            `"1h" is not a number`,
		"normal(1, -2)":            "sd must not be negative",
		"lognormal(400, 1)":        "those of the logarithm",
		"exponential(0)":           "above 0",
		"erlang(1.5, 2)":           "whole number",
		"gamma(0, 2)":              "shape must be",
		"weibull(0.001, 2)":        "beyond 1e+15",
		"triangular(1, 5, 3)":      "mode must lie",
		"choice()":                 "a number is missing",
		"choice([1, 2], [1])":      "a weight for each value",
		"choice([1, 2], [0, 0])":   "nor all 0",
		"choice([1, 2], [3, -1])":  "must not be negative",
		"histogram(1, 2)":          "two lists",
		"histogram([1, 2], [1,1])": "one more edge",
		"histogram([2, 1], [1])":   "edges must rise",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"3", "gamma(0.5, 2)", "weibull(1e-9, 1)", "triangular(0,0,1e-320)", "histogram([0,1,2],[1,1e-300])"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if d, err := Parse(text); err == nil && !(math.Abs(d.Quantile(0.5)) <= largest) {
			t.Errorf("the median is %g", d.Quantile(0.5))
		}
	})
}
