package channel

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"path/filepath"
	"time"

	"google.golang.org/protobuf/proto"

	pb "github.com/quaytwin/quaytwin/proto"
)

const (
	// A plugin connects before it replies, so only one that has not done so meets acceptLimit.
	acceptLimit = 5 * time.Second
	// streamGrace is how long the stream is given to say why a channel has ended.
	streamGrace = time.Second
)

// ErrStrayReply says that a plugin has replied on the stream after it took another channel.
var ErrStrayReply = errors.New("a reply came on the stream after the plugin had left it")

// Host is the host's end. Its methods behave as those of the stream do.
type Host struct {
	stream pb.Component_RunClient
	// Until the first reply: the offer, and what it names.
	offer    *pb.Offer
	listener *net.UnixListener
	memory   *offeredMemory

	taken   pb.Channel
	pipe    pipe
	frames  *frames
	decoder decoder
	// streamEnd is closed when the stream has ended, with streamErr.
	streamEnd chan struct{}
	streamErr error
}

// NewHost wraps a new stream, and offers every channel up to quickest that this machine can make.
// dir is a private directory for the socket.
func NewHost(stream pb.Component_RunClient, quickest pb.Channel, dir string) *Host {
	h := &Host{stream: stream}
	if quickest == pb.Channel_CHANNEL_STREAM {
		return h
	}
	h.offer = &pb.Offer{}
	path := filepath.Join(dir, "channel")
	if listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: path}); err == nil {
		h.listener, h.offer.Socket = listener, path
	}
	if quickest == pb.Channel_CHANNEL_MEMORY {
		if memory, err := offerMemory(); err == nil {
			h.memory, h.offer.Memory, h.offer.MemoryToken = memory, memory.path, memory.token
		}
	}
	return h
}

// Taken is the channel that the plugin has taken.
func (h *Host) Taken() pb.Channel { return h.taken }

// Send sends a request. It gives io.EOF if the plugin has gone, and leaves it to Recv to say why.
func (h *Host) Send(request *pb.Request) error {
	if h.frames == nil {
		request.Offer = h.offer
		return h.stream.Send(request)
	}
	err := h.frames.send(request)
	if errors.Is(err, errEnded) {
		return io.EOF
	}
	return err
}

// Recv waits for a reply, which is good until the next. Its strings and bodies may be kept.
func (h *Host) Recv() (*pb.Reply, error) {
	if h.frames == nil {
		reply, err := h.stream.Recv()
		if err == nil && h.offer != nil {
			err = h.changeTo(reply.Channel)
		}
		return reply, err
	}
	data, err := h.frames.receive()
	if err == nil {
		return decode(data, h.decoder.decodeReply)
	}
	if !errors.Is(err, errEnded) {
		return nil, err
	}
	select {
	case <-h.streamEnd:
		return nil, h.streamErr
	case <-time.After(streamGrace):
		return nil, io.EOF
	}
}

// Encoded gives the bytes of the last request and its reply, which are good until the next.
func (h *Host) Encoded(request *pb.Request, reply *pb.Reply) (requestBytes, replyBytes []byte) {
	if h.frames != nil {
		return h.frames.sent[sizeBytes:], h.frames.received
	}
	// The stream does not show its bytes. It has carried both, so they can be encoded.
	requestBytes, _ = proto.Marshal(request)
	replyBytes, _ = proto.Marshal(reply)
	return requestBytes, replyBytes
}

func (h *Host) changeTo(taken pb.Channel) (err error) {
	defer h.withdrawOffer()
	switch {
	case taken == pb.Channel_CHANNEL_STREAM:
		return nil
	case taken == pb.Channel_CHANNEL_SOCKET && h.listener != nil:
		h.pipe, err = acceptSocket(h.listener)
	case taken == pb.Channel_CHANNEL_MEMORY && h.memory != nil:
		h.pipe, err = h.memory.open()
	default:
		err = errors.New("it was not offered")
	}
	if err != nil {
		return fmt.Errorf("the plugin took %s: %w", taken, err)
	}
	h.taken, h.frames, h.streamEnd = taken, newFrames(h.pipe), make(chan struct{})
	go h.watchStream()
	return nil
}

// watchStream interrupts the channel when the plugin dies or the stream's context ends.
func (h *Host) watchStream() {
	_, err := h.stream.Recv()
	h.streamErr = cmp.Or(err, ErrStrayReply)
	close(h.streamEnd)
	h.pipe.interrupt()
}

func (h *Host) withdrawOffer() {
	if h.listener != nil {
		_ = h.listener.Close() // the socket goes with its directory in any case
	}
	if h.memory != nil {
		_ = h.memory.file.Close() // it was never on a disk
	}
	h.offer, h.listener, h.memory = nil, nil, nil
}

// CloseSend tells the plugin that no more requests will come.
func (h *Host) CloseSend() error {
	if h.pipe != nil {
		_ = h.pipe.CloseWrite() // fails only if the plugin has gone
	}
	return h.stream.CloseSend()
}

// Close frees the channel. The stream ends with its context.
func (h *Host) Close() {
	h.withdrawOffer()
	if h.pipe != nil {
		_ = h.pipe.Close() // nothing more is wanted of it
	}
}
