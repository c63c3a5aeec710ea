package dcsa

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/dev/need"
)

var reader = Reader{Terminal: field.Terminal{Zone: time.UTC, Berths: []string{"North", "South"}, LongestM: 400, Cranes: 2}, Place: Place{Facility: "ADT"}}

// report writes a message that was updated at an hour of one day, about a time at another hour.
func report(updated int, service, event, class string, at int, inService, more string) string {
	return fmt.Sprintf(`{"eventUpdatedDateTime": "2025-03-01T%02d:00:00Z", "portCall": {"portCallID": "p"},
		"portCallService": {"portCallServiceTypeCode": %q, "portCallServiceEventTypeCode": %q %s},
		"timestamp": {"classifierCode": %q, "serviceDateTime": "2025-03-01T%02d:00:00Z"} %s}`, updated, service, event, inService, class, at, more)
}

func read(messages ...string) ([]field.Event, []Feedback, error) {
	reports, feedback, err := reader.Read([]byte(`{"events": [`+strings.Join(messages, ",")+`]}`), time.Time{})
	return reader.Events(Merge(reports), nil), feedback, err
}

func TestACallIsToldInDCSAMessages(t *testing.T) {
	events, feedback, err := read(
		report(0, "BERTH", "ARRI", "EST", 7, "", `, "vessel": {"vesselName": "Alfa", "lengthOverall": 1000, "vesselSizeUnit": "FOT"}`),
		report(1, "BERTH", "ARRI", "PLN", 8, "", `, "terminalCall": {"serviceCodeOrReference": {"carrierServiceCode": "FE1"}}`),
		report(2, "BERTH", "ARRI", "REQ", 9, "", ""),
		report(2, "BERTH", "DEPA", "PLN", 20, "", ""),
		report(3, "MOVES", "ARRI", "", 0, "", `, "movesForecasts": [
			{"restowUnits": {"totalUnits": 5}, "loadUnits": {"totalUnits": {"totalUnits": 999}, "ladenUnits": {"size20Units": 100, "size40Units": 200}}},
			{"dischargeUnits": {"totalUnits": {"totalUnits": 40}}}]`),
		report(6, "ANCHORAGE", "STRT", "ACT", 5, "", ""),
		report(8, "PILOT_BOARDING_PLACE", "ARRI", "ACT", 8, "", ""),
		report(9, "BERTH", "ARRI", "ACT", 9, `, "serviceLocation": {"locationName": "south", "facility": {"facilityCode": "ADT"}}`, ""),
		report(10, "BUNKERING", "STRT", "ACT", 10, "", ""),
		report(11, "BERTH", "DEPA", "ACT", 11, `, "serviceLocation": {"facility": {"facilityCode": "OTHER"}}`, ""),
		report(18, "CARGO_OPERATIONS", "CMPL", "ACT", 18, "", ""),
		report(19, "BERTH", "DEPA", "ACT", 19, "", ""),
	)
	field.Sort(events)
	got, _ := json.Marshal(field.ShipOf("p", events))
	want := strings.NewReplacer("<", `"2025-03-01T`, ">", `:00:00Z"`).Replace(`{"id":"p","state":"departed","name":"Alfa","service":"FE1","load":345,` +
		`"length_m":304.8,"eta":<08>,"due":<20>,"arrived":<05>,"berthed":<09>,"departed":<19>,"berth":"South","reported":<18>,"remaining":0,"heard":<19>}`)
	if err != nil || string(got) != want {
		t.Errorf("%v\n got %s\nwant %s", err, got, want)
	}
	if len(feedback) != 2 || feedback[0].PropertyPath != "$.events[8].portCallService" || !strings.Contains(feedback[1].Message, "another terminal") {
		t.Errorf("%+v", feedback)
	}
}

func TestAnOmittedCallIsCancelledAndACanceledServiceRetracted(t *testing.T) {
	events, _, err := read(report(1, "", "", "", 0, "", `, "terminalCall": {"isOmitted": true}`), report(2, "BERTH", "DEPA", "ACT", 1, `, "isCanceled": true`, ""))
	if err != nil || events[0].Type != field.Cancelled || events[1].Type != field.Departed || !events[1].Retracted {
		t.Errorf("%+v, %v", events, err)
	}
}

func TestAShipThatShiftsIsAlongsideAtItsSecondBerth(t *testing.T) {
	at := func(service, berth string) string {
		return fmt.Sprintf(`, "portCallServiceID": %q, "serviceLocation": {"locationName": %q}`, service, berth)
	}
	events, _, err := read(report(1, "BERTH", "ARRI", "ACT", 1, at("1", "North"), ""), report(5, "BERTH", "DEPA", "ACT", 5, at("1", "North"), ""),
		report(6, "BERTH", "ARRI", "ACT", 6, at("2", "South"), ""))
	if ship := field.ShipOf("p", events); err != nil || ship.State != field.Alongside || ship.Berth != "South" || ship.Berthed.Hour() != 1 {
		t.Errorf("%+v, %v", ship, err)
	}
}

func TestMistakesNameTheirProperty(t *testing.T) {
	good := report(1, "BERTH", "ARRI", "ACT", 1, "", "")
	for property, bad := range map[string]string{
		".timestamp.serviceDateTime": report(1, "BERTH", "ARRI", "ACT", 25, "", ""),
		".timestamp.classifierCode":  report(1, "BERTH", "ARRI", "MAYBE", 1, "", ""),
		".eventUpdatedDateTime":      strings.Replace(good, "eventUpdatedDateTime", "other", 1),
		".portCall.portCallID":       strings.Replace(good, `"p"`, `""`, 1),
		".vessel.lengthOverall":      report(1, "BERTH", "ARRI", "EST", 1, "", `, "vessel": {"lengthOverall": 500}`),
		".vessel.vesselName":         report(1, "BERTH", "ARRI", "EST", 1, "", `, "vessel": {"vesselName": 5}`),
		"":                           "null",
	} {
		events, feedback, err := read(good, bad)
		if err != nil || len(events) != 2 || len(feedback) != 2 || feedback[1].Severity != "ERROR" || feedback[1].PropertyPath != "$.events[1]"+property {
			t.Errorf("%s: %v, %+v, %+v", property, err, feedback, events)
		}
		if _, _, err := read(bad); err == nil || Errors(err)[0].PropertyPath != "$.events[0]"+property {
			t.Errorf("%s alone: %v", property, err)
		}
	}
}

func TestTheStandardsOwnExample(t *testing.T) {
	body, err := os.ReadFile(need.Shared(t, "data/dcsa/portcall-api-200-post-request.json"))
	if err != nil {
		t.Fatal(err)
	}
	reports, _, err := reader.Read(body, time.Time{})
	events := reader.Events(reports, nil)
	if err != nil || len(events) != 1 {
		t.Fatal(events, err)
	}
	// It has 123 of each of 3 sizes, for restows and for 4 types each way.
	if e := events[0]; e.Name != "King of the Seas" || e.LengthM != 245.45 || *e.Load != 123*3*9 || e.ETA.Format(time.RFC3339) != "2025-01-23T01:23:45Z" {
		t.Errorf("%+v", e)
	}
}
