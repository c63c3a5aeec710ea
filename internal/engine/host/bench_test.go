package host

import (
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// A worker answers each step as the crane model does: with a message and a sample.
type worker struct{}

func (worker) Describe() core.Spec    { return core.Spec{} }
func (worker) Start(core.Setup) error { return nil }

func (worker) Step(in core.Input, out *core.Output) error {
	call := in.Inbox[0].Body.(*pb.CraneOrder).Shares[0].Call
	sdk.Send(out, &pb.Progress{Call: call, Remaining: 1200, PerHour: 60, Working: []string{"crane 1", "crane 2", "crane 3"}})
	out.Sample("berth", "north", core.Text("ship", call), core.Float("remaining", 1200),
		core.Int("finish", int64(in.Now)), core.Int("cranes", 3))
	out.WakeAt(in.Now.Add(20 * time.Hour))
	out.Busy = true
	return nil
}

// BenchmarkRoundTrip sets a step through a process against empty messages on a stream: one as
// go-plugin makes it (bare), and one with this package's gRPC options (tuned). The ratios are
// taken with the three in turn, so that a machine whose speed drifts slows all alike.
func BenchmarkRoundTrip(b *testing.B) {
	bare, tuned, step := emptyTrip(bareStream(b)), emptyTrip(launchPart(b, "stranger", "empty").link.stream), stepTrip(b)
	b.Run("bare", func(b *testing.B) { b.ReportAllocs(); repeat(b, b.N, bare) })
	b.Run("tuned", func(b *testing.B) { b.ReportAllocs(); repeat(b, b.N, tuned) })
	b.Run("step", func(b *testing.B) { b.ReportAllocs(); repeat(b, b.N, step) })
	b.Run("ratio", func(b *testing.B) {
		const turn = 100
		var bareTime, tunedTime, stepTime time.Duration
		for b.Loop() {
			bareTime += repeat(b, turn, bare)
			tunedTime += repeat(b, turn, tuned)
			stepTime += repeat(b, turn, step)
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(float64(stepTime)/float64(b.N*turn), "ns/step")
		b.ReportMetric(float64(stepTime)/float64(bareTime), "step/bare")
		b.ReportMetric(float64(stepTime)/float64(tunedTime), "step/tuned")
	})
}

// bareStream opens a stream with go-plugin alone, and its default options at both ends.
func bareStream(b *testing.B) pb.Component_RunClient {
	client := plugin.NewClient(&plugin.ClientConfig{
		HandshakeConfig:  wire.Handshake(),
		Plugins:          wire.Plugins(nil),
		Cmd:              command(playing(b, "bare")),
		AllowedProtocols: []plugin.Protocol{plugin.ProtocolGRPC},
		Logger:           hclog.NewNullLogger(),
	})
	b.Cleanup(client.Kill)
	l := &link{life: b.Context(), client: client}
	must(b, l.openStream())
	return l.stream
}

func emptyTrip(stream pb.Component_RunClient) func() error {
	empty := &pb.Request{}
	return func() error {
		if err := stream.Send(empty); err != nil {
			return err
		}
		_, err := stream.Recv()
		return err
	}
}

func stepTrip(b *testing.B) func() error {
	p, now := launchPart(b, "worker"), core.At(time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC))
	order := &pb.CraneOrder{Shares: []*pb.CraneShare{{Call: "ship 1", Cranes: 3}, {Call: "ship 2", Cranes: 4}}, Reason: "by load"}
	in := core.Input{Now: now, Alone: now, Inbox: []core.Message{{From: "policy.quay", Topic: sdk.Topics(order)[0], Body: order}}}
	var out core.Output
	return func() error {
		out.Reset()
		return p.Step(in, &out)
	}
}

func repeat(b *testing.B, times int, trip func() error) time.Duration {
	began := time.Now()
	for range times {
		if err := trip(); err != nil {
			b.Fatal(err)
		}
	}
	return time.Since(began)
}

func BenchmarkLaunchAndClose(b *testing.B) {
	for b.Loop() {
		must(b, launchPart(b, "worker").Close())
	}
}
