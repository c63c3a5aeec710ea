package wire

import (
	"unicode/utf8"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	pb "github.com/quaytwin/quaytwin/proto"
)

// The messages that are sent for every container are encoded and decoded here without reflection,
// to the same bytes as the protobuf library's. Whatever is out of the ordinary, such as an unknown
// field or text that is not UTF-8, is left to that library. A test fails if a field is missing here.

const (
	jobTopic         = "quaytwin.v1.Job"
	craneReadyTopic  = "quaytwin.v1.CraneReady"
	transferredTopic = "quaytwin.v1.Transferred"
	handoverTopic    = "quaytwin.v1.Handover"
	dispatchTopic    = "quaytwin.v1.Dispatch"
)

// appendFrequent reports whether it could encode the body.
func appendFrequent(to []byte, topic string, body any) (_ []byte, ok bool) {
	w := fieldWriter(to)
	switch m := body.(type) {
	case *pb.Job:
		if ok = topic == jobTopic && plain(m) && m.Cycle == nil && utf8.ValidString(m.Ship); ok {
			w = w.int(1, m.Id).int32(2, m.Crane).int32(3, m.Stack).bool(4, m.Loading).text(5, m.Ship).int(6, m.Number).bool(7, m.Twin).int(9, m.Container)
		}
	case *pb.CraneReady:
		if ok = topic == craneReadyTopic && plain(m) && len(m.Down) == 0; ok {
			w = w.int(1, m.Job).int(2, m.Begins).int(3, m.Prepared).int(4, m.Transfer)
		}
	case *pb.Transferred:
		if ok = topic == transferredTopic && plain(m); ok {
			w = w.int32(1, m.Crane)
		}
	case *pb.Handover:
		if ok = topic == handoverTopic && plain(m); ok {
			w = w.int(1, m.Job).int32(2, m.Vehicle).int32(3, m.Place).bool(4, m.Dropoff).int(5, m.Departed).int(6, m.Arrived).
				int(7, m.Began).int(8, m.Prepared).int(9, m.Started).int(10, m.VehicleDown).int(11, m.CraneDown)
		}
	case *pb.Dispatch:
		if topic == dispatchTopic && plain(m) && utf8.ValidString(m.Reason) {
			return appendDispatch(w, m)
		}
	default:
		w, ok = appendOfYard(w, topic, body)
	}
	return w, ok
}

func appendDispatch(w fieldWriter, m *pb.Dispatch) (_ []byte, ok bool) {
	for _, stop := range m.Stops {
		if !plain(stop) {
			return nil, false
		}
		w = append(w, tag(1, protowire.BytesType), 0)
		start := len(w)
		w = w.int(1, stop.Job).int32(2, stop.Vehicle).bool(3, stop.Dropoff)
		w[start-1] = byte(len(w) - start) // at most 24, so its length takes one byte
	}
	return w.text(2, m.Reason), true
}

// plain reports whether a message is there, and has no field of a later release.
func plain[M any, P interface {
	*M
	proto.Message
}](m P) bool {
	return m != nil && len(m.ProtoReflect().GetUnknown()) == 0
}

// decodeFrequent reports whether it could decode the data.
func decodeFrequent(topic string, data []byte) (body any, ok bool) {
	r := fieldReader{data: data}
	switch topic {
	case jobTopic:
		body = &pb.Job{Id: r.int(1), Crane: r.int32(2), Stack: r.int32(3), Loading: r.bool(4), Ship: r.text(5), Number: r.int(6), Twin: r.bool(7), Container: r.int(9)}
	case craneReadyTopic:
		body = &pb.CraneReady{Job: r.int(1), Begins: r.int(2), Prepared: r.int(3), Transfer: r.int(4)}
	case transferredTopic:
		body = &pb.Transferred{Crane: r.int32(1)}
	case handoverTopic:
		body = &pb.Handover{
			Job: r.int(1), Vehicle: r.int32(2), Place: r.int32(3), Dropoff: r.bool(4), Departed: r.int(5), Arrived: r.int(6),
			Began: r.int(7), Prepared: r.int(8), Started: r.int(9), VehicleDown: r.int(10), CraneDown: r.int(11),
		}
	case dispatchTopic:
		body = r.dispatch()
	default:
		body = r.ofYard(topic)
	}
	return body, body != nil && r.whole()
}

func (r *fieldReader) dispatch() *pb.Dispatch {
	// Most have a pickup and a dropoff, which then take no allocations of their own.
	room := &struct {
		dispatch pb.Dispatch
		pointers [2]*pb.Stop
		stops    [2]pb.Stop
	}{}
	stops := room.pointers[:0]
	for r.at(1, protowire.BytesType) {
		var stop *pb.Stop
		if len(stops) < len(room.stops) {
			stop = &room.stops[len(stops)]
		} else {
			stop = &pb.Stop{}
		}
		inner := fieldReader{data: r.bytes(1)}
		stop.Job, stop.Vehicle, stop.Dropoff = inner.int(1), inner.int32(2), inner.bool(3)
		stops, r.failed = append(stops, stop), r.failed || !inner.whole()
	}
	room.dispatch.Stops, room.dispatch.Reason = stops, r.text(2)
	return &room.dispatch
}

// tag is the one byte that begins a field whose number is below 16.
func tag(number byte, kind protowire.Type) byte { return number<<3 | byte(kind) }

// A fieldWriter appends fields, and leaves out those that are zero.
type fieldWriter []byte

func (w fieldWriter) int(number byte, v int64) fieldWriter {
	if v == 0 {
		return w
	}
	return protowire.AppendVarint(append(w, tag(number, protowire.VarintType)), uint64(v))
}

func (w fieldWriter) int32(number byte, v int32) fieldWriter { return w.int(number, int64(v)) }

func (w fieldWriter) bool(number byte, v bool) fieldWriter {
	return w.int(number, int64(protowire.EncodeBool(v)))
}

func (w fieldWriter) text(number byte, v string) fieldWriter {
	if v == "" {
		return w
	}
	return protowire.AppendString(append(w, tag(number, protowire.BytesType)), v)
}

// A fieldReader reads fields in the order of their numbers, and gives zero for one that is not next.
type fieldReader struct {
	data   []byte
	failed bool
}

// whole reports whether all of the data has been read.
func (r *fieldReader) whole() bool { return !r.failed && len(r.data) == 0 }

func (r *fieldReader) at(number byte, kind protowire.Type) bool {
	return len(r.data) > 0 && r.data[0] == tag(number, kind)
}

// skip passes a tag and a value of the size that protowire gave, which is negative for an error.
func (r *fieldReader) skip(size int) {
	if size < 0 {
		r.data, r.failed = nil, true
		return
	}
	r.data = r.data[1+size:]
}

func (r *fieldReader) int(number byte) int64 {
	if !r.at(number, protowire.VarintType) {
		return 0
	}
	v, size := protowire.ConsumeVarint(r.data[1:])
	r.skip(size)
	return int64(v)
}

func (r *fieldReader) int32(number byte) int32 { return int32(r.int(number)) }

func (r *fieldReader) bool(number byte) bool { return r.int(number) != 0 }

func (r *fieldReader) bytes(number byte) []byte {
	if !r.at(number, protowire.BytesType) {
		return nil
	}
	v, size := protowire.ConsumeBytes(r.data[1:])
	r.skip(size)
	return v
}

func (r *fieldReader) text(number byte) string {
	v := r.bytes(number)
	r.failed = r.failed || !utf8.Valid(v)
	return string(v)
}
