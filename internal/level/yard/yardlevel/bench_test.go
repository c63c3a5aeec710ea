package yardlevel

import (
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	pb "github.com/quaytwin/quaytwin/proto"
)

// BenchmarkAuditAndBooks takes one container from a ship to a truck, in a yard that holds 20,000.
func BenchmarkAuditAndBooks(b *testing.B) {
	const piles = 20_000
	a, kept := new(audit), Level{}.Books(twin.Run{Scenario: &scenario.Scenario{Log: &calllog.Log{}}}, nil)
	var out core.Output
	send := func(now core.Time, bodies ...any) {
		out.Messages = out.Messages[:0]
		for _, body := range bodies {
			if out.Messages = append(out.Messages, core.Message{Body: body}); a.Check(now, body) != nil {
				b.Fatalf("the audit refuses %v", body)
			}
		}
		if a.Settled(now) != nil || kept.Stepped(now, &out) != nil || kept.Settled(now) != nil {
			b.Fatal("the instant is refused")
		}
	}
	send(0, &pb.QuayCycles{}, &pb.YardPlan{Blocks: []*pb.YardBlock{{Bays: 200, Rows: 100, Tiers: 1}}, Zones: []*pb.YardZone{{Bays: 200}}})
	wanted, order, job, truck := &pb.SlotWanted{Container: &pb.Container{}}, &pb.SlotOrder{}, &pb.Job{}, &pb.TruckInside{Visit: 1}
	in, away := move(0, fromShip, 0, 0), move(0, toLand, 0, 0)
	for id := int64(1); b.Loop(); id++ {
		pile := int32(id % piles)
		if truck.Takes, away.Container, away.Pile = id-piles, id-piles, pile; id > piles {
			send(core.Time(id), truck, away, served)
		}
		wanted.Container.Id, order.Container, order.Pile, job.Container, in.Container, in.Pile = id, id, pile, id, id, pile
		send(core.Time(id), wanted, order, job, pickup, dropoff, in)
	}
}
