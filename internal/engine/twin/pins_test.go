package twin_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// A pinnedCall has one hold, which one crane works at one move an hour. Its times are hours.
type pinnedCall struct {
	eta, arrival, work, length float64
	pinned                     string
	berth                      int // from 1; on a continuous quay, the hundred metres that it starts on
	at                         float64
}

// A pinnedQuay has so many berths, or as many hundred metres, with a crane for each.
type pinnedQuay struct {
	policy     string
	continuous bool
	berths     int
	more       string // further keys of the berth model
}

// pinnedQuays has each policy at each kind of quay that it can work.
func pinnedQuays() (quays []pinnedQuay) {
	for _, policy := range quayPolicies {
		if slices.Contains(berthPolicies(), policy) {
			quays = append(quays, pinnedQuay{policy: policy})
		}
		if !slices.Contains([]string{"mpa-fcfs", "mpa-hfll", "ga", "hpso"}, policy) {
			quays = append(quays, pinnedQuay{policy: policy, continuous: true})
		}
	}
	return quays
}

func (q pinnedQuay) scenario(calls []pinnedCall) (settings, log string) {
	settings = fmt.Sprintf("policy.quay.use = %q\ncrane = {count = %d, rate_per_hour = 1}\n[berth]\ncount = %[2]d\n", q.policy, q.berths)
	log = "id,eta,arrival,load,length,max_cranes,pinned,planned_berthing,planned_berth\n"
	if q.continuous {
		settings = fmt.Sprintf("policy.quay.use = %q\ncrane = {use = 'rail', count = %d, rate_per_hour = 1}\n[berth]\nuse = 'continuous'\nlength_m = %[2]d00\n",
			q.policy, q.berths)
		log = "id,eta,arrival,holds,length,max_cranes,pinned,planned_berthing,planned_position_m\n"
	}
	for i, c := range calls {
		var at, place string
		if c.pinned == "time" || c.pinned == "both" {
			at = twintest.At(c.at)
		}
		if c.berth > 0 {
			place = fmt.Sprint(q.place(c.berth))
		}
		log += fmt.Sprintf("%d,%s,%s,%g,%g,1,%s,%s,%s\n", i+1, twintest.At(c.eta), twintest.At(c.arrival), c.work, c.length, c.pinned, at, place)
	}
	return settings + q.more, log
}

func (q pinnedQuay) place(berth int) int {
	if q.continuous {
		return 100 * (berth - 1)
	}
	return berth
}

// run gives the hour at which each ship berths, and checks that all are served and no pin is broken.
func (q pinnedQuay) run(t *testing.T, calls []pinnedCall) []float64 {
	t.Helper()
	settings, log := q.scenario(calls)
	berthed := make([]float64, len(calls))
	for _, got := range twintest.Run(t, settings, log).Calls {
		var row int
		if _, err := fmt.Sscan(got.ID, &row); err != nil {
			t.Fatal(err)
		}
		c, place := calls[row-1], got.Berth
		if berthed[row-1] = twintest.Hour(got.Berthed); got.Position != nil {
			place = fmt.Sprint(*got.Position)
		}
		if got.Departed.IsZero() || c.berth > 0 && place != fmt.Sprint(q.place(c.berth)) || c.at > 0 && berthed[row-1] < c.at-1e-9 {
			t.Errorf("call %s lies at %s from hour %g until %v in\n%s\n%s", got.ID, place, berthed[row-1], got.Departed, settings, log)
		}
	}
	return berthed
}

func TestPinsWorkedByHand(t *testing.T) {
	for _, c := range []struct {
		name   string
		berths int
		more   string
		calls  []pinnedCall
		want   []float64
	}{
		{"a ship waits for its own berth while another is free", 2, "",
			[]pinnedCall{{0, 0, 5, 100, "both", 2, 0}, {1, 1, 8, 100, "berth", 2, 0}}, []float64{0, 5}},
		{"a ship that would run into a pin waits", 1, "",
			[]pinnedCall{{0, 0, 10, 100, "", 0, 0}, {1, 1, 3, 100, "time", 0, 4}}, []float64{7, 4}},
		{"one that just fits goes first", 1, "",
			[]pinnedCall{{0, 0, 4, 100, "", 0, 0}, {1, 1, 9, 100, "both", 1, 4}}, []float64{0, 4}},
		{"one that would run into a pin takes the other berth", 2, "",
			[]pinnedCall{{0, 0, 10, 100, "", 0, 0}, {4, 4, 3, 100, "both", 1, 4}}, []float64{0, 4}},
		{"the passage starts before the pinned time", 1, "passage = '1h'",
			[]pinnedCall{{0, 0, 3, 100, "time", 0, 4}}, []float64{4}},
		{"a place is kept for two hours for a ship that does not come", 1, "",
			[]pinnedCall{{0, 0, 5, 100, "", 0, 0}, {4, 100, 30, 100, "both", 1, 4}}, []float64{6, 100}},
		{"of two pins that conflict the earlier goes first", 1, "",
			[]pinnedCall{{0, 0, 2, 100, "both", 1, 5}, {0, 0, 6, 100, "both", 1, 4}}, []float64{10, 4}},
	} {
		for _, q := range pinnedQuays() {
			q.berths, q.more = c.berths, c.more
			if got := q.run(t, c.calls); !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
				t.Errorf("%s, %+v: the ships berth at %v, want %v", c.name, q, got, c.want)
			}
		}
	}
}

// Pins at random conflict, and their ships come early, late or days late.
func TestNoPinIsBrokenAndNoneStopsTheTerminal(t *testing.T) {
	quays := pinnedQuays()
	for seed := range uint64(need.Sweep(60, 600)) {
		random := rand.New(rand.NewPCG(seed, 1))
		q := quays[int(seed)%len(quays)]
		q.berths, q.more = 2+random.IntN(2), []string{"", "mooring = '1h'\nchangeover = '30m'", "passage = '1h'", "delay_h = 'uniform(0, 3)'"}[random.IntN(4)]
		calls := make([]pinnedCall, 2+random.IntN(7))
		for i := range calls {
			eta := float64(random.IntN(20))
			c := pinnedCall{eta: eta, arrival: eta + []float64{-2, 0, 0, 1, 5, 90}[random.IntN(6)], work: float64(1 + random.IntN(9)),
				length: float64(60 + 20*random.IntN(3)), pinned: []string{"", "berth", "time", "both"}[random.IntN(4)]}
			if c.pinned == "berth" || c.pinned == "both" {
				c.berth = 1 + random.IntN(q.berths)
			}
			if c.pinned == "time" || c.pinned == "both" {
				c.at = eta + float64(random.IntN(6))
			}
			calls[i] = c
		}
		q.run(t, calls)
	}
}

// The pins are of a plan that can be kept, and other ships crowd in around them.
func TestPinnedShipsThatAreThereBerthOnTime(t *testing.T) {
	quays := pinnedQuays()
	for seed := range uint64(need.Sweep(40, 400)) {
		random := rand.New(rand.NewPCG(seed, 2))
		q := quays[int(seed)%len(quays)]
		q.berths = 1 + random.IntN(3)
		var calls []pinnedCall
		for berth := 1; berth <= q.berths; berth++ {
			for at := float64(random.IntN(9)); at < 20; at += float64(random.IntN(9)) {
				comes, work := at-float64(random.IntN(3)), float64(2+random.IntN(6))
				calls, at = append(calls, pinnedCall{comes, comes, work, 100, "both", berth, at}), at+work
			}
		}
		for range 4 {
			comes := float64(random.IntN(20))
			calls = append(calls, pinnedCall{eta: comes, arrival: comes, work: float64(1 + random.IntN(9)), length: 100})
		}
		for i, berthed := range q.run(t, calls) {
			if calls[i].pinned != "" && math.Abs(berthed-calls[i].at) > 1e-6 {
				t.Errorf("seed %d, %+v: call %d berths at %g, want %g", seed, q, i+1, berthed, calls[i].at)
			}
		}
	}
}

func TestAnImpossiblePinNamesItsCall(t *testing.T) {
	for want, q := range map[string]pinnedQuay{
		`ship "1" is pinned to berth "2", and there is no such berth`: {berths: 1},
		`ship "1" is 100 m long and pinned to berth "2"`:              {berths: 2, more: "at.2.length_m = 90"},
		`keeps ship "1" from berth "2"`:                               {berths: 2, more: `allow = 'berth.name == "1"'`},
		`ship "1" is 100 m long and pinned at 100 m`:                  {berths: 1, continuous: true},
	} {
		q.policy = "fcfs-dbqa"
		settings, log := q.scenario([]pinnedCall{{0, 0, 5, 100, "berth", 2, 0}})
		s, err := twin.Load(t.Context(), twintest.Open(t, settings, log))
		if err == nil {
			_, err = twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
