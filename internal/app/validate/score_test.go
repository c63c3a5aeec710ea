package validate

import (
	"bytes"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// never stands for a time that was not recorded.
const never = -1

func hour(h float64) time.Time {
	if h == never {
		return time.Time{}
	}
	return time.Date(2025, 1, 31, 0, 0, 0, 0, time.UTC).Add(time.Duration(h * float64(time.Hour)))
}

// port is a log and its twin, written by hand.
type port struct {
	twin  []results.Call
	field []calllog.Call
}

// add takes each side's hours of berthing and departure.
func (p *port) add(berth string, arrival float64, twin, field [2]float64) *calllog.Call {
	id := strconv.Itoa(len(p.field) + 1)
	p.twin = append(p.twin, results.Call{ID: id, Berth: berth, Arrival: hour(arrival), Berthed: hour(twin[0]), Departed: hour(twin[1])})
	p.field = append(p.field, calllog.Call{
		ID: id, Line: len(p.field) + 2, Berth: berth, Arrival: hour(arrival), Berthed: hour(field[0]), Departed: hour(field[1]),
	})
	return &p.field[len(p.field)-1]
}

func threeCalls() *port {
	var p port
	p.add("a", 0, [2]float64{0, 10}, [2]float64{1, 9})     // stay +2, wait −1, departure +1
	p.add("b", 4, [2]float64{4, 8}, [2]float64{4, 12})     // stay −4, wait 0, departure −4
	p.add("a", 24, [2]float64{26, 30}, [2]float64{24, 28}) // stay 0, wait +2, departure +2
	return &p
}

func near(t *testing.T, what string, got results.Number, want float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) < 1e-9) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestScoresWorkedByHand(t *testing.T) {
	p := threeCalls()
	v := Score(p.twin, p.field, Window{})
	near(t, "stay MAE", v.Stay.MAE, 2)
	near(t, "stay RMSE", v.Stay.RMSE, math.Sqrt(20.0/3))
	near(t, "stay bias", v.Stay.Bias, -2.0/3)
	near(t, "stay p50", v.Stay.P50, 2)
	near(t, "stay p90", v.Stay.P90, 3.6)
	near(t, "stay max", v.Stay.Max, 4)
	near(t, "wait MAE", v.Wait.MAE, 1)
	near(t, "wait bias", v.Wait.Bias, 1.0/3)
	near(t, "departure MAE", v.Departure.MAE, 7.0/3)
	near(t, "stay KS", v.Stay.Distribution.KS, 1.0/3) // 4, 4, 10 against 4, 8, 8

	// Ships alongside differ by +1 over 0–1, −1 over 8–9 and 10–12 and 24–26, and +1 over 28–30.
	near(t, "occupancy MAE", v.Occupancy.MAE, 8.0/30)
	near(t, "occupancy bias", v.Occupancy.Bias, -2.0/30)
	near(t, "occupancy in the field", v.Occupancy.FieldMean, 20.0/30)
	near(t, "queue RMSE", v.Queue.RMSE, math.Sqrt(3.0/30))

	near(t, "stay MAE at a", v.ByBerth[0].Stay.MAE, 1)
	near(t, "stay bias in January", v.ByMonth[0].Stay.Bias, -1)
	if v.ByMonth[1].Name != "2025-02" || v.Worst[0].ID != "2" {
		t.Errorf("the second month is %s and the worst call %s", v.ByMonth[1].Name, v.Worst[0].ID)
	}
}

func TestTheWindowTakesItsStartAndNotItsEnd(t *testing.T) {
	p := threeCalls()
	v := Score(p.twin, p.field, Window{From: hour(4), Until: hour(24)})
	if v.Calls != 1 || v.Pairs[0].Field.ID != "2" {
		t.Fatalf("scored %+v", v.Pairs)
	}
	// Over 4–12 the first ship still counts: the twin has 6 + 4 ship-hours and the field 5 + 8.
	near(t, "occupancy bias", v.Occupancy.Bias, -3.0/8)
}

func TestMissingTimesAreListedAndTheRestScored(t *testing.T) {
	var p port
	p.add("a", 0, [2]float64{0, 5}, [2]float64{2, never})
	p.add("a", 10, [2]float64{10, 15}, [2]float64{never, 18})
	p.add("a", 20, [2]float64{20, 25}, [2]float64{never, never})
	v := Score(p.twin, p.field, Window{})
	if v.Calls != 3 || len(v.Incomplete) != 3 || v.Stay.N != 0 || v.Stay.MAE.Known() || v.Occupancy.MAE.Known() {
		t.Errorf("%d calls, %d incomplete, stay %+v, occupancy %v", v.Calls, len(v.Incomplete), v.Stay, v.Occupancy.MAE)
	}
	near(t, "wait bias", v.Wait.Bias, -2)
	near(t, "departure bias", v.Departure.Bias, -3)
	var text bytes.Buffer
	if err := results.EncodeJSON(&text, v); err != nil || !strings.Contains(text.String(), `"mae": null`) {
		t.Errorf("%v: %s", err, &text)
	}
}

func TestNaivePredictorsLearnFromEarlierCallsAlone(t *testing.T) {
	var p port
	visit := func(arrival float64, service string, load, stay float64) {
		c := p.add("a", arrival, [2]float64{arrival, arrival + 1}, [2]float64{arrival + 1, arrival + 1 + stay})
		c.Service, c.Load = service, load
	}
	for i := 1.0; i <= 8; i++ {
		visit(i, "slow", 100*i, 2+3*i)
	}
	visit(9, "rare", 100, 500)
	visit(100, "slow", 1000, 42) // the line gives 32; the median of 5, 8 … 26 and 500 is 17
	v := Score(p.twin, p.field, Window{From: hour(100)})
	for i, want := range []float64{-25, -10, -10} {
		near(t, v.Stay.Naive[i].Name, v.Stay.Naive[i].Bias, want)
	}
	near(t, "no wait", v.Wait.Naive[0].Bias, -1)
	near(t, "median wait", v.Wait.Naive[1].Bias, 0)
	if got := v.Stay.Naive[0]; got.InSample || got.FittedOn != 9 {
		t.Errorf("with nine earlier calls: %+v", got)
	}
	if got := Score(p.twin, p.field, Window{From: hour(8)}).Stay.Naive[0]; !got.InSample || got.FittedOn != 3 {
		t.Errorf("with seven earlier calls: %+v", got)
	}
}

// Some best line passes through two of the points, or is level through one.
func TestTheLineIsAsGoodAsBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for size := 1; size < 30; size++ {
		calls := make([]results.Call, size)
		for i := range calls {
			calls[i] = results.Call{Load: float64(50 * random.IntN(9)), Berthed: hour(0), Departed: hour(40 * random.Float64())}
		}
		deviation := func(l line) (sum float64) {
			for _, c := range calls {
				sum += math.Abs(l.predict(&c) - float64(c.Stay()))
			}
			return sum
		}
		least := math.Inf(1)
		for _, a := range calls {
			for _, b := range calls {
				slope := 0.0
				if a.Load != b.Load {
					slope = float64(a.Stay()-b.Stay()) / (a.Load - b.Load)
				}
				least = min(least, deviation(line{float64(a.Stay()) - slope*a.Load, slope, load}))
			}
		}
		near(t, "the deviation", results.Number(deviation(fitLine(calls, load, stay))), least)
	}
}

func TestPValueCountsEveryOrderOfTwoSamples(t *testing.T) {
	const n = 7
	orders, reaching := 0.0, [n + 1]float64{}
	for order := range uint(1 << (2 * n)) {
		if bits.OnesCount(order) != n {
			continue
		}
		lead, widest := 0, 0
		for i := range 2 * n {
			lead += 2*int(order>>i&1) - 1
			widest = max(widest, lead, -lead)
		}
		for k := range widest + 1 {
			reaching[k]++
		}
		orders++
	}
	for k, count := range reaching {
		near(t, "p at "+strconv.Itoa(k), results.Number(pValue(float64(k)/n, n)), count/orders)
	}
}

func TestContradictions(t *testing.T) {
	var p port
	for _, times := range [][2]float64{{0, 20}, {2, 4}, {10, 21}, {21, 22}} { // the last only touches
		p.add("a", 0, times, times)
	}
	p.add("x", 0, [2]float64{0, 1}, [2]float64{0, 1})
	var got []string
	for _, f := range contradictions(p.field, []string{"a"}) {
		got = append(got, f.Kind+" "+f.ID)
	}
	if want := []string{"unknown_berth 5", "overlap 2", "overlap 3"}; !slices.Equal(got, want) {
		t.Errorf("found %q, want %q", got, want)
	}
}

func TestFieldTrajectoriesKeepABerthTakenThroughAnOverlap(t *testing.T) {
	var p port
	p.add("a", 0, [2]float64{}, [2]float64{1, 9})
	p.add("a", 1, [2]float64{}, [2]float64{3, 5})
	p.add("a", 1, [2]float64{}, [2]float64{never, never})
	var lines bytes.Buffer
	recorder := tsdb.NewRecorder(&lines, "run", results.SourceField)
	if err := playField(p.field, recorder); err != nil || recorder.Flush() != nil {
		t.Fatal(err)
	}
	var ships []string
	var queue [][2]int64
	for point, err := range tsdb.Read(&lines) {
		if err != nil {
			t.Fatal(err)
		}
		if ship, has := point.Field("ship"); has {
			ships = append(ships, ship.Text)
		} else if waiting, has := point.Field("waiting"); has {
			alongside, _ := point.Field("alongside")
			queue = append(queue, [2]int64{waiting.Int, alongside.Int})
		}
	}
	if !slices.Equal(ships, []string{"1", "2", "1", ""}) || !slices.Equal(queue, [][2]int64{{1, 0}, {1, 1}, {0, 2}, {0, 1}, {0, 0}}) {
		t.Errorf("the berth had %q, and the queue was %v", ships, queue)
	}
}
