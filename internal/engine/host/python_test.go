package host

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

const pythonWorker = `
import quaytwin
from quaytwin import messages as pb
class Worker(quaytwin.Component):
    reads, writes = [pb.CraneOrder], [pb.Progress]
    def step(self, step):
        call = step.inbox[0].shares[0].call
        step.send(pb.Progress(call=call, remaining=1200, per_hour=60))
        step.sample("berth", "north", ship=call, remaining=1200.0, cranes=3)
quaytwin.serve(Worker())
`

func pythonCommand(tb testing.TB, source string) Command {
	python := need.Python(tb, "grpc", "google.protobuf")
	return Command{Args: []string{python, "-B", "-c", source}, Dir: filepath.Join(need.Repository(), "python"), Restarts: 1}
}

// BenchmarkPythonTransit sets a Python step's time in transit against that with the release's package,
// which has only the stream. The two take turns.
func BenchmarkPythonTransit(b *testing.B) {
	const release, turn = "838956242c79378cebd36676002aeda9b3b9930d", 200
	today, then := pythonCommand(b, pythonWorker), pythonCommand(b, pythonWorker)
	then.Dir = b.TempDir()
	archive := filepath.Join(b.TempDir(), "python.tar")
	if exec.CommandContext(b.Context(), need.Program(b, "git"), "-C", need.Repository(), "archive", "-o", archive, release+":python").Run() != nil {
		need.Missing(b, "the release's commit in the repository's history")
	}
	must(b, exec.CommandContext(b.Context(), need.Program(b, "tar"), "-xf", archive, "-C", then.Dir).Run())

	order := &pb.CraneOrder{Shares: []*pb.CraneShare{{Call: "ship 1", Cranes: 3}}, Reason: "by load"}
	in := core.Input{Inbox: []core.Message{{From: "policy.quay", Topic: sdk.Topics(order)[0], Body: order}}}
	plugins := []*Process{launchCommand(b.Context(), b, today), launchCommand(b.Context(), b, then)}
	var out core.Output
	for b.Loop() {
		for _, p := range plugins {
			repeat(b, turn, func() error { out.Reset(); return p.Step(in, &out) })
		}
	}
	now, before := plugins[0].Usage(), plugins[1].Usage()
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(now.Transit)/float64(now.Steps), "ns/step")
	b.ReportMetric(float64(now.Transit)/float64(before.Transit), "transit/release")
}
