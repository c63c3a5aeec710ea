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
	// A frame is read in pieces of this size, so that a garbled size claims no memory.
	pieceBytes = 64 << 10
	// A buffer that has grown beyond this is not kept for the next frame.
	keptBytes = 8 << 20
)

// errEnded says that a pipe has been closed or interrupted. The stream knows why.
var errEnded = errors.New("the channel has ended")

// frames sends and receives messages, each as its size and then its bytes.
type frames struct {
	reader *bufio.Reader
	writer io.Writer
	buffer []byte
}

func newFrames(p io.ReadWriter) *frames { return &frames{reader: bufio.NewReader(p), writer: p} }

func (f *frames) send(message proto.Message) error {
	frame, err := proto.MarshalOptions{}.MarshalAppend(append(f.buffer, make([]byte, sizeBytes)...), message)
	if err != nil {
		return fmt.Errorf("cannot encode a message: %w", err)
	}
	defer f.keep(frame)
	size := len(frame) - sizeBytes
	if size > wire.MaxBytes {
		return tooLarge(int64(size))
	}
	binary.LittleEndian.PutUint32(frame, uint32(size))
	if _, err := f.writer.Write(frame); err != nil {
		return ended(err)
	}
	return nil
}

// receive fills an empty message.
func (f *frames) receive(message proto.Message) error {
	head, err := f.reader.Peek(sizeBytes)
	if err != nil {
		return ended(err)
	}
	size := int64(binary.LittleEndian.Uint32(head))
	if size > wire.MaxBytes {
		return tooLarge(size)
	}
	_, _ = f.reader.Discard(sizeBytes) // Peek has read them
	data := f.buffer
	for len(data) < int(size) {
		have, piece := len(data), min(int(size)-len(data), pieceBytes)
		data = slices.Grow(data, piece)[:have+piece]
		if _, err := io.ReadFull(f.reader, data[have:]); err != nil {
			return ended(err)
		}
	}
	defer f.keep(data)
	if err := (proto.UnmarshalOptions{Merge: true}).Unmarshal(data, message); err != nil {
		return fmt.Errorf("cannot decode a message: %w", err)
	}
	return nil
}

func (f *frames) keep(buffer []byte) {
	if cap(buffer) <= keptBytes {
		f.buffer = buffer[:0]
	}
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
