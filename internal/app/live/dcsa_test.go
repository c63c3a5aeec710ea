package live_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/live/dcsa"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// message writes a DCSA event of port call p from words such as "updated=1 call=T1 BERTH ARRI PLN=9 at=OURS".
func message(words string) string {
	portCall, fields := "p", map[string][]string{}
	add := func(object, format string, args ...any) {
		fields[object] = append(fields[object], fmt.Sprintf(format, args...))
	}
	var top []string
	for word := range strings.FieldsSeq(words) {
		switch key, value, _ := strings.Cut(word, "="); key {
		case "updated":
			top = append(top, `"eventUpdatedDateTime": @`+value)
		case "moves":
			top = append(top, `"movesForecasts": [{"restowUnits": {"totalUnits": `+value+`}}]`)
		case "id":
			portCall = value
		case "port":
			add("portCall", `"UNLocationCode": %q`, value)
		case "omitted":
			add(value, `"isOmitted": true`)
		case "call":
			add("terminalCall", `"terminalCallID": %q`, value)
		case "sequence":
			add("terminalCall", `"sequenceNumber": %s`, value)
		case "service":
			add("portCallService", `"portCallServiceID": %q`, value)
		case "at":
			add("portCallService", `"serviceLocation": {"facility": {"facilityCode": %q}}`, value)
		case "canceled":
			add("portCallService", `"isCanceled": true`)
		case "EST", "PLN", "ACT":
			add("timestamp", `"classifierCode": %q, "serviceDateTime": @%s`, key, value)
		case "ARRI", "DEPA", "STRT":
			add("portCallService", `"portCallServiceEventTypeCode": %q`, key)
		default:
			add("portCallService", `"portCallServiceTypeCode": %q`, key)
		}
	}
	add("portCall", `"portCallID": %q`, portCall)
	for object, list := range fields {
		top = append(top, fmt.Sprintf("%q: {%s}", object, strings.Join(list, ", ")))
	}
	return livetest.Hours("{" + strings.Join(top, ", ") + "}")
}

func post(t *testing.T, shadow *livetest.Shadow, messages ...string) []dcsa.Feedback {
	t.Helper()
	var list []string
	for _, words := range messages {
		list = append(list, message(words))
	}
	reports, feedback, err := shadow.DCSAReader().Read([]byte(`{"events": [`+strings.Join(list, ",")+`]}`), shadow.Latest())
	if err == nil {
		err = shadow.AcceptDCSA(reports)
	}
	if err != nil {
		t.Fatal(err)
	}
	return feedback
}

func shipsOf(shadow *livetest.Shadow) string {
	var ships []string
	for _, ship := range shadow.Observed().Ships {
		text := ship.ID + " " + string(ship.State)
		if !ship.ETA.IsZero() {
			text += fmt.Sprint(" eta=", twintest.Hour(ship.ETA))
		}
		if !ship.Arrived.IsZero() {
			text += fmt.Sprint(" arrived=", twintest.Hour(ship.Arrived))
		}
		if ship.Load != nil {
			text += fmt.Sprint(" load=", *ship.Load)
		}
		ships = append(ships, text)
	}
	return strings.Join(ships, "; ")
}

func TestDCSAMessagesAboutOtherPlacesLeaveOursAloneInAnyOrder(t *testing.T) {
	t.Parallel()
	const (
		plan          = "updated=1 port=NLRTM call=T1 service=b1 BERTH ARRI PLN=9 at=OURS"
		pilot         = "updated=5 port=NLRTM service=pilot PILOT_BOARDING_PLACE ARRI ACT=5"
		nextDoor      = "updated=6 call=T2 service=b2 BERTH ARRI ACT=6 at=NEXT"
		laterNextDoor = "updated=2 call=T2 service=b2 BERTH ARRI PLN=20 at=NEXT"
		cancel        = "updated=2 call=T1 service=b1 BERTH ARRI PLN=9 canceled"
	)
	for name, c := range map[string]struct {
		settings string
		messages []string
		want     string
	}{
		"another call is omitted": {"", []string{plan, "updated=2 call=T2 omitted=terminalCall"}, "p announced eta=9"},
		"ours is omitted":         {"", []string{plan, "updated=2 call=T1 omitted=terminalCall", pilot}, "p cancelled eta=9"},
		"the port is omitted": {"", []string{plan, "updated=1 call=T3 service=b3 BERTH ARRI PLN=30 at=OURS", "updated=2 omitted=portCall"},
			"p cancelled eta=9; p/T3 cancelled eta=30"},
		"another call's moves": {"", []string{plan, "updated=2 call=T1 MOVES moves=400", "updated=3 call=T2 MOVES moves=900"}, "p announced eta=9 load=400"},
		"a second visit": {"", []string{plan, "updated=9 call=T1 service=b1 BERTH ARRI ACT=9", "updated=12 call=T1 service=b1 BERTH DEPA ACT=12",
			"updated=13 call=T2 service=b2 BERTH ARRI ACT=13 at=NEXT", "updated=0 call=A3 service=b3 BERTH ARRI PLN=30 at=OURS", "updated=14 call=A3 MOVES moves=70"},
			"p departed eta=9 arrived=9; p/A3 announced eta=30 load=70"},
		"a pilot in another port":              {`live.dcsa_port = "DEHAM"`, []string{pilot, "updated=6 MOVES moves=5"}, ""},
		"our port is learnt":                   {"", []string{plan, "id=q updated=3 port=DEHAM PILOT_BOARDING_PLACE ARRI ACT=3"}, "p announced eta=9"},
		"a pilot for us":                       {"", []string{plan, pilot}, "p waiting eta=9 arrived=5"},
		"a pilot for next door":                {"", []string{pilot, nextDoor}, ""},
		"next door first":                      {"", []string{plan, pilot, nextDoor}, "p announced eta=9"},
		"at anchor between the two":            {"", []string{plan, pilot, nextDoor, "updated=8 ANCHORAGE STRT ACT=8"}, "p waiting eta=9 arrived=8"},
		"next door afterwards":                 {"", []string{pilot, "updated=6 call=T1 service=b1 BERTH ARRI ACT=5.5 at=OURS", nextDoor}, "p alongside arrived=5"},
		"a pilot under a later call next door": {"", []string{plan, laterNextDoor, pilot + " call=T2"}, "p waiting eta=9 arrived=5"},
		"a pilot under an earlier one":         {"", []string{plan, nextDoor, pilot + " call=T2"}, "p announced eta=9"},
		"a pilot under the only one":           {"", []string{laterNextDoor, pilot + " call=T2"}, ""},
		"only next door has a time":            {"", []string{laterNextDoor, "updated=2 call=T1 MOVES moves=400", pilot}, "p announced load=400"},
		"at anchor under the visit that is over": {"", []string{"updated=9 call=T1 service=b1 BERTH ARRI ACT=9 at=OURS", "updated=12 call=T1 service=b1 BERTH DEPA ACT=12",
			"updated=13 call=T3 service=b3 BERTH ARRI PLN=30 at=OURS", "updated=28 call=T1 ANCHORAGE STRT ACT=28"}, "p departed arrived=9; p/T3 waiting eta=30 arrived=28"},
		"an estimate that the ship has beaten": {"", []string{"updated=1 call=T1 ANCHORAGE STRT EST=13", "updated=9 call=T1 service=b1 BERTH ARRI ACT=9 at=OURS",
			"updated=0 call=T3 service=b3 BERTH ARRI PLN=30 at=OURS"}, "p alongside eta=13 arrived=9; p/T3 announced eta=30"},
		"ours has no time, and is numbered first": {"", []string{laterNextDoor + " sequence=2", "updated=2 call=T1 sequence=1 MOVES moves=400", pilot}, "p waiting arrived=5 load=400"},
		"moved next door":                         {"", []string{plan, pilot, "updated=2 call=T1 service=b1 BERTH ARRI PLN=9 at=NEXT"}, ""},
		"a berthing is canceled":                  {"", []string{plan, cancel, "updated=3 PILOT_BOARDING_PLACE ARRI EST=7"}, "p cancelled eta=9"},
		"by its id alone":                         {"", []string{plan, "updated=2 service=b1 canceled"}, "p cancelled eta=9"},
		"and planned anew":                        {"", []string{plan, cancel, "updated=2 call=T1 service=new BERTH ARRI PLN=11 at=OURS"}, "p announced eta=11"},
	} {
		t.Run(name, func(t *testing.T) {
			random, messages := rand.New(rand.NewPCG(1, 2)), slices.Clone(c.messages)
			for trial := range need.Sweep(2, 6) {
				shadow := start(t, "live.dcsa_facility = 'ours'\n"+c.settings)
				for _, words := range append(messages, messages[0]) {
					post(t, shadow, words)
				}
				view, err := shadow.Await(t.Context())
				if got := shipsOf(shadow); got != c.want || err != nil || len(view.Troubles) > 0 {
					t.Fatalf("%q give %q, want %q; %v, %v", messages, got, c.want, err, view.Troubles)
				}
				shadow.Stop()
				if slices.Reverse(messages); trial%2 == 1 {
					random.Shuffle(len(messages), func(i, j int) { messages[i], messages[j] = messages[j], messages[i] })
				}
			}
		})
	}
}

func TestADCSAEventWithNoTimestampOrAMistakeSparesTheRest(t *testing.T) {
	shadow := start(t, "")
	feedback := post(t, shadow, "id=q updated=1 BERTH ARRI", "updated=1 BERTH ARRI PLN=9", "id=r BERTH ARRI PLN=9")
	if len(feedback) != 2 || feedback[0].PropertyPath != "$.events[0].timestamp" || feedback[1].PropertyPath != "$.events[2].eventUpdatedDateTime" {
		t.Errorf("%+v", feedback)
	}
	if got, want := shipsOf(shadow), "p announced eta=9; q announced"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// The first release kept the events of DCSA messages, and not the messages.
func TestASecondVisitFollowsAFirstThatIsKnownByItsEventsAlone(t *testing.T) {
	shadow := start(t, "")
	shadow.Tell(`"type": "berthed", "call": "p", "time": @1, "source": "DCSA BERTH ARRI b1"`, `"type": "departed", "call": "p", "time": @4, "source": "DCSA BERTH DEPA b1"`)
	post(t, shadow, "updated=5 call=T3 service=b3 BERTH ARRI PLN=30")
	if got, want := shipsOf(shadow), "p departed arrived=1; p/T3 announced eta=30"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
