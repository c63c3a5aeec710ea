package movefit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// terminal makes histories by a simulation of its own, which shares no code with the twin. The crane that is
// prepared first gets the vehicle that is back first, and each transfer takes 30 s.
type terminal struct {
	medianS          []float64 // of each crane's cycle
	sigma, twinShare float64
	// A stop takes 20 to 40 minutes.
	stopEvery float64
	vehicles  int
	tied      bool
	driveS    float64
	// moves is the work of each crane on each of the ships, which come ten days apart.
	moves, ships int
}

// history is rounded to the minute. Each ship's vehicles have new names.
func (t terminal) history(seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	var text strings.Builder
	text.WriteString("ship,crane,truck,at_quay,put_down\n")
	at := func(seconds float64) string {
		return twintest.At(math.Floor(seconds/60)/60 + 1e-9)[:len("2006-01-02 15:04")]
	}
	drive := func() float64 { return t.driveS * (0.8 + 0.4*random.Float64()) }
	for ship := range t.ships {
		start := float64(ship) * 10 * 24 * 3600
		prepared, back := slices.Repeat([]float64{start}, len(t.medianS)), slices.Repeat([]float64{start}, t.vehicles)
		done, second := make([]int, len(prepared)), make([]bool, len(prepared))
		for range t.moves * len(prepared) {
			crane := slices.Index(prepared, slices.Min(prepared))
			vehicle := t.firstBack(back, crane)
			ends := max(prepared[crane], back[vehicle]) + 30
			if second[crane] {
				ends -= 25
			}
			atStack := ends + drive() + 30
			back[vehicle] = atStack + drive()
			fmt.Fprintf(&text, "Generated %d,STS%d,T%d-%d,%s,%s\n", ship+1, crane+1, ship, vehicle, at(ends), at(atStack))
			prepared[crane] = ends
			if second[crane] = !second[crane] && random.Float64() < t.twinShare/(1-t.twinShare); !second[crane] {
				prepared[crane] += max(0, t.medianS[crane]*math.Exp(t.sigma*random.NormFloat64())-30)
			}
			if random.Float64()*t.stopEvery < 1 {
				prepared[crane] += 60 * (20 + 20*random.Float64())
			}
			if done[crane]++; done[crane] == t.moves {
				prepared[crane] = math.Inf(1)
			}
		}
	}
	return text.String()
}

func (t terminal) firstBack(back []float64, crane int) int {
	from, to := 0, len(back)
	if t.tied {
		from, to = crane*len(back)/len(t.medianS), (crane+1)*len(back)/len(t.medianS)
	}
	return from + slices.Index(back[from:to], slices.Min(back[from:to]))
}
