package truck

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A gateRun is a gate before a yard that serves each truck at once.
type gateRun struct {
	gate *gate
	zone *time.Location
	// arrived is by container. booked has every time that was told of its pickup.
	arrived map[int64]time.Time
	booked  map[int64][]int64
	left    []*pb.TruckLeft
	pairs   [][2]int64
}

// A wishAt is sent at a time.
type wishAt struct {
	sent time.Time
	*pb.TruckWanted
}

func berlin(t testing.TB) *time.Location {
	zone, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		t.Fatal(err)
	}
	return zone
}

func gateSetup(settings string) core.Setup {
	return core.Setup{Name: "gate", Seed: 1, Settings: []byte(settings), Common: &pb.Common{Timezone: "Europe/Berlin"}}
}

// runGate goes on until every container has come.
func runGate(t testing.TB, settings string, wishes []wishAt) *gateRun {
	t.Helper()
	r := &gateRun{gate: &gate{}, zone: berlin(t), arrived: map[int64]time.Time{}, booked: map[int64][]int64{}}
	if err := r.gate.Start(gateSetup(settings)); err != nil {
		t.Fatal(err)
	}
	now, inbox, inside := core.At(wishes[0].sent), []core.Message{{Body: &pb.YardPlan{}}}, map[int64]*pb.TruckInside{}
	var out core.Output
	for all := len(wishes); len(r.arrived) < all; {
		for ; len(wishes) > 0 && core.At(wishes[0].sent) == now; wishes = wishes[1:] {
			inbox = append(inbox, core.Message{Body: wishes[0].TruckWanted})
		}
		out.Reset()
		if err := r.gate.Step(core.Input{Now: now, Inbox: inbox}, &out); err != nil {
			t.Fatal(err)
		}
		if inbox = r.answer(out.Messages, inside); len(inbox) == 0 {
			if now = out.Next; len(wishes) > 0 {
				now = min(now, core.At(wishes[0].sent))
			}
		}
	}
	return r
}

func (r *gateRun) answer(messages []core.Message, inside map[int64]*pb.TruckInside) (inbox []core.Message) {
	for _, m := range messages {
		switch body := m.Body.(type) {
		case *pb.PickupBooked:
			r.booked[body.Container] = append(r.booked[body.Container], body.Time)
		case *pb.TruckInside:
			inside[body.Visit], inbox = body, append(inbox, core.Message{Body: &pb.TruckServed{Visit: body.Visit}})
		case *pb.TruckLeft:
			load, at := inside[body.Visit], core.Time(body.Arrived).In(r.zone)
			if r.left = append(r.left, body); load.Brings != 0 && load.Takes != 0 {
				r.pairs = append(r.pairs, [2]int64{load.Brings, load.Takes})
			}
			r.arrived[load.Brings], r.arrived[load.Takes] = at, at
			delete(r.arrived, 0)
		}
	}
	return inbox
}

// traffic has pickups and drops in turn, evenly over some weeks from the start of March, with a log-normal notice.
func traffic(t testing.TB, count, weeks int) (wishes []wishAt) {
	start, random := time.Date(2025, time.March, 3, 0, 0, 0, 0, berlin(t)), rand.New(rand.NewPCG(1, 2))
	for i := range count {
		sent := start.Add(time.Duration(weeks) * oneWeek / time.Duration(count) * time.Duration(i))
		wanted := sent.Add(core.Hours(72 * math.Exp(0.6*random.NormFloat64()-0.18)))
		wishes = append(wishes, wishAt{sent, &pb.TruckWanted{Container: int64(i + 1), Pickup: i%2 == 0, Time: wanted.UnixNano()}})
	}
	return wishes
}

func (r *gateRun) share(is func(time.Time) bool) (share float64) {
	for _, at := range r.arrived {
		if is(at) {
			share += 1 / float64(len(r.arrived))
		}
	}
	return share
}

func (r *gateRun) meanMoveH(wishes []wishAt) (mean float64) {
	for _, w := range wishes {
		mean += r.arrived[w.Container].Sub(time.Unix(0, w.Time)).Hours() / float64(len(wishes))
	}
	return mean
}

func TestTheDefaultProfileHasConFlowGensSharesAndKeepsTheMeanDwell(t *testing.T) {
	wishes := traffic(t, 60000, 12)
	r := runGate(t, `{}`, wishes)
	byDay := r.share(func(at time.Time) bool { return at.Hour() >= 6 && at.Hour() < 18 })
	saturday := r.share(func(at time.Time) bool { return at.Weekday() == time.Saturday })
	moved := r.meanMoveH(wishes)
	t.Logf("%.2f%% by day, %.2f%% on Saturday, moved by %.2f h", 100*byDay, 100*saturday, moved)
	if math.Abs(byDay-0.79) > 0.01 || math.Abs(saturday-0.02) > 0.004 || math.Abs(moved) > 0.5 {
		t.Error("want 79%, 2% and 0 h")
	}
}

func TestTheMeanDwellIsKeptWhenAllShipsComeOnFridays(t *testing.T) {
	wishes := traffic(t, 60000, 30)
	for i := range wishes {
		w := &wishes[i]
		friday := time.Date(2025, time.March, 7+7*(i/2000), 12, 0, 0, 0, time.UTC)
		w.Time, w.sent = w.Time+int64(friday.Sub(w.sent)), friday
	}
	if moved := runGate(t, `{}`, wishes).meanMoveH(wishes); math.Abs(moved) > 1.5 {
		t.Errorf("a dwell of 72 h has changed by %.2f h", moved)
	}
}

func TestOpeningHoursAndHolidaysHoldAcrossAChangeOfTheClocks(t *testing.T) {
	const hours = `"profile": "flat", "open": [{"from": "01:30", "until": "09:00"}], "closed": [{"from": "2025-03-09T00:00:00+01:00", "until": "2025-03-20T00:00:00+01:00"}]`
	for _, more := range []string{``, `, "appointments": {"quota": 40, "slot": "30m", "late_min": 0}`} {
		r := runGate(t, `{`+hours+more+`}`, traffic(t, 6000, 6))
		onThatDay := map[int]bool{}
		for _, at := range r.arrived {
			if minute := 60*at.Hour() + at.Minute(); minute < 90 || minute >= 540 || (at.Month() == time.March && at.Day() >= 9 && at.Day() < 20) {
				t.Fatalf("%s: a truck comes at %s", more, at)
			}
			if at.Month() == time.March && at.Day() == 30 {
				onThatDay[at.Hour()] = true
			}
		}
		if len(onThatDay) != 7 { // 1, and 3 to 8
			t.Errorf("%s: on the day that the clocks go forward, trucks come in the hours %v", more, onThatDay)
		}
	}
}

func TestAnExactTruckWaitsForTheGateToOpenAndABargeDoesNot(t *testing.T) {
	night := time.Date(2025, time.October, 26, 1, 0, 0, 0, berlin(t)) // the clocks then go back
	r := runGate(t, `{"open": [{"from": "06:00", "until": "18:00"}]}`, []wishAt{
		{night, &pb.TruckWanted{Container: 1, Pickup: true, Time: night.UnixNano(), Exact: true, Booked: true}},
		{night, &pb.TruckWanted{Container: 2, Pickup: true, Time: night.UnixNano(), Exact: true, OffRoad: true}},
	})
	if barge, truck := r.left[0], r.left[1]; !barge.OffRoad || barge.CheckedOut != night.UnixNano() || truck.CheckedIn-truck.Arrived != int64(6*time.Hour) {
		t.Errorf("got %v", r.left)
	}
	if len(r.booked) != 1 || r.booked[1][0] != night.UnixNano() {
		t.Errorf("the terminal was told of %v", r.booked)
	}
}

func TestExportsComeBeforeTheirCutOffUnlessEverySlotIsFull(t *testing.T) {
	wishes := traffic(t, 6000, 4)
	for _, w := range wishes {
		if !w.Pickup {
			w.Latest = w.Time + int64(5*time.Hour)
		}
	}
	for _, settings := range []string{`{"pair_share": 1}`, `{"pair_share": 0, "appointments": {"quota": 16, "late_min": 0}}`} {
		r, inHour := runGate(t, settings, wishes), map[int64]int{}
		for _, at := range r.arrived {
			inHour[at.UnixNano()/int64(time.Hour)]++
		}
		for _, w := range wishes {
			hadRoom := false
			for hour := w.sent.UnixNano() / int64(time.Hour); hour <= (w.Latest-int64(cutOffMargin))/int64(time.Hour); hour++ {
				hadRoom = hadRoom || r.gate.slots == nil || inHour[hour] < 16
			}
			if at := r.arrived[w.Container]; at.Before(w.sent) || (hadRoom && at.UnixNano() > w.Latest) {
				t.Fatalf("%s: %v, sent at %s, comes at %s", settings, w.TruckWanted, w.sent, at)
			}
		}
	}
}

func TestPairsAreOfContainersThatAreWantedAtAboutOneTime(t *testing.T) {
	wishes := traffic(t, 20000, 2)
	for share, settings := range map[float64]string{0: `0`, 0.4: `0.4`, 1: `1`} {
		r := runGate(t, `{"profile": "flat", "pair_share": `+settings+`}`, wishes)
		if paired := 2 * float64(len(r.pairs)) / float64(len(wishes)); paired > share || paired < 0.8*share {
			t.Errorf("with a share of %v, %.3f of the containers are paired", share, paired)
		}
		for _, pair := range r.pairs {
			if drop, pickup := wishes[pair[0]-1], wishes[pair[1]-1]; drop.Pickup || !pickup.Pickup || time.Duration(drop.Time-pickup.Time).Abs() > 2*time.Hour {
				t.Fatalf("%v goes with %v", drop.TruckWanted, pickup.TruckWanted)
			}
		}
	}
}

func TestAppointmentsKeepToTheQuotaAndNoShowsBookAgain(t *testing.T) {
	wishes := traffic(t, 8000, 4)
	r := runGate(t, `{"pair_share": 0, "appointments": {"quota": 20, "late_min": 0, "no_show_share": 0.2}}`, wishes)
	inHour, lapsed, kept := map[time.Time]int{}, 0.0, 0.0
	for _, w := range wishes {
		at, told := r.arrived[w.Container], r.booked[w.Container]
		if inHour[at.Truncate(time.Hour)]++; inHour[at.Truncate(time.Hour)] > 20 {
			t.Fatalf("too many come in the hour of %s", at)
		}
		if !w.Pickup {
			continue
		}
		if len(told)%2 == 0 || at.Sub(time.Unix(0, told[len(told)-1])).Abs() > 30*time.Minute {
			t.Fatalf("container %d is taken at %s, and the terminal was told %v", w.Container, at, told)
		}
		lapsed, kept = lapsed+float64(len(told)/2), kept+1
	}
	if share := lapsed / (lapsed + kept); math.Abs(share-0.2) > 0.02 {
		t.Errorf("%.3f of the appointments lapsed", share)
	}
}

// Were each search to walk the backlog, this would take a billion steps.
func TestABacklogOfAppointmentsIsWorkedOffAndForgotten(t *testing.T) {
	r := runGate(t, `{"pair_share": 0, "appointments": {"quota": 1}}`, traffic(t, 50000, 1))
	if g := r.gate; len(g.slots.slots) > 50 || len(g.calendar.weeks) > 4 || len(g.inYard) > 0 {
		t.Errorf("it still holds %d slots, %d weeks and %d trucks", len(g.slots.slots), len(g.calendar.weeks), len(g.inYard))
	}
}

func TestMistakesInTheGateNameTheirKey(t *testing.T) {
	for settings, want := range map[string]string{
		`{"appointments": {"slot": "1h"}}`:             "appointments.quota",
		`{"appointments": {"quota": 5, "slot": "7h"}}`: "divide a day",
		`{"check_in_min": "uniform(-1, 2)"}`:           "check_in_min",
		`{"check_out_min": "lognormal(20, 1)"}`:        "check_out_min",
		`{"day_weights": [1, 2]}`:                      "needs 7",
		`{"day_weights": [0, 0, 0, 0, 0, 0, 0]}`:       "not all 0",
		`{"open": [{"days": "sun"}]}`:                  "no hour in which",
		`{"open": [{"from": "6 am"}]}`:                 "open.0.from",
		`{"pair_within": "0s"}`:                        "pair_within",
		`{"trucks": {"duration": "1000000h"}}`:         "trucks.duration",
	} {
		if err := (&gate{}).Start(gateSetup(settings)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", settings, err, want)
		}
	}
}
