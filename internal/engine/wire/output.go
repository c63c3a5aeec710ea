package wire

import (
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// EncodeOutput converts what a step gave. The result shares no slice of out's, which may be reused.
func EncodeOutput(out *core.Output) (*pb.Output, error) {
	messages, err := EncodeMessages(out.Messages)
	if err != nil {
		return nil, err
	}
	encoded := &pb.Output{Messages: messages, Busy: out.Busy}
	if out.Next != core.Never {
		encoded.Next = new(int64(out.Next))
	}
	if encoded.Samples, err = encodeSamples(make([]*pb.Sample, 0, len(out.Samples)), out.Samples); err != nil {
		return nil, err
	}
	return encoded, nil
}

// encodeSamples appends all of the samples, or none.
func encodeSamples(to []*pb.Sample, samples []core.Sample) ([]*pb.Sample, error) {
	longer := to
	for _, sample := range samples {
		encoded, err := encodeSample(sample)
		if err != nil {
			return to, fmt.Errorf("cannot encode the sample of %q %q: %w", sample.Kind, sample.ID, err)
		}
		longer = append(longer, encoded)
	}
	return longer, nil
}

func encodeSample(sample core.Sample) (*pb.Sample, error) {
	if !utf8.ValidString(sample.Kind) || !utf8.ValidString(sample.ID) {
		return nil, errors.New("its name is not UTF-8")
	}
	encoded := &pb.Sample{Kind: sample.Kind, Id: sample.ID, Fields: make([]*pb.Field, len(sample.Fields))}
	fields := make([]pb.Field, len(sample.Fields)) // one allocation for all
	for i, f := range sample.Fields {
		if !utf8.ValidString(f.Key) || !utf8.ValidString(f.Text) {
			return nil, fmt.Errorf("field %q is not UTF-8", f.Key)
		}
		field := &fields[i]
		field.Key, encoded.Fields[i] = f.Key, field
		switch f.Type {
		case core.FloatField:
			field.Value = &pb.Field_Float{Float: f.Float}
		case core.IntField:
			field.Value = &pb.Field_Int{Int: f.Int}
		case core.TextField:
			field.Value = &pb.Field_Text{Text: f.Text}
		case core.BoolField:
			field.Value = &pb.Field_Bool{Bool: f.Bool}
		default:
			return nil, fmt.Errorf("field %q has no known type", f.Key)
		}
	}
	return encoded, nil
}

// DecodeOutput undoes [EncodeOutput], adding to out as the step itself would have.
func DecodeOutput(encoded *pb.Output, out *core.Output) error {
	messages, err := DecodeMessages(out.Messages, encoded.Messages)
	if err != nil {
		return err
	}
	out.Messages, out.Next, out.Busy = messages, Next(encoded), encoded.Busy
	return decodeSamples(encoded.Samples, out)
}

func decodeSamples(samples []*pb.Sample, out *core.Output) error {
	for _, sample := range samples {
		fields, err := decodeFields(sample.Fields)
		if err != nil {
			return fmt.Errorf("cannot decode the sample of %q %q: %w", sample.Kind, sample.Id, err)
		}
		out.Sample(sample.Kind, sample.Id, fields...)
	}
	return nil
}

func decodeFields(encoded []*pb.Field) ([]core.Field, error) {
	fields := make([]core.Field, len(encoded))
	for i, f := range encoded {
		switch value := f.Value.(type) {
		case *pb.Field_Float:
			fields[i] = core.Float(f.Key, value.Float)
		case *pb.Field_Int:
			fields[i] = core.Int(f.Key, value.Int)
		case *pb.Field_Text:
			fields[i] = core.Text(f.Key, value.Text)
		case *pb.Field_Bool:
			fields[i] = core.Bool(f.Key, value.Bool)
		default:
			return nil, fmt.Errorf("field %q has no value", f.Key)
		}
	}
	return fields, nil
}

// Next is the time of the step that an output asks for, or [core.Never].
func Next(out *pb.Output) core.Time {
	if out.Next == nil {
		return core.Never
	}
	return core.Time(*out.Next)
}

// MayRunAhead reports whether, after giving out at now, a component can take its next step
// without being asked. It can where nothing else could happen first: it has woken nobody with a
// message, and nobody else steps before alone.
func MayRunAhead(out *pb.Output, now, alone core.Time) bool {
	next := Next(out)
	return len(out.Messages) == 0 && now <= next && next < alone
}
