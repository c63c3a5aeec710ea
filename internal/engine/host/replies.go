package host

import (
	"errors"
	"fmt"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
	pb "github.com/quaytwin/quaytwin/proto"
)

// checkSteps makes sure that a reply holds the step asked for, and after it only steps that the
// clock would have asked for.
func checkSteps(stepped *pb.Stepped, in core.Input) error {
	followed := stepped.Outputs
	if stepped.Failure == nil {
		if len(followed) == 0 {
			return errors.New("its reply to a step has no output")
		}
		followed = followed[:len(followed)-1]
	}
	now := in.Now
	for _, out := range followed {
		if !wire.MayRunAhead(out, now, in.Alone) {
			return fmt.Errorf("it ran ahead from %s to %s, having sent %d messages and being alone until %s",
				now, wire.Next(out), len(out.Messages), in.Alone)
		}
		now = wire.Next(out)
	}
	return nil
}

func wrongKind(request string, reply *pb.Reply) error {
	kind, message := protoreflect.Name("nothing"), reply.ProtoReflect()
	if field := message.WhichOneof(message.Descriptor().Oneofs().ByName("kind")); field != nil {
		kind = field.Name()
	}
	return fmt.Errorf("it answered %s with %s", request, kind)
}

// failProtocol ends a plugin that has broken the protocol.
func (l *link) failProtocol(err error) error {
	return l.fail(fmt.Errorf("the plugin broke the protocol: %w", err))
}
