package sdk

import (
	"errors"
	"fmt"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/timing"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A reply takes no further step once it has reached one of these, so that running ahead brings it
// near neither the size limit nor the host's timeout. Where a batch ends never shows in a trace.
const (
	batchSteps = 256
	batchBytes = 1 << 20
	batchTime  = 10 * time.Millisecond
)

// responder turns the host's requests into calls of a component, or of the members of a group.
type responder struct {
	members  []*member
	inbox    []core.Message
	out      core.Output
	groupRun *groupRun         // the group's last one, if any
	batch    *wire.AheadWriter // shared by all of those
	// newComponent makes the component of a further run. It is nil where the process serves only one.
	newComponent func() core.Component
}

// A member is a component, with what its last step asked for.
type member struct {
	timing.Timed
	name string
	spec core.Spec
	// reported is how much of its computing time has been reported to the host.
	reported time.Duration
	next     core.Time
	busy     bool
	// failure is the error of a step that it took ahead in its group. It is returned when the host
	// asks for that step.
	failure error
}

func newResponder(components []core.Component) (r responder) {
	for _, c := range components {
		r.members = append(r.members, &member{Timed: timing.Timed{Component: c}})
	}
	return r
}

func (m *member) Step(in core.Input, out *core.Output) (err error) {
	defer core.Recover(&err)
	if m.failure != nil {
		return m.failure
	}
	err = m.Timed.Step(in, out)
	m.next, m.busy = out.Next, out.Busy
	return err
}

func (r *responder) respond(request *pb.Request) *pb.Reply {
	reply, err := r.dispatch(request)
	if err != nil {
		reply = &pb.Reply{Kind: &pb.Reply_Failure{Failure: wire.EncodeFailure(err)}}
	}
	reply.Serial = request.Serial
	return reply
}

func (r *responder) dispatch(request *pb.Request) (reply *pb.Reply, err error) {
	defer core.Recover(&err)
	if int(request.Member) >= len(r.members) {
		return nil, fmt.Errorf("the group has more components than the %d that this program serves", len(r.members))
	}
	switch m := r.members[request.Member]; kind := request.Kind.(type) {
	case *pb.Request_Describe:
		m.spec = m.Describe()
		return &pb.Reply{Kind: &pb.Reply_Spec{Spec: wire.EncodeSpec(m.spec)}, Renewable: r.newComponent != nil}, nil
	case *pb.Request_Renew:
		if r.newComponent == nil {
			return nil, errors.New("the plugin serves only one run")
		}
		*m = member{Timed: timing.Timed{Component: r.newComponent()}}
		return &pb.Reply{Kind: &pb.Reply_Renewed{Renewed: &pb.Renewed{}}}, nil
	case *pb.Request_Start:
		m.name = kind.Start.Name
		err := m.Start(wire.DecodeSetup(kind.Start))
		return &pb.Reply{Kind: &pb.Reply_Started{Started: &pb.Started{}}}, err
	case *pb.Request_Step:
		stepped, err := r.steps(m, kind.Step)
		return r.timed(stepped), err
	case *pb.Request_Onward:
		return r.timed(&pb.Stepped{Ahead: r.groupRun.nextBatch(kind.Onward.Ahead)}), nil
	default:
		return nil, errors.New("the plugin does not know this request; build it with a newer quaytwin")
	}
}

// timed makes a reply with what each member has computed since the last.
func (r *responder) timed(stepped *pb.Stepped) *pb.Reply {
	if stepped == nil {
		return nil
	}
	for _, m := range r.members {
		stepped.Computed, m.reported = append(stepped.Computed, int64(m.Spent-m.reported)), m.Spent
	}
	return &pb.Reply{Kind: &pb.Reply_Stepped{Stepped: stepped}}
}

// steps takes the step that was asked for, and then those that the component or its group can take alone.
func (r *responder) steps(m *member, request *pb.Step) (*pb.Stepped, error) {
	began := time.Now()
	var err error
	if r.inbox, err = wire.DecodeMessages(r.inbox[:0], request.Inbox); err != nil {
		return nil, err
	}
	in := core.Input{Now: core.Time(request.Now), Inbox: r.inbox, Alone: core.Time(request.Alone)}
	last, err := r.step(m, in)
	if err != nil {
		return nil, err
	}
	stepped := &pb.Stepped{Outputs: []*pb.Output{last}}
	if len(r.members) > 1 {
		stepped.Ahead = r.runAhead(request)
		return stepped, nil
	}
	for size := 0; wire.MayRunAhead(last, in.Now, in.Alone); {
		size += proto.Size(last)
		if len(stepped.Outputs) >= batchSteps || size >= batchBytes || time.Since(began) >= batchTime {
			break
		}
		in.Now, in.Inbox = wire.Next(last), nil
		if last, err = r.step(m, in); err != nil {
			// The run may yet end before this step, so the host holds the failure until its time.
			stepped.Failure = wire.EncodeFailure(err)
			break
		}
		stepped.Outputs = append(stepped.Outputs, last)
	}
	return stepped, nil
}

func (r *responder) step(m *member, in core.Input) (*pb.Output, error) {
	r.out.Reset()
	if err := m.Step(in, &r.out); err != nil {
		return nil, err
	}
	return wire.EncodeOutput(&r.out)
}
