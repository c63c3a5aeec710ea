package wire

import (
	"fmt"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// EncodeMessages converts messages whose bodies are protobuf messages, or their bytes.
func EncodeMessages(messages []core.Message) ([]*pb.Envelope, error) {
	envelopes := make([]*pb.Envelope, len(messages))
	for i, m := range messages {
		body, err := appendBody(nil, m.Topic, m.Body)
		if err != nil {
			return nil, fmt.Errorf("cannot encode a message of topic %q: %w", m.Topic, err)
		}
		envelopes[i] = &pb.Envelope{Sender: m.From, Topic: m.Topic, Body: body}
	}
	return envelopes, nil
}

func appendBody(to []byte, topic string, body any) ([]byte, error) {
	if longer, ok := appendFrequent(to, topic, body); ok {
		return longer, nil
	}
	switch body := body.(type) {
	case []byte:
		return append(to, body...), nil
	case proto.Message:
		if name := proto.MessageName(body); string(name) != topic {
			return nil, fmt.Errorf("its body is a %s", name)
		}
		// The order of a map's entries would otherwise reach a reader that sees only bytes.
		return proto.MarshalOptions{Deterministic: true}.MarshalAppend(to, body)
	default:
		return nil, fmt.Errorf("its body is a %T, not a protobuf message", body)
	}
}

// DecodeMessages appends the messages in envelopes to messages. The body of a topic that this
// program does not know stays a []byte, so that plugins can pass messages of their own through
// the host.
func DecodeMessages(messages []core.Message, envelopes []*pb.Envelope) ([]core.Message, error) {
	for _, e := range envelopes {
		body, err := decodeBody(e.Topic, e.Body)
		if err != nil {
			return nil, fmt.Errorf("cannot decode a message of topic %q: %w", e.Topic, err)
		}
		messages = append(messages, core.Message{From: e.Sender, Topic: e.Topic, Body: body})
	}
	return messages, nil
}

func decodeBody(topic string, data []byte) (any, error) {
	if body, ok := decodeFrequent(topic, data); ok {
		return body, nil
	}
	kind, _ := protoregistry.GlobalTypes.FindMessageByName(protoreflect.FullName(topic))
	if kind == nil {
		return data, nil
	}
	body := kind.New().Interface()
	return body, proto.UnmarshalOptions{Merge: true}.Unmarshal(data, body) // it is empty already
}
