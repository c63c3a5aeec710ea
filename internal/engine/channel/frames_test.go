package channel

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"testing"
	"testing/iotest"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	pb "github.com/quaytwin/quaytwin/proto"
)

var (
	mail       = []*pb.Envelope{{Sender: "calls", Topic: "acme.Tide", Body: []byte{1, 2}}, {Topic: "x"}}
	usualStep  = &pb.Request{Serial: 9, Member: 1, Kind: &pb.Request_Step{Step: &pb.Step{Now: -5, Alone: 1 << 60, Inbox: mail}}}
	usualReply = &pb.Reply{Serial: 9, Kind: &pb.Reply_Stepped{Stepped: &pb.Stepped{Computed: []int64{700}, Outputs: []*pb.Output{
		{Next: new(int64(0)), Busy: true},
		{Messages: mail, Samples: []*pb.Sample{{Kind: "berth", Id: "nörth", Fields: []*pb.Field{
			{Key: "a", Value: &pb.Field_Float{Float: 1.5}}, {Key: "b", Value: &pb.Field_Int{Int: -1}},
			{Key: "c", Value: &pb.Field_Text{Text: "ship"}}, {Key: "d", Value: &pb.Field_Bool{}},
		}}}},
	}}}}
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func encoded(t testing.TB, message proto.Message) []byte {
	t.Helper()
	data, err := proto.Marshal(message)
	must(t, err)
	return data
}

func TestAFrameIsItsSizeAndThenItsMessage(t *testing.T) {
	var sent bytes.Buffer
	must(t, newFrames(&sent).send(&pb.Request{Serial: 7}))
	if want := []byte{2, 0, 0, 0, 4 << 3, 7}; !bytes.Equal(sent.Bytes(), want) {
		t.Errorf("sent %v, want %v", sent.Bytes(), want)
	}
}

// FuzzFrames reads any bytes as frames, arriving one byte at a time.
func FuzzFrames(f *testing.F) {
	for _, seed := range []string{"", "\x00\x00\x00\x00\x02\x00\x00\x00ab\x01", "\x00\x00\x00\x10short", "\x01\x00\x00\x10", "\xff\xff\xff\xff"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, rest []byte) {
		in := newFrames(struct {
			io.Reader
			io.Writer
		}{Reader: iotest.OneByteReader(bytes.NewReader(rest))})
		for {
			got, err := in.receive()
			size := int64(len(rest)) // more than is left, if the size is cut short
			if len(rest) >= 4 {
				size = int64(binary.LittleEndian.Uint32(rest))
			}
			switch {
			case size > 256<<20:
				if status.Code(err) != codes.ResourceExhausted {
					t.Fatalf("a size of %d gives %v", size, err)
				}
				return
			case size+4 > int64(len(rest)):
				if !errors.Is(err, errEnded) {
					t.Fatalf("half a frame gives %v", err)
				}
				return
			case err != nil || !bytes.Equal(got, rest[4:4+size]):
				t.Fatalf("got %q and %v from %q", got, err, rest)
			}
			rest = rest[4+size:]
		}
	})
}

func TestUsualMessagesAreDecodedQuickly(t *testing.T) {
	var d decoder
	if got := d.decodeRequest(encoded(t, usualStep)); !proto.Equal(got, usualStep) {
		t.Errorf("the request is %v", got)
	}
	if got := d.decodeReply(encoded(t, usualReply)); !proto.Equal(got, usualReply) {
		t.Errorf("the reply is %v", got)
	}
}

// FuzzDecoder holds the decoder to protobuf's own reading, whatever it has read before.
func FuzzDecoder(f *testing.F) {
	step, reply := encoded(f, usualStep), encoded(f, usualReply)
	f.Add(reply, step)
	f.Add(step, reply)
	f.Add(reply, bytes.Repeat(reply, 2))
	f.Add(reply, bytes.Replace(reply, []byte("berth"), []byte("b\xffrth"), 1))
	f.Add(reply, encoded(f, &pb.Reply{Kind: &pb.Reply_Stepped{Stepped: &pb.Stepped{Outputs: []*pb.Output{{}, {}}, Computed: []int64{1, 2}}}}))
	f.Fuzz(func(t *testing.T, before, data []byte) {
		var host, plugin decoder
		host.decodeReply(before)
		plugin.decodeRequest(before)
		wantAsProtobuf := func(got proto.Message, err error, want proto.Message) {
			if wantErr := proto.Unmarshal(data, want); (err == nil) != (wantErr == nil) || err == nil && !proto.Equal(got, want) {
				t.Fatalf("got %v (%v), want %v (%v)", got, err, want, wantErr)
			}
		}
		reply, err := decode(data, host.decodeReply)
		wantAsProtobuf(reply, err, &pb.Reply{})
		request, err := decode(data, plugin.decodeRequest)
		wantAsProtobuf(request, err, &pb.Request{})
	})
}
