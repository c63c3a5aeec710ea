package wire

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	pb "github.com/quaytwin/quaytwin/proto"
)

var frequent = []proto.Message{
	&pb.Job{}, &pb.CraneReady{}, &pb.Transferred{}, &pb.Handover{}, &pb.Dispatch{},
	&pb.SlotWanted{}, &pb.SlotOrder{}, &pb.YardMove{}, &pb.AtYardCrane{}, &pb.YardCraneReady{},
	&pb.TruckWanted{}, &pb.TruckInside{}, &pb.TruckServed{}, &pb.TruckLeft{},
}

// fill sets most fields of a message, whichever it has, to numbers of every size and sign.
func fill(m protoreflect.Message, random *rand.Rand) {
	for fields, i := m.Descriptor().Fields(), 0; i < fields.Len(); i++ {
		switch f, v := fields.Get(i), int64(random.Uint64())>>random.IntN(64); {
		case random.IntN(4) == 0:
		case f.IsList():
			for range random.IntN(5) {
				fill(m.Mutable(f).List().AppendMutable().Message(), random)
			}
		case f.Kind() == protoreflect.MessageKind:
			fill(m.Mutable(f).Message(), random)
		case f.Kind() == protoreflect.Int32Kind:
			m.Set(f, protoreflect.ValueOf(int32(v)))
		case f.Kind() == protoreflect.EnumKind:
			m.Set(f, protoreflect.ValueOf(protoreflect.EnumNumber(v)))
		case f.Kind() == protoreflect.BoolKind:
			m.Set(f, protoreflect.ValueOf(true))
		case f.Kind() == protoreflect.StringKind:
			m.Set(f, protoreflect.ValueOf(string(bytes.Repeat([]byte("海"), random.IntN(99)))))
		default:
			m.Set(f, protoreflect.ValueOf(v))
		}
	}
}

func TestFrequentMessagesHaveTheLibrarysBytes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, kind := range frequent {
		for trial := range 500 {
			m, topic := kind.ProtoReflect().New(), string(proto.MessageName(kind))
			fill(m, random)
			ready, _ := m.Interface().(*pb.CraneReady)
			job, _ := m.Interface().(*pb.Job)
			move, _ := m.Interface().(*pb.YardMove)
			wanted, _ := m.Interface().(*pb.SlotWanted)
			ordinary := len(ready.GetDown()) == 0 && job.GetCycle() == nil && move.GetDetails() == nil && (wanted == nil || wanted.Container != nil) && trial%10 != 0
			if trial%10 == 0 {
				m.SetUnknown([]byte{15 << 3, 1})
			}
			want, _ := proto.MarshalOptions{Deterministic: true}.Marshal(m.Interface())
			if got, err := appendBody(nil, topic, m.Interface()); err != nil || !bytes.Equal(got, want) {
				t.Fatalf("%s %v is encoded as %x (%v), want %x", topic, m.Interface(), got, err, want)
			}
			if got, err := decodeBody(topic, want); err != nil || !proto.Equal(got.(proto.Message), m.Interface()) {
				t.Fatalf("%s %v is decoded as %v (%v)", topic, m.Interface(), got, err)
			}
			_, encoded := appendFrequent(nil, topic, m.Interface())
			if _, decoded := decodeFrequent(topic, want); encoded != ordinary || decoded != ordinary {
				t.Fatalf("%s %v: without the library, encoded is %v and decoded %v", topic, m.Interface(), encoded, decoded)
			}
		}
	}
}

func FuzzFrequentMessagesAreReadAsTheLibraryReadsThem(f *testing.F) {
	for _, seed := range []string{"", "\x08", "\x10\x01\x08\x02", "\x08\x01\x08\x02", "\x2a\x01\xff", "\x0a\x05\x08", "\x0a\x02\x20\x01", "\x20\x02"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, kind := range frequent {
			want := kind.ProtoReflect().New().Interface()
			wantErr := proto.Unmarshal(data, want)
			got, err := decodeBody(string(proto.MessageName(kind)), data)
			if (err == nil) != (wantErr == nil) || (err == nil && !proto.Equal(got.(proto.Message), want)) {
				t.Errorf("%T: got %v (%v), want %v (%v)", kind, got, err, want, wantErr)
			}
		}
	})
}
