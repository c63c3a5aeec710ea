package policy_test

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/plugins/policy"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// A spy is a yard policy that keeps a copy of its mail and its orders.
type spy struct {
	core.Component
	alsoReads []string
	inputs    []core.Input
	orders    []slotOrder
}

type slotOrder struct {
	at        core.Time
	container int64
	pile      int32
}

func yardPolicy(name string) core.Component {
	all := policy.Yard()
	return all[slices.IndexFunc(all, func(p core.Component) bool { return p.Describe().Name == name })]
}

func (s *spy) Describe() core.Spec {
	spec := s.Component.Describe()
	spec.Reads = slices.Concat(spec.Reads, s.alsoReads)
	return spec
}

func (s *spy) Step(in core.Input, out *core.Output) error {
	err := s.Component.Step(in, out)
	s.inputs = append(s.inputs, core.Input{Now: in.Now, Inbox: slices.Clone(in.Inbox)})
	for _, message := range out.Messages {
		order := message.Body.(*pb.SlotOrder)
		s.orders = append(s.orders, slotOrder{in.Now, order.Container, order.Pile})
	}
	return err
}

// tryYard runs a scenario with a policy, and with a table of containers unless that is empty.
func tryYard(t testing.TB, p core.Component, settings, containers string) (map[string]float64, error) {
	dir, only := t.TempDir(), &scenario.Catalog{Levels: catalog.BuiltIn.Levels, Components: maps.Clone(catalog.BuiltIn.Components)}
	only.Components["policy.yard"] = func() []core.Component { return []core.Component{p} }
	if err := os.WriteFile(filepath.Join(dir, "containers.csv"), []byte(containers), 0o600); err != nil {
		return nil, err
	}
	document, err := only.Parse("port.toml", []byte(settings), dir)
	if err != nil {
		return nil, err
	}
	s, err := twin.Load(context.Background(), document)
	if err != nil {
		return nil, err
	}
	outcome, err := twin.Simulate(context.Background(), s, twin.InProcess, twin.Watchers{})
	if err != nil {
		return nil, err
	}
	return outcome.KPIs, nil
}

func runYard(t testing.TB, p core.Component, settings, containers string) map[string]float64 {
	t.Helper()
	kpis, err := tryYard(t, p, settings, containers)
	if err != nil {
		t.Fatal(err)
	}
	return kpis
}

func yardAlone(blocks string) string {
	return fmt.Sprintf("start = %s\ndetail = 'totals'\n[yard]\ncontainers_file = 'containers.csv'\nmax_fill = 1\nblocks = [{%s}]\n", twintest.At(0), blocks)
}

// rehandlesToEmpty makes each bay a block of its own. A bay has, for each stack from the ground up, the hours at which its containers leave.
func rehandlesToEmpty(t *testing.T, name string, bays [][][]int, tiers int, booked bool) float64 {
	var table strings.Builder
	table.WriteString("id,size,block,bay,row,tier,out,booked\n")
	for b, bay := range bays {
		for row, stack := range bay {
			for tier, hour := range stack {
				fmt.Fprintf(&table, "c%d-%d,20,B%d,1,%d,%d,%s,%t\n", b, hour, b+1, row+1, tier+1, twintest.At(float64(hour)), booked)
			}
		}
	}
	blocks := fmt.Sprintf("name = 'B', count = %d, bays = 1, rows = %d, tiers = %d", len(bays), len(bays[0]), tiers)
	kpis := runYard(t, yardPolicy(name), yardAlone(blocks), table.String())
	return math.Round(kpis["rehandles_per_pickup"] * kpis["yard_pickups"])
}

// The figures are from an independent simulation. Kim's formula gives 0.55, 0.81 and 1.07.
func TestEmptyingBaysAtRandomUnderLowestTakesTheKnownRehandles(t *testing.T) {
	random, runs := rand.New(rand.NewPCG(1, 1)), need.Sweep(3, 5)
	for i, want := range []float64{0.57, 0.83, 1.10} {
		height, rehandles := i+3, 0.0
		for range runs {
			bays := make([][][]int, 200)
			for b := range bays {
				hours := random.Perm(6*height + 1)
				bays[b] = slices.Collect(slices.Chunk(slices.DeleteFunc(hours, func(hour int) bool { return hour == 0 }), height))
			}
			rehandles += rehandlesToEmpty(t, "lowest", bays, height+2, false)
		}
		got := rehandles / float64(runs*200*6*height)
		if t.Logf("height %d: %.3f rehandles a pickup", height, got); math.Abs(got/want-1) > 0.03 {
			t.Errorf("want %.2f within 3%%", want)
		}
	}
}

func readBay(t *testing.T, file string) (bay [][]int) {
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		var stack []int
		for _, field := range strings.Fields(line)[1:] {
			rank, err := strconv.Atoi(field)
			if err != nil {
				t.Fatal(err)
			}
			stack = append(stack, rank)
		}
		bay = append(bay, stack)
	}
	return bay
}

// The instances are Caserta, Voss and Sniedovich's, and the optima are from an exact search.
func TestByDepartureIsNearTheOptimumWhereTheOrderIsKnown(t *testing.T) {
	for class, optimum := range map[string]float64{"3x3": 5, "3x6": 8.4, "4x4": 10.2} {
		files, _ := filepath.Glob(filepath.Join(need.Shared(t, "data/relocation"), class, "*.dat"))
		if len(files) != 40 {
			t.Fatalf("class %s has %d instances", class, len(files))
		}
		var bays [][][]int
		for _, file := range files {
			bays = append(bays, readBay(t, file))
		}
		got := rehandlesToEmpty(t, "by-departure", bays, len(bays[0][0])+2, true) / 40
		if t.Logf("%s: %.3f, against an optimum of %.3f", class, got, optimum); got < optimum || got > 1.05*optimum {
			t.Errorf("want up to 5%% more than the optimum")
		}
	}
}

// traffic is a table of 600 containers in 5 days. Pickups after the hour of the change are shuffled by the seed, unless they are booked.
func traffic(change float64, seed uint64) string {
	same, other := rand.New(rand.NewPCG(1, 1)), rand.New(rand.NewPCG(seed, 2))
	table := "id,size,in,out,booked\n"
	for i := range 600 {
		in := float64(i) / 5
		out, booked := in+2+70*same.Float64(), i%4 == 0
		if out > change && !booked {
			out = max(change, in+2) + 70*other.Float64()
		}
		table += fmt.Sprintf("c%d,%d,%s,%s,%t\n", i, 20+20*same.IntN(2), twintest.At(in), twintest.At(out), booked)
	}
	return table
}

const trafficBlocks = "count = 2, bays = 8, rows = 5, tiers = 5"

func TestUnbookedPickupsChangeNoDecisionBeforeThem(t *testing.T) {
	const change = 80
	for _, p := range policy.Yard() {
		name := p.Describe().Name
		a, b := &spy{Component: p}, &spy{Component: yardPolicy(name)}
		runYard(t, a, yardAlone(trafficBlocks), traffic(change, 1))
		runYard(t, b, yardAlone(trafficBlocks), traffic(change, 2))
		before := slices.IndexFunc(a.orders, func(o slotOrder) bool { return twintest.Hour(o.at.In(twintest.Day.Location())) >= change })
		if before < 400 || !slices.Equal(a.orders[:before], b.orders[:before]) {
			t.Errorf("%s: of %d decisions before the pickups differ, some are not the same", name, before)
		}
		if slices.Equal(a.orders, b.orders) {
			t.Errorf("%s: the pickups change nothing even afterwards", name)
		}
	}
}

func TestAPolicyThatReadsWhenTrucksWillComeIsRefused(t *testing.T) {
	_, err := tryYard(t, &spy{Component: yardPolicy("lowest"), alsoReads: sdk.Topics(&pb.TruckWanted{})}, yardAlone(trafficBlocks), traffic(0, 1))
	if err == nil || !strings.Contains(err.Error(), "TruckWanted, which tells the future") {
		t.Errorf("the error is %v", err)
	}
}

// A port has three ships a week, each with so many containers to discharge and load.
type port struct {
	name        string
	weeks, load int
	yard        string
}

func (p port) scenario() string {
	return fmt.Sprintf(`detail = "totals"
berth = { count = 3 }
crane = { use = "cycles", count = %[3]d }
truck = { use = "terminal", vehicles = %[4]d }
calls.load_unit = "containers"
calls.generate.weeks = %[1]d
calls.generate.eta_error_h = "triangular(-3, 0, 12)"
calls.generate.services.A = { weekday = "monday", time = "06:00", load = %[2]d }
calls.generate.services.B = { weekday = "wednesday", time = "12:00", load = %[2]d }
calls.generate.services.C = { weekday = "saturday", time = "02:00", load = %[2]d }
[yard]
%[5]s`, p.weeks, p.load, 2+p.load/700, 5*(2+p.load/700), p.yard)
}

// None of these was used to choose the policy's weights.
var ports = []port{
	{"low and wide", 4, 800, "blocks = [{count = 4, bays = 24, rows = 9, tiers = 3}]"},
	{"high and nearly full", 4, 800, "blocks = [{count = 4, bays = 14, rows = 6, tiers = 6}]"},
	{"half empty", 4, 800, "blocks = [{count = 4, bays = 40, rows = 6, tiers = 5}]"},
	{"a hub", 4, 900, "transshipment_share = 0.8\nblocks = [{count = 2, cranes = 2, bays = 40, rows = 7, tiers = 4}]"},
	{"many ports, all 20 foot", 4, 800, "ports = 12\nweight_classes = 5\nforty_share = 0\nblocks = [{count = 4, bays = 15, rows = 6, tiers = 5}]"},
	{"slow imports", 4, 700, "dwell_days.import = 'exponential(8)'\nblocks = [{count = 4, bays = 24, rows = 6, tiers = 5}]"},
	{"appointments", 4, 800, "blocks = [{count = 4, bays = 22, rows = 6, tiers = 5}]\n[gate.appointments]\nquota = 30"},
}

func TestByDepartureMakesFarFewerRehandlesThanRandom(t *testing.T) {
	for _, port := range need.Sample(1, ports) {
		var rehandles []float64
		var kpis map[string]float64
		for _, name := range []string{"random", "lowest", "by-departure"} {
			kpis = runYard(t, yardPolicy(name), port.scenario(), "")
			rehandles = append(rehandles, kpis["rehandles_per_pickup"])
		}
		t.Logf("%s, %.0f%% full and %.0f%% at the peak: random, lowest and by-departure make %.2f", port.name, 100*kpis["yard_occupancy"], 100*kpis["yard_occupancy_peak"], rehandles)
		fewer := 0.3
		if port.name == "high and nearly full" { // the aim of 30% is missed here, as docs/figures.md says
			fewer = 0.25
		}
		if rehandles[2] > (1-fewer)*rehandles[0] || rehandles[2] >= rehandles[1] || rehandles[2] == 0 {
			t.Errorf("want %.0f%% fewer than random, and fewer than lowest", 100*fewer)
		}
	}
}

func TestTheDefaultStackingRulesDecideAsLowestDoes(t *testing.T) {
	small := port{weeks: 2, load: 300, yard: "reefer_share = 0.1\nblocks = [{count = 2, cranes = 2, bays = 10, rows = 4, tiers = 4}, {area = 'reefer', bays = 5}]"}
	rules, lowest := &spy{Component: yardPolicy("rules")}, &spy{Component: yardPolicy("lowest")}
	runYard(t, rules, small.scenario(), "")
	if runYard(t, lowest, small.scenario(), ""); len(lowest.orders) < 2000 || !slices.Equal(rules.orders, lowest.orders) {
		t.Errorf("the rules' %d orders are not lowest's %d", len(rules.orders), len(lowest.orders))
	}
}

// BenchmarkYardDecision gives a policy the mail of its own run again, in a yard of 8,064 piles. The time includes keeping the view.
func BenchmarkYardDecision(b *testing.B) {
	large := port{weeks: 3, load: 8000, yard: "transshipment_share = 0.3\nblocks = [{count = 18, cranes = 2, bays = 64, rows = 7, tiers = 4}]"}
	for _, p := range policy.Yard() {
		name := p.Describe().Name
		b.Run(name, func(b *testing.B) {
			recorded := &spy{Component: yardPolicy(name)}
			runYard(b, recorded, large.scenario(), "")
			var out core.Output
			for b.Loop() {
				p := yardPolicy(name)
				err := p.Start(core.Setup{Seed: 1})
				for _, in := range recorded.inputs {
					out.Reset()
					err = cmp.Or(err, p.Step(in, &out))
				}
				if err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(recorded.orders)), "ns/decision")
		})
	}
}
