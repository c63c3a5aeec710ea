package web

import (
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/dev/browsertest"
	"github.com/quaytwin/quaytwin/internal/dev/need"
)

func TestThePagesShowTheTerminalsPlanWhereThereIsOne(t *testing.T) {
	shadow, address, _ := serveLive(t, livetest.Scenario(t, livetest.Terminal), live.EventClock)
	shadow.Tell(`"type": "announced", "call": "a", "time": @0, "load": 400, "eta": @1`)
	if page := request(t, "GET", address+"/live", "").want(t, 200).body; strings.Contains(page, "planned") {
		t.Error("the page has a plan before the terminal has")
	}
	shadow.Tell(`"type": "announced", "call": "a", "time": @1, "plan": {"berth": "south", "berthing": @2, "departure": @15}`,
		`"type": "berthed", "call": "a", "time": @1, "berth": "north"`)
	request(t, "GET", address+"/live", "").want(t, 200, `<rect class="planned"`, `<small class="planned">plan: south</small>`, "plan: Sat 1, 15:00")
	shadow.Tell(`"type": "departed", "call": "a", "time": @14`) // the twin had 11:00
	request(t, "GET", address+"/live", "").want(t, 200, `<b>The plan</b></td><td class="number">3.00</td><td class="number">1.00</td>`)
	request(t, "GET", address+"/live/call?id=a", "").want(t, 200, "south from Sat 1, 02:00 until Sat 1, 15:00", "Planned departure", "plan.berth: south")
}

func TestABrowserKeepsASourcesAgeRightWhileNothingChanges(t *testing.T) {
	need.Slow(t)
	shadow, address, _ := serveLive(t, livetest.Scenario(t, livetest.Terminal), live.EventClock)
	b := browsertest.New(t)
	b.Open(address + "/live")
	shadow.ReportSource(live.Source{Name: scriptName, AsOf: time.Now().Add(-2*time.Hour + 3*time.Second), Trouble: "<b>torn</b>"})
	b.WaitText("#sources", scriptName)
	b.WaitText("#sources", "<b>torn</b>")
	b.WaitText("#sources", "2 h 0 min old")
}
