package host

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/channel"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A stranger is a plugin made without the sdk. It never exits by itself, and gives every request
// after the first the same reply.
type stranger struct {
	pb.UnimplementedComponentServer
	manner string
}

func serveStranger(manner string, newServer func([]grpc.ServerOption) *grpc.Server) {
	plugin.Serve(&plugin.ServeConfig{
		HandshakeConfig: wire.Handshake(),
		Plugins:         wire.Plugins(stranger{manner: manner}),
		GRPCServer:      newServer,
		Logger:          hclog.NewNullLogger(),
	})
}

func (s stranger) Run(grpcStream pb.Component_RunServer) error {
	stream := channel.NewPlugin(grpcStream)
	flood := stepped(&pb.Output{})
	if s.manner == "floods with serials" {
		flood.Serial = 2
	}
	reply, later := &pb.Reply{Kind: &pb.Reply_Spec{Spec: &pb.Spec{}}}, strangeReplies[s.manner].reply
	if s.manner == "no spec" {
		reply = &pb.Reply{}
	}
	for ; ; reply = later {
		var err error
		if s.manner == "knows no offer" {
			_, err = grpcStream.Recv()
		} else {
			_, err = stream.Recv()
		}
		if err != nil {
			return err
		}
		switch {
		case reply != nil:
		case s.manner == "raises":
			return status.Error(codes.Unknown, "KeyError: 'draught'")
		case s.manner == "hangs up":
			return nil
		default:
			reply, later = &pb.Reply{}, &pb.Reply{}
		}
		err = stream.Send(reply)
		for sent := 0; err == nil && strings.HasPrefix(s.manner, "floods"); sent++ {
			if err = stream.Send(flood); err == nil && sent == 3 {
				err = os.WriteFile(floodFile, nil, 0o600)
			}
		}
		if err != nil {
			return err
		}
	}
}

// floodFile is written once a stranger has sent more replies than its test asks for. A host that closed
// it sooner would have nothing to notice.
const floodFile = "flooding"

func stepped(outputs ...*pb.Output) *pb.Reply {
	return &pb.Reply{Kind: &pb.Reply_Stepped{Stepped: &pb.Stepped{Outputs: outputs}}}
}

// strangeReplies answer a step at time 10 that is alone until 100.
var strangeReplies = map[string]struct {
	reply *pb.Reply
	want  string
}{
	"empty":      {nil, "answered step with nothing"},
	"raises":     {nil, "KeyError: 'draught'"},
	"hangs up":   {nil, "ended its stream without a reply"},
	"wrong kind": {&pb.Reply{Kind: &pb.Reply_Started{}}, "answered step with started"},
	"no reason":  {&pb.Reply{Kind: &pb.Reply_Failure{}}, "gave no reason"},
	"no output":  {stepped(), "has no output"},
	"bad body": {
		stepped(&pb.Output{Messages: []*pb.Envelope{{Topic: "quaytwin.v1.Arrived", Body: []byte{0xff}}}}),
		`cannot decode a message of topic "quaytwin.v1.Arrived"`,
	},
	"no value": {
		stepped(&pb.Output{Samples: []*pb.Sample{{Kind: "tide", Id: "bar", Fields: []*pb.Field{{Key: "depth_m"}}}}}),
		`"tide" "bar": field "depth_m" has no value`,
	},
	"ahead unasked":   {stepped(&pb.Output{}, &pb.Output{}), "ran ahead"},
	"ahead too far":   {stepped(&pb.Output{Next: new(int64(100))}, &pb.Output{}), "ran ahead"},
	"ahead backwards": {stepped(&pb.Output{Next: new(int64(9))}, &pb.Output{}), "ran ahead"},
	"ahead of mail": {
		stepped(&pb.Output{Next: new(int64(20)), Messages: []*pb.Envelope{{Topic: "x"}}}, &pb.Output{}), "ran ahead",
	},
}

func TestStrangeRepliesAreErrors(t *testing.T) {
	for manner, strange := range strangeReplies {
		t.Run(manner, func(t *testing.T) {
			t.Parallel()
			p := launchPart(t, "stranger", manner)
			wantError(t, p.Step(core.Input{Now: 10, Alone: 100}, &core.Output{}), strange.want)
		})
	}
}

func TestAnEndlessStreamOfRepliesIsAnError(t *testing.T) {
	for _, manner := range []string{"floods", "floods with serials"} {
		dir := t.TempDir()
		p, err := Launch(t.Context(), Command{Name: "tide", Args: playing(t, "stranger", manner), Dir: dir})
		must(t, err)
		eventually(t, "the flood has begun", func() bool {
			_, err := os.Stat(filepath.Join(dir, floodFile))
			return err == nil
		})
		wantError(t, errors.Join(p.Step(core.Input{}, &core.Output{}), p.Step(core.Input{}, &core.Output{}), p.Close()), "more replies than it was asked for")
	}
}

func TestWrongReplyToDescribeOrStart(t *testing.T) {
	_, err := Launch(t.Context(), Command{Name: "tide", Args: playing(t, "stranger", "no spec")})
	wantError(t, err, "plugin tide", "answered describe with nothing")
	wantError(t, launchPart(t, "stranger", "no output").Start(core.Setup{}), "answered start with stepped")
}
