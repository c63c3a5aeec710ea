package yardlevel_test

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	pb "github.com/quaytwin/quaytwin/proto"
)

const smallPort = `start = 2025-03-01T00:00:00Z
calls.generate = { weeks = 2, services.A = { weekday = "monday", time = "06:00", length_m = 200, load = "120" } }
berth.count = 1
crane = { use = "cycles", count = 2 }
truck = { use = "terminal", vehicles = 6 }
yard = { use = "blocks", blocks = [{ count = 2, bays = 10, rows = 4, tiers = 4 }] }
policy.yard.use = "random"
`

// tampered is a model whose output is changed on its way out.
type tampered struct {
	core.Component
	change func(*core.Output)
}

func (m tampered) Step(in core.Input, out *core.Output) error {
	err := m.Component.Step(in, out)
	m.change(out)
	return err
}

func runTampered(t *testing.T, change func(*core.Output)) (*twin.Outcome, error) {
	t.Helper()
	own := scenario.Catalog{Levels: catalog.BuiltIn.Levels, Components: maps.Clone(catalog.BuiltIn.Components)}
	own.Components["yard"] = func() []core.Component {
		return []core.Component{tampered{catalog.BuiltIn.Components["yard"]()[0], change}}
	}
	document, err := own.Parse("port.toml", []byte(smallPort), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	s, err := twin.Load(t.Context(), document)
	if err != nil {
		t.Fatal(err)
	}
	return twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
}

func TestTheAuditCatchesATamperedYard(t *testing.T) {
	faults := map[string]func(out *core.Output, i int){
		"floats":     func(out *core.Output, i int) { out.Messages[i].Body.(*pb.YardMove).Tier++ },
		"is doubled": func(out *core.Output, i int) { out.Messages = slices.Insert(out.Messages, i, out.Messages[i]) },
		"is lost":    func(out *core.Output, i int) { out.Messages = slices.Delete(out.Messages, i, i+1) },
	}
	for want, spoil := range faults {
		for _, kind := range []pb.YardMoveKind{pb.YardMoveKind_YARD_MOVE_KIND_FROM_SHIP, pb.YardMoveKind_YARD_MOVE_KIND_FROM_LAND} {
			seen := 0
			_, err := runTampered(t, func(out *core.Output) {
				i := slices.IndexFunc(out.Messages, func(m core.Message) bool {
					move, is := m.Body.(*pb.YardMove)
					return is && move.Kind == kind
				})
				if i < 0 {
					return
				}
				if seen++; seen == 20 {
					spoil(out, i)
				}
			})
			if !errors.Is(err, twin.ErrViolation) || !strings.Contains(err.Error(), want) {
				t.Errorf("%v: got %v, want a container that %s", kind, err, want)
			}
		}
	}
}

// The model counts for itself what the books work out from its moves.
func TestTheBooksAgreeWithTheModelsSamples(t *testing.T) {
	sums, peak := map[string]float64{}, 0.0
	outcome, err := runTampered(t, func(out *core.Output) {
		for _, sample := range out.Samples {
			for _, f := range sample.Fields {
				if sample.Kind == "yard" && f.Key == "occupancy" {
					peak = max(peak, f.Float)
				} else if sample.Kind == "container" && f.Key == "dwell_days" {
					sums["left"], sums["days"] = sums["left"]+1, sums["days"]+f.Float
				}
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	kpis := outcome.KPIs
	if sums["left"] < 100 || kpis["yard_pickups"] != sums["left"] || math.Abs(kpis["dwell_days_mean"]-sums["days"]/sums["left"]) > 1e-3 {
		t.Errorf("the model has %v, and the books %v", sums, kpis)
	}
	if got := kpis["yard_occupancy_peak"]; got < peak-1e-3 || got > peak+0.1 {
		t.Errorf("the peak is %v, and that of the hourly samples %v", got, peak)
	}
}
