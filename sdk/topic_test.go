package sdk

import (
	"testing"

	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
)

func TestATopicIsItsMessagesFullName(t *testing.T) {
	protoregistry.GlobalTypes.RangeMessages(func(kind protoreflect.MessageType) bool {
		if topic, name := topicOf(kind.New().Interface()), kind.Descriptor().FullName(); topic != string(name) {
			t.Errorf("%s has the topic %s", name, topic)
		}
		return true
	})
}
