package channel

import (
	"bytes"
	"math"
	"unicode/utf8"

	"google.golang.org/protobuf/encoding/protowire"

	pb "github.com/quaytwin/quaytwin/proto"
)

// A decoder reads the two messages that make up nearly all traffic, a plain step and its reply, into
// structs that it uses again for the next. Allocating them was the greatest cost of a step. Strings
// and bodies may be kept.
//
// On any field that it does not know, or any fault, it gives nil and leaves the message to protobuf.
type decoder struct {
	failed bool
	names  map[string]string

	request     pb.Request
	requestStep pb.Request_Step
	step        pb.Step

	reply        pb.Reply
	replyStepped pb.Reply_Stepped
	stepped      pb.Stepped

	outputs   pool[pb.Output]
	envelopes pool[pb.Envelope]
	samples   pool[pb.Sample]
	fields    pool[pb.Field]
}

// maxNames bounds how many topics, kinds and keys a decoder remembers, and maxNameBytes their length.
const maxNames, maxNameBytes = 1024, 128

// A pool hands out the same structs again after each reset, with whatever they last held.
type pool[T any] struct {
	items []*T
	used  int
}

func (p *pool[T]) next() *T {
	if p.used == len(p.items) {
		p.items = append(p.items, new(T))
	}
	p.used++
	return p.items[p.used-1]
}

// A tag is a field's number, as in plugin.proto, shifted left by three, and then one of these types.
const (
	varint    = uint64(protowire.VarintType)
	fixed64   = uint64(protowire.Fixed64Type)
	delimited = uint64(protowire.BytesType)
)

// A cursor goes through the fields of one message.
type cursor struct {
	rest   []byte
	tag    uint64
	number uint64 // the value of a varint or a fixed64
	data   []byte // the value of a delimited field
}

// next moves to the next field. After a fault the tag is 0, which is that of no field.
func (c *cursor) next() bool {
	if len(c.rest) == 0 {
		return false
	}
	tag, n := protowire.ConsumeVarint(c.rest)
	size := -1
	switch value := c.rest[max(n, 0):]; {
	case n < 0:
	case tag&7 == varint:
		c.number, size = protowire.ConsumeVarint(value)
	case tag&7 == fixed64:
		c.number, size = protowire.ConsumeFixed64(value)
	case tag&7 == delimited:
		c.data, size = protowire.ConsumeBytes(value)
	}
	if size < 0 {
		c.tag, c.rest = 0, nil
	} else {
		c.tag, c.rest = tag, c.rest[n+size:]
	}
	return true
}

func (d *decoder) reset() {
	d.failed, d.outputs.used, d.envelopes.used, d.samples.used, d.fields.used = false, 0, 0, 0, 0
}

func (d *decoder) decodeRequest(data []byte) *pb.Request {
	d.reset()
	d.request = pb.Request{}
	for c := (cursor{rest: data}); c.next(); {
		switch {
		case c.tag == 3<<3|delimited && d.request.Kind == nil:
			d.requestStep.Step, d.request.Kind = d.decodeStep(c.data), &d.requestStep
		case c.tag == 4<<3|varint:
			d.request.Serial = c.number
		case c.tag == 5<<3|varint:
			d.request.Member = uint32(c.number)
		default:
			return nil
		}
	}
	if d.failed {
		return nil
	}
	return &d.request
}

func (d *decoder) decodeStep(data []byte) *pb.Step {
	d.step = pb.Step{Inbox: d.step.Inbox[:0]}
	for c := (cursor{rest: data}); c.next(); {
		switch c.tag {
		case 1<<3 | varint:
			d.step.Now = int64(c.number)
		case 2<<3 | delimited:
			d.step.Inbox = append(d.step.Inbox, d.decodeEnvelope(c.data))
		case 3<<3 | varint:
			d.step.Alone = int64(c.number)
		default:
			d.failed = true
		}
	}
	return &d.step
}

func (d *decoder) decodeReply(data []byte) *pb.Reply {
	d.reset()
	d.reply = pb.Reply{}
	for c := (cursor{rest: data}); c.next(); {
		switch {
		case c.tag == 3<<3|delimited && d.reply.Kind == nil:
			d.replyStepped.Stepped, d.reply.Kind = d.decodeStepped(c.data), &d.replyStepped
		case c.tag == 5<<3|varint:
			d.reply.Serial = c.number
		default:
			return nil
		}
	}
	if d.failed {
		return nil
	}
	return &d.reply
}

func (d *decoder) decodeStepped(data []byte) *pb.Stepped {
	d.stepped = pb.Stepped{Outputs: d.stepped.Outputs[:0], Computed: d.stepped.Computed[:0]}
	for c := (cursor{rest: data}); c.next(); {
		switch c.tag {
		case 1<<3 | delimited:
			d.stepped.Outputs = append(d.stepped.Outputs, d.decodeOutput(c.data))
		case 3<<3 | delimited:
			spent, n := protowire.ConsumeVarint(c.data)
			d.stepped.Computed = append(d.stepped.Computed, int64(spent))
			d.failed = d.failed || n != len(c.data) // a group has several
		default:
			d.failed = true
		}
	}
	return &d.stepped
}

func (d *decoder) decodeOutput(data []byte) *pb.Output {
	out := d.outputs.next()
	*out = pb.Output{Messages: out.Messages[:0], Samples: out.Samples[:0]}
	for c := (cursor{rest: data}); c.next(); {
		switch c.tag {
		case 1<<3 | delimited:
			out.Messages = append(out.Messages, d.decodeEnvelope(c.data))
		case 2<<3 | delimited:
			out.Samples = append(out.Samples, d.decodeSample(c.data))
		case 3<<3 | varint:
			out.Next = new(int64(c.number))
		case 4<<3 | varint:
			out.Busy = c.number != 0
		default:
			d.failed = true
		}
	}
	return out
}

func (d *decoder) decodeEnvelope(data []byte) *pb.Envelope {
	envelope := d.envelopes.next()
	*envelope = pb.Envelope{}
	for c := (cursor{rest: data}); c.next(); {
		switch c.tag {
		case 1<<3 | delimited:
			envelope.Sender = d.name(c.data)
		case 2<<3 | delimited:
			envelope.Topic = d.name(c.data)
		case 3<<3 | delimited:
			envelope.Body = bytes.Clone(c.data)
		default:
			d.failed = true
		}
	}
	return envelope
}

func (d *decoder) decodeSample(data []byte) *pb.Sample {
	sample := d.samples.next()
	*sample = pb.Sample{Fields: sample.Fields[:0]}
	for c := (cursor{rest: data}); c.next(); {
		switch c.tag {
		case 1<<3 | delimited:
			sample.Kind = d.name(c.data)
		case 2<<3 | delimited:
			sample.Id = d.text(c.data)
		case 3<<3 | delimited:
			sample.Fields = append(sample.Fields, d.decodeField(c.data))
		default:
			d.failed = true
		}
	}
	return sample
}

func (d *decoder) decodeField(data []byte) *pb.Field {
	field := d.fields.next()
	*field = pb.Field{}
	for c := (cursor{rest: data}); c.next(); {
		switch c.tag {
		case 1<<3 | delimited:
			field.Key = d.name(c.data)
		case 2<<3 | fixed64:
			field.Value = &pb.Field_Float{Float: math.Float64frombits(c.number)}
		case 3<<3 | varint:
			field.Value = &pb.Field_Int{Int: int64(c.number)}
		case 4<<3 | delimited:
			field.Value = &pb.Field_Text{Text: d.text(c.data)}
		case 5<<3 | varint:
			field.Value = &pb.Field_Bool{Bool: c.number != 0}
		default:
			d.failed = true
		}
	}
	return field
}

func (d *decoder) text(data []byte) string {
	d.failed = d.failed || !utf8.Valid(data)
	return string(data)
}

// name is text for a string that is likely to come again.
func (d *decoder) name(data []byte) string {
	name, known := d.names[string(data)]
	if known {
		return name
	}
	if name = d.text(data); !d.failed && len(d.names) < maxNames && len(name) <= maxNameBytes {
		if d.names == nil {
			d.names = map[string]string{}
		}
		d.names[name] = name
	}
	return name
}
