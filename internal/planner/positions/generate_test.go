package positions

import (
	"math"
	"math/rand/v2"
)

// A fleet says how to generate a vessel set in the manner of the thesis's Appendix A and section
// 2.4.2. Its histograms are not printed, so this one is made up.
type fleet struct {
	quayM, gapM, hours float64
	cyclic             bool
	meanM, meanHours   float64
}

// shape is a histogram of five even bins from half to one and a half times the mean.
var shape = []int{0, 1, 1, 2, 2, 2, 3, 3, 4}

func around(random *rand.Rand, mean float64) float64 {
	return math.Round(mean * (0.5 + (float64(shape[random.IntN(len(shape))])+random.Float64())/5))
}

// generate draws ships until there are enough. One that would make the ships alongside longer than
// the quay is drawn again, as the thesis's first planning step allows none.
func (f fleet) generate(seed uint64, enough func(Problem) bool) Problem {
	random, p := rand.New(rand.NewPCG(seed, 2008)), Problem{QuayM: f.quayM, GapM: f.gapM}
	if f.cyclic {
		p.Cycle = f.hours
	}
	for draws := 0; draws < 3000 && !enough(p); draws++ {
		length, from := around(random, f.meanM), math.Floor(random.Float64()*f.hours)
		p.Ships = append(p.Ships, Ship{
			LengthM: length, From: from, To: from + around(random, f.meanHours),
			PreferredM: math.Round(random.Float64() * (f.quayM - length)), Weight: length / 100,
		})
		if _, metres := p.busiest(); metres > f.quayM {
			p.Ships = p.Ships[:len(p.Ships)-1]
		}
	}
	return p
}

func ships(count int) func(Problem) bool {
	return func(p Problem) bool { return len(p.Ships) == count }
}

// withCarriers swaps the preferred positions for the costs of section 2.5.1: stacks for empty,
// refrigerated and dangerous containers, each ship's own for export, and some transshipment.
func withCarriers(seed uint64, p Problem) Problem {
	random := rand.New(rand.NewPCG(seed, 29))
	stack := func(from, to float64) Curve {
		return Curve{{(from - 1) * p.QuayM, 150 + p.QuayM}, {from * p.QuayM, 150}, {to * p.QuayM, 150}, {(to + 1) * p.QuayM, 150 + p.QuayM}}
	}
	count := func(most int) float64 { return float64(random.IntN(most)) }
	for i := range p.Ships {
		export := 0.1 + 0.7*random.Float64()
		p.Ships[i].Weight, p.Ships[i].Hauls = 0, []Haul{
			{count(100), stack(0.45, 0.55)}, {count(40), stack(0.9, 0.95)}, {count(20), stack(0.7, 0.9)},
			{count(500), stack(export, export+0.1)}, {count(500), Curve{{0, 180}}},
		}
		if other := random.IntN(2 * len(p.Ships)); other < len(p.Ships) && other != i {
			p.Transfers = append(p.Transfers, Transfer{i, other, count(150)})
		}
	}
	return p
}

func utilisation(least float64) func(Problem) bool {
	return func(p Problem) bool { return p.Utilisation() >= least }
}
