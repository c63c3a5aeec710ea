package wire

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	pb "github.com/quaytwin/quaytwin/proto"
)

// sent is a message as the other end of a stream gets it.
func sent[M proto.Message](t *testing.T, message M) M {
	t.Helper()
	data, err := proto.Marshal(message)
	received := message.ProtoReflect().New().Interface().(M)
	if err := errors.Join(err, proto.Unmarshal(data, received)); err != nil {
		t.Fatal(err)
	}
	return received
}

func TestOutputSurvives(t *testing.T) {
	for _, next := range []core.Time{-1, 0, core.Never} {
		want := core.Output{Next: next, Busy: true, Messages: []core.Message{{Topic: "acme.Tide", Body: []byte{0xff}}}}
		// Zero values are where protobuf tends to lose a field's type.
		want.Sample("berth", "north", core.Float("a", 0), core.Int("b", 0), core.Text("c", ""), core.Bool("d", false))
		want.Sample("ship", "海\n", core.Float("a", 0.1), core.Int("b", math.MinInt64), core.Text("c", `"`), core.Bool("d", true))
		encoded, err := EncodeOutput(&want)
		if err != nil {
			t.Fatal(err)
		}
		var got core.Output
		if err := DecodeOutput(sent(t, encoded), &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v and %v, want %+v", got, err, want)
		}
	}
}

func TestWhatCannotBeEncoded(t *testing.T) {
	message := func(topic string, body any) core.Output {
		return core.Output{Messages: []core.Message{{Topic: topic, Body: body}}}
	}
	sample := func(id string, field core.Field) core.Output {
		return core.Output{Samples: []core.Sample{{Kind: "ship", ID: id, Fields: []core.Field{field}}}}
	}
	for want, out := range map[string]core.Output{
		"is a string, not a protobuf message": message("acme.Tide", "high"),
		"its body is a quaytwin.v1.Moored":    message("quaytwin.v1.Arrived", &pb.Moored{}),
		"invalid UTF-8":                       message("quaytwin.v1.Moored", &pb.Moored{Call: "\xff"}),
		"its name is not UTF-8":               sample("\xff", core.Int("cranes", 1)),
		`field "name" is not UTF-8`:           sample("1", core.Text("name", "\xff")),
		`field "odd" has no known type`:       sample("1", core.Field{Key: "odd", Type: 9}),
	} {
		if _, err := EncodeOutput(&out); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
	if _, err := EncodeSetup(core.Setup{Common: "UTC"}); err == nil {
		t.Error("a string passed for the common setup")
	}
}

func TestFailuresReadTheSameAtBothEnds(t *testing.T) {
	plain, key, file := errors.New("aground"), mistake.In("rate", "is negative"), mistake.At("tides.csv", 4, "no depth")
	for _, want := range []error{
		plain, key, file,
		errors.Join(key),
		errors.Join(key, file),
		errors.Join(key, plain, errors.Join(file, key)),
		fmt.Errorf("ship 3: %w", key),
		fmt.Errorf("ship 3: %w", errors.Join(key, plain)),
		fmt.Errorf("%w, and so %w", key, plain),
		errors.Join(plain, fmt.Errorf("ship 3: %w", key)),
	} {
		got := DecodeFailure(sent(t, EncodeFailure(want)))
		if got.Error() != want.Error() || mistake.Is(got) != mistake.Is(want) {
			t.Errorf("got %q, want %q", got, want)
		}
		// The host goes on to place the mistakes in the scenario.
		if got, want := mistake.Under("crane", got), mistake.Under("crane", want); got.Error() != want.Error() {
			t.Errorf("once placed, got %q, want %q", got, want)
		}
	}
}

func TestMistakesTravelInTheirOwnField(t *testing.T) {
	got := EncodeFailure(errors.Join(mistake.In("rate", "is \xff"), mistake.In("count", "is 0")))
	want := &pb.Failure{Mistakes: []*pb.Mistake{{Key: "rate", Message: "is \uFFFD"}, {Key: "count", Message: "is 0"}}}
	if !proto.Equal(sent(t, got), want) {
		t.Errorf("got %v", got)
	}
}
