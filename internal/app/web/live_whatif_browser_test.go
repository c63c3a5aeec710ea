package web

import (
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/quaytwin/quaytwin/internal/dev/browsertest"
	"github.com/quaytwin/quaytwin/internal/dev/need"
)

// handleOfB is the second of serveThreeShips, which stays for 5 hours.
const handleOfB = `.handle[data-key="1"]`

func sizeOf(b *browsertest.Browser, selector, dimension string) float64 {
	return browsertest.Eval[float64](b, "document.querySelector('"+selector+"').getBoundingClientRect()."+dimension)
}

func TestABrowserDragsAShipAddsACallAndDownloadsThePlan(t *testing.T) {
	need.Slow(t)
	address := serveThreeShips(t, threeBerths)
	b := browsertest.New(t)
	b.Open(address + "/live")
	b.Click("a[href='/live/what-if']")
	b.WaitText("#how-to-move", "Drag a ship")
	lane := sizeOf(b, ".lane", "height")
	b.Drag(handleOfB, 3*sizeOf(b, handleOfB, "width"), -lane)
	b.WaitText("#changes", scriptName+" is pinned to berth north on Sat 1 Mar 18:00")
	b.WaitText("#difference", "+1,500")

	b.Type("[name='added.name']", "<i>Extra")
	browsertest.Eval[string](b, `document.querySelector("[name='added.eta']").value = "2025-03-01T04:00"`)
	b.Click("#add button")
	b.WaitText("#changes", "<i>Extra also calls")
	if b.Count("#content script, #content i") != 0 {
		t.Error("a name has become markup")
	}
	want := []string{"-007|=1+1|south 20-25", "added-1|<i>Extra|south 4-6", `a|Alba, "I"|north 0-10`, "b|" + scriptName + "|north 18-23"}
	if got := runPlan(t, threeBerths, b.Download("#plan", "plan.csv")); !slices.Equal(got, want) {
		t.Errorf("as-planned gives %q, want %q", got, want)
	}
}

func TestABrowserMovesAShipAlongTheQuayByKeyboardAndByTouch(t *testing.T) {
	need.Slow(t)
	address := serveThreeShips(t, longQuay)
	b := browsertest.New(t)
	b.Open(address + "/live/what-if")
	b.Type("#forecast-chart .panels", "\t"+kb.ArrowRight)
	b.WaitText("#moving", scriptName+": 200 m, 2025-03-01 03:15")
	b.Press(kb.Escape)
	b.WaitText("#moving", "Not moved")
	b.Press(strings.Repeat(kb.ArrowRight, 4) + kb.ArrowUp + kb.ArrowUp + "\r")
	b.WaitText("#conflicts", `pinned to Sat 1 Mar 04:00, but Alba, "I" is in the way`)
	b.WaitText("#changes", "pinned to 190 m")
	b.Wait(`document.activeElement.matches('` + handleOfB + `')`)

	// A move along the quay alone keeps the pinned time.
	b.Swipe(handleOfB, 0, sizeOf(b, ".lane", "height")*160/600)
	b.WaitText("#changes", "pinned to 350 m on Sat 1 Mar 04:00")
	if b.Count("#conflicts") != 0 || b.Count("#changes li") != 1 {
		t.Errorf("the page has %s", b.Text("#forecast-chart"))
	}
	b.Click("#changes button")
	b.Wait(`!document.getElementById("changes")`)
}
