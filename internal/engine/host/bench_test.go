package host

import (
	"runtime"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/channel"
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

// BenchmarkRoundTrip sets a step through a process, journal included, against empty messages on a
// stream as go-plugin makes it (bare). The ratio is taken with the two in turn, so that a machine
// whose speed drifts slows both alike.
func BenchmarkRoundTrip(b *testing.B) {
	bare, step := emptyTrip(bareStream(b)), stepTrip(b)
	b.Run("bare", func(b *testing.B) { b.ReportAllocs(); repeat(b, b.N, bare) })
	b.Run("step", func(b *testing.B) { b.ReportAllocs(); repeat(b, b.N, step) })
	b.Run("ratio", func(b *testing.B) {
		const turn = 1000
		var bareTime, stepTime time.Duration
		for b.Loop() {
			bareTime += repeat(b, turn, bare)
			stepTime += repeat(b, turn, step)
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(float64(stepTime)/float64(b.N*turn), "ns/step")
		b.ReportMetric(float64(stepTime)/float64(bareTime), "step/bare")
	})
}

// BenchmarkBusyCores steps three plugins in turn on each channel, while a busy loop runs for every core.
// The loops end with the benchmark, or after a minute.
func BenchmarkBusyCores(b *testing.B) {
	names := []string{"stream", "socket", "memory"}
	trips, took := map[string][]func() error{}, map[string]time.Duration{}
	for _, name := range names {
		b.Setenv(channel.Variable, name)
		trips[name] = append(trips[name], stepTrip(b), stepTrip(b), stepTrip(b))
	}
	for range runtime.NumCPU() {
		loop := command(playing(b, "busy"))
		must(b, loop.Start())
		b.Cleanup(func() { _, _ = loop.Process.Kill(), loop.Wait() })
	}
	for b.Loop() {
		for _, name := range names {
			for i := range 3000 {
				took[name] += repeat(b, 1, trips[name][i%3])
			}
		}
	}
	b.ReportMetric(0, "ns/op")
	for _, name := range names[1:] {
		b.ReportMetric(float64(took[name])/float64(took["stream"]), name+"/stream")
	}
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
	stream, err := openStream(b.Context(), client)
	must(b, err)
	return stream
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
	p := launchCommand(b.Context(), b, Command{Args: playing(b, "worker"), Restarts: 1})
	now := core.At(time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC))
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
