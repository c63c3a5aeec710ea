package channel

import (
	"errors"
	"io"

	pb "github.com/quaytwin/quaytwin/proto"
)

// Plugin is the plugin's end. Its methods behave as those of the stream do.
type Plugin struct {
	stream  pb.Component_RunServer
	offer   *pb.Offer // from the first request, until the reply to it
	pipe    pipe
	frames  *frames
	decoder decoder
}

// NewPlugin wraps a new stream, and takes the quickest channel on offer that it can open.
func NewPlugin(stream pb.Component_RunServer) *Plugin { return &Plugin{stream: stream} }

// Recv waits for a request. It gives io.EOF when the host has no more. A step is good until the next
// step, and its strings and bodies may be kept.
func (p *Plugin) Recv() (*pb.Request, error) {
	if p.frames == nil {
		request, err := p.stream.Recv()
		p.offer = request.GetOffer()
		return request, err
	}
	data, err := p.frames.receive()
	switch {
	case errors.Is(err, errEnded):
		return nil, io.EOF
	case err != nil:
		return nil, err
	}
	return decode(data, p.decoder.decodeRequest)
}

// Send sends a reply.
func (p *Plugin) Send(reply *pb.Reply) error {
	if p.frames != nil {
		return p.frames.send(reply)
	}
	if p.offer != nil {
		if p.pipe, reply.Channel = open(p.offer); p.pipe != nil {
			p.frames = newFrames(p.pipe)
			go p.watchStream()
		}
		p.offer = nil
	}
	return p.stream.Send(reply)
}

// watchStream interrupts the channel when the host ends the stream, or dies.
func (p *Plugin) watchStream() {
	_, _ = p.stream.Recv() // nothing but its end can come
	p.pipe.interrupt()
}

// open passes over a channel that is not offered or is out of reach, as from inside a container.
func open(offer *pb.Offer) (pipe, pb.Channel) {
	if memory, err := openMemory(offer.Memory, offer.MemoryToken); err == nil {
		return memory, pb.Channel_CHANNEL_MEMORY
	}
	if socket, err := dialSocket(offer.Socket); err == nil {
		return socket, pb.Channel_CHANNEL_SOCKET
	}
	return nil, pb.Channel_CHANNEL_STREAM
}
