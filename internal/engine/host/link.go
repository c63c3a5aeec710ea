package host

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/quaytwin/quaytwin/internal/engine/channel"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
	pb "github.com/quaytwin/quaytwin/proto"
)

// exitGrace is how long a plugin whose stream has ended is given to exit before it is killed.
const exitGrace = time.Second

var (
	errClosed     = errors.New("the plugin has been closed")
	errExtraReply = errors.New("the plugin broke the protocol: it sent more replies than it was asked for")
)

// A link is the stream to a plugin process. It turns whatever goes wrong on it into one error.
type link struct {
	caller context.Context
	// life is cancelled by the first thing that goes wrong, which becomes its cause. That interrupts
	// the stream and kills the process.
	life context.Context
	end  context.CancelCauseFunc

	// detach frees a process that may be kept from the end of caller. It reports whether it was in time.
	detach    func() bool
	renewable bool

	child  *child
	client *plugin.Client
	// stream changes over to a quicker channel if the plugin takes one.
	stream *channel.Host

	serial uint64 // of the last request
	// turn counts the beginnings and ends of exchanges, so it is odd while a reply is awaited.
	turn atomic.Uint64

	closeOnce sync.Once
	closeErr  error
}

// exchange sends a request and waits for its reply. A Failure comes back as the error.
func (l *link) exchange(request *pb.Request) (*pb.Reply, error) {
	if l.life.Err() != nil {
		return nil, l.fail(context.Cause(l.life))
	}
	l.serial++
	request.Serial = l.serial
	l.turn.Add(1)
	reply, err := l.roundTrip(request)
	l.turn.Add(1)
	if err != nil {
		return nil, l.fail(l.whyBroken(err))
	}
	if reply.Serial != 0 && reply.Serial != l.serial {
		return nil, l.fail(errExtraReply)
	}
	if failure := reply.GetFailure(); failure != nil {
		return nil, wire.DecodeFailure(failure)
	}
	return reply, nil
}

func (l *link) roundTrip(request *pb.Request) (*pb.Reply, error) {
	// Send gives io.EOF on a broken stream, and leaves it to Recv to say why.
	if err := l.stream.Send(request); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	return l.stream.Recv()
}

// watchdog ends the link when one exchange lasts longer than limit. It polls turn, so that a step
// needs no timer of its own. It counts polls instead of reading the clock, so that the time for which
// the host was suspended does not count against the plugin.
func (l *link) watchdog(limit time.Duration) {
	period := min(max(limit/20, time.Millisecond), 250*time.Millisecond)
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	var seen uint64
	for waited := time.Duration(0); waited < limit; {
		select {
		case <-l.life.Done():
			return
		case <-ticker.C:
		}
		if turn := l.turn.Load(); turn == seen && turn%2 == 1 {
			waited += period
		} else {
			seen, waited = turn, 0
		}
	}
	l.end(fmt.Errorf("no reply in %v; raise the scenario's plugin_timeout if it needs longer", limit))
}

// whyBroken finds the cause behind an error of the stream.
func (l *link) whyBroken(err error) error {
	code, text := status.Code(err), status.Convert(err).Message()
	ended := errors.Is(err, io.EOF)
	switch {
	case errors.Is(err, channel.ErrStrayReply):
		return errExtraReply
	case code == codes.ResourceExhausted:
		return fmt.Errorf("a request or reply may hold at most %d MiB: %s", wire.MaxBytes>>20, text)
	case (ended || code == codes.Unavailable || code == codes.Canceled) && l.child.exitsWithin(exitGrace):
		return fmt.Errorf("the process ended (%s)", l.child.state)
	case ended:
		return errors.New("the plugin ended its stream without a reply")
	default:
		return fmt.Errorf("the stream broke: %s", text)
	}
}

// fail ends the plugin, and returns the first thing that went wrong with its last output.
func (l *link) fail(cause error) error {
	l.end(cause)
	_ = l.close() // Close reports it
	if l.caller.Err() != nil {
		return context.Cause(l.caller)
	}
	return l.child.output.appendTo(context.Cause(l.life))
}

// checkNoExtraReply reads past the last reply. For a plugin that does not number its replies, this is
// the only way to notice that they have got out of step with the requests.
func (l *link) checkNoExtraReply() (err error) {
	if _, ended := l.stream.Recv(); ended == nil || errors.Is(ended, channel.ErrStrayReply) {
		err = errExtraReply
	}
	return err
}

// close lets a sound plugin exit, kills what is left, and waits until it has gone.
func (l *link) close() error {
	l.closeOnce.Do(func() {
		extraReply := make(chan error, 1)
		// A stream may not be closed while it is being written to.
		if l.life.Err() == nil && l.turn.Load()%2 == 0 {
			_ = l.stream.CloseSend() // always nil
			go func() { extraReply <- l.checkNoExtraReply() }()
			l.child.closeStdin()
			l.child.exitsWithin(exitGrace)
		} else {
			extraReply <- nil
		}
		l.end(errClosed)
		l.closeErr = errors.Join(l.child.finish(), <-extraReply)
		if l.stream != nil {
			l.stream.Close()
		}
		// Only now that the process is dead: Kill would wait for ever on a stopped one.
		l.client.Kill()
	})
	return l.closeErr
}
