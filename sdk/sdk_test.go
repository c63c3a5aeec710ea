package sdk_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
	"github.com/quaytwin/quaytwin/sdk/sdktest"
)

type tugSettings struct {
	Count int                 `key:"count" role:"crane_count" need:"true" min:"1" doc:"the number of tugs"`
	Turn  time.Duration       `key:"turn" doc:"the time to turn a ship"`
	From  time.Time           `key:"from" doc:"when work starts"`
	Fee   sdk.Expression      `key:"fee" min:"0" doc:"the fee"`
	Pull  sdk.CraneExpression `key:"pull" doc:"the pull of each"`
	Zones []struct {
		Toll sdk.Expression `key:"toll" doc:"the toll"`
	} `key:"zones"`
}

var tugDefaults = tugSettings{Turn: 20 * time.Minute, Fee: "ship.length * 2"}

// tugs keeps the values of its expressions for the last call that was announced.
type tugs struct {
	tugSettings
	values []float64
}

func (*tugs) Describe() core.Spec {
	return core.Spec{Name: "tugs", Reads: sdk.Topics(&pb.Announced{}), Writes: sdk.Topics(&pb.Moored{}), Settings: sdk.Settings(tugDefaults)}
}

func (t *tugs) Start(setup core.Setup) error {
	t.tugSettings = tugDefaults
	return sdk.ReadSettings(setup, &t.tugSettings)
}

func (t *tugs) Step(in core.Input, out *core.Output) error {
	for _, message := range in.Inbox {
		call := message.Body.(*pb.Announced).Call
		t.values = []float64{t.Fee.For(call), t.Pull.For(call, 1), t.Pull.For(call, 2)}
		for _, zone := range t.Zones {
			t.values = append(t.values, zone.Toll.For(call))
		}
		sdk.Send(out, &pb.Moored{Call: call.Id})
	}
	return nil
}

func TestExpressionsHaveTheirValuesForEachCall(t *testing.T) {
	for settings, want := range map[string][]float64{
		`{"count": 2}`:                          {300, 0, 0},
		`{"count": 2, "fee": 7.5, "pull": "3"}`: {7.5, 3, 3},
		`{"count": 2, "fee": "ship.service == 'A' ? 1 : 2", "pull": "ship.load / cranes"}`:        {1, 600, 300},
		`{"count": 2, "pull": "ship.load", "zones": [{"toll": "ship.length / 50"}, {"toll": 4}]}`: {300, 600, 600, 3, 4},
		`{"count": 2, "zones": {"toll": "ship.load - 1"}}`:                                        {300, 0, 0, 599},
	} {
		model, call := &tugs{}, &pb.Call{Id: "7", Service: "A", Load: 600, LengthM: 150}
		out := sdktest.Start(t, model, settings).Step(0, &pb.Announced{Call: call})
		if !slices.Equal(model.values, want) {
			t.Errorf("%s gives %v, want %v", settings, model.values, want)
		}
		if len(call.Numbers) != 0 {
			t.Errorf("the call that other components share was given %v", call.Numbers)
		}
		if moored := sdktest.Sent[*pb.Moored](out); len(moored) != 1 || moored[0].Call != "7" || out.Messages[0].Topic != model.Describe().Writes[0] {
			t.Errorf("sent %v", out.Messages)
		}
	}
}

func TestAnExpressionThatFailsNamesItsKeyAndShip(t *testing.T) {
	_, err := sdktest.Start(t, &tugs{}, `{"count": 1, "zones": [{"toll": 1}, {"toll": "1 / ship.load"}]}`).
		Try(0, &pb.Announced{Call: &pb.Call{Id: "7", Name: "Tern"}})
	if want := `zones.1.toll: fails for ship "Tern" (call 7): the result is not a finite number`; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestSettingsAreDescribedWithTheirRoles(t *testing.T) {
	want := []core.Setting{
		{Key: "count", Type: "whole number", Doc: "the number of tugs", Role: "crane_count"},
		{Key: "turn", Type: "duration", Default: "20m", Doc: "the time to turn a ship"},
		{Key: "from", Type: "time", Doc: "when work starts"},
		{Key: "fee", Type: "expression over ship", Default: "ship.length * 2", Doc: "the fee"},
		{Key: "pull", Type: "expression over ship and cranes", Doc: "the pull of each"},
		{Key: "zones[].toll", Type: "expression over ship", Doc: "the toll"},
	}
	if got := sdk.Settings(tugDefaults); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestTimesAreReadInTheTerminalsZone(t *testing.T) {
	model := &tugs{}
	err := model.Start(core.Setup{Settings: []byte(`{"count": 1, "from": "2025-03-01 08:00"}`), Common: &pb.Common{Timezone: "Asia/Jakarta"}})
	if err != nil || !model.From.Equal(time.Date(2025, 3, 1, 1, 0, 0, 0, time.UTC)) || model.Turn != 20*time.Minute {
		t.Errorf("got %+v and %v, want 01:00 UTC and the default turn", model.tugSettings, err)
	}
}

func TestEveryMistakeInTheSettingsIsReported(t *testing.T) {
	err := (&tugs{}).Start(core.Setup{Name: "tugs", Settings: []byte(`{"trun": "5m", "fee": -1, "pull": true}`)})
	for _, want := range []string{
		"did you mean tugs.turn?", "count: is missing; set it to the number of tugs", "fee: must be at least 0, not -1",
		"pull: expected a number or expression, found true",
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q is not in %v", want, err)
		}
	}
}
