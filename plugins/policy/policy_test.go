package policy_test

import (
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
)

func named(t *testing.T, policies []core.Component, name string) core.Component {
	t.Helper()
	for _, p := range policies {
		if p.Describe().Name == name {
			return p
		}
	}
	t.Fatalf("there is no policy %s", name)
	return nil
}

// watch lets a fallback follow a step at time 0, in which another policy got the mail and gave the orders.
func watch(t *testing.T, fallback core.Component, mail []proto.Message, orders ...proto.Message) {
	t.Helper()
	messages := func(bodies []proto.Message) (all []core.Message) {
		for _, body := range bodies {
			all = append(all, core.Message{Body: body})
		}
		return all
	}
	watcher, can := fallback.(interface {
		Watch(core.Input, []core.Message) error
	})
	if !can {
		t.Fatalf("%s cannot be a fallback", fallback.Describe().Name)
	}
	if err := watcher.Watch(core.Input{Inbox: messages(mail)}, messages(orders)); err != nil {
		t.Fatal(err)
	}
}
