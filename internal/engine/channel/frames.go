package channel

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/internal/engine/wire"
)

const (
	// sizeBytes is the length of the size that starts a frame.
	sizeBytes = 4
	// A frame is read in pieces that double from this size, so that a garbled size claims no memory.
	firstPieceBytes = 64 << 10
)

// errEnded says that a pipe has been closed or interrupted. The stream knows why.
var errEnded = errors.New("the channel has ended")

// frames sends and receives messages, each as its size and then its bytes.
type frames struct {
	reader *bufio.Reader
	writer io.Writer
	// The last frame that was sent, and the last message that was received. Their memory is used again.
	sent, received []byte
}

func newFrames(p io.ReadWriter) *frames { return &frames{reader: bufio.NewReader(p), writer: p} }

func (f *frames) send(message proto.Message) (err error) {
	f.sent = append(f.sent[:0], make([]byte, sizeBytes)...)
	if f.sent, err = (proto.MarshalOptions{}).MarshalAppend(f.sent, message); err != nil {
		return fmt.Errorf("cannot encode a message: %w", err)
	}
	size := len(f.sent) - sizeBytes
	if size > wire.MaxBytes {
		return tooLarge(int64(size))
	}
	binary.LittleEndian.PutUint32(f.sent, uint32(size))
	if _, err := f.writer.Write(f.sent); err != nil {
		return ended(err)
	}
	return nil
}

// receive gives the bytes of the next message, which are good until it is called again.
func (f *frames) receive() ([]byte, error) {
	head, err := f.reader.Peek(sizeBytes)
	if err != nil {
		return nil, ended(err)
	}
	size := int64(binary.LittleEndian.Uint32(head))
	if size > wire.MaxBytes {
		return nil, tooLarge(size)
	}
	_, _ = f.reader.Discard(sizeBytes) // Peek has read them
	for f.received = f.received[:0]; len(f.received) < int(size); {
		have := len(f.received)
		piece := min(int(size)-have, max(have, firstPieceBytes))
		f.received = slices.Grow(f.received, piece)[:have+piece]
		if _, err := io.ReadFull(f.reader, f.received[have:]); err != nil {
			return nil, ended(err)
		}
	}
	return f.received, nil
}

// decode reads a message with one of a decoder's methods, or else with protobuf.
func decode[T any, M interface {
	*T
	proto.Message
}](data []byte, quickly func([]byte) M) (M, error) {
	if message := quickly(data); message != nil {
		return message, nil
	}
	message := M(new(T))
	if err := proto.Unmarshal(data, message); err != nil {
		return nil, fmt.Errorf("cannot decode a message: %w", err)
	}
	return message, nil
}

// tooLarge has the code that the stream gives for the same fault.
func tooLarge(size int64) error {
	return status.Errorf(codes.ResourceExhausted, "this one has %d bytes", size)
}

// errGarbled says that the other end has written where it should not.
var errGarbled = errors.New("the shared memory has been overwritten")

// ended turns the many ways in which a pipe can end into one.
func ended(err error) error {
	if errors.Is(err, errGarbled) {
		return err
	}
	return errEnded
}
