package web

import (
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/quaytwin/quaytwin/internal/dev/browsertest"
)

// One browser serves all of this, since it is slow to start.
func TestAVisitInABrowser(t *testing.T) {
	url := serve(t, newServer(t, Options{Runs: harbourRuns(t), Token: testToken}))
	b := browsertest.New(t)

	t.Log("sign in")
	b.Open(url + "/sign-in")
	b.Type("[name=token]", testToken+"\r")
	b.Wait(`location.pathname == "/results"`)

	t.Log("search, and open the validation")
	b.Type("[name=q]", "validation\r")
	b.WaitText(".pager", "1–1 of 1")
	b.Click(".entry a")
	b.WaitText(".kind", "Twin against reality")

	t.Log("a ship's details, by pointer and by keyboard; its name stays text")
	b.Hover("#berths .field .stay")
	b.WaitText("#details", "<script>alert(1)</script>\nCall a")
	b.Hover("h1")
	b.Type("#find-ship", "\t")
	b.WaitText("#details", "Field: waited 0.00 h, stayed 12.00 h at north")
	b.Press(kb.ArrowRight)
	b.WaitText("#details", "=Second")
	if n := b.Count("body script"); n != 0 {
		t.Errorf("the page has %d scripts of its data's", n)
	}

	t.Log("Enter finds its decisions")
	b.Press("\r")
	b.Wait(`location.search == "?ship=%3DSecond" && document.querySelectorAll("#worst tbody tr").length == 1`)
	b.WaitText("#decisions tbody", "Berth north: =Second")

	t.Log("zoom by key, by button and by dragging; the scored period is 51 h")
	b.Open(url + pageOf("checked"))
	b.Press("+")
	waitForPeriod(b, "2025-03-01T17:00", "2025-03-02T10:00")
	b.Click(`[aria-keyshortcuts="["]`)
	waitForPeriod(b, "2025-03-01T08:30", "2025-03-02T01:30")
	b.Hover("#berths .twin .stay") // in a chart that was swapped in
	b.WaitText("#details", "Call a")
	browsertest.Eval[bool](b, "history.back() ?? true")
	waitForPeriod(b, "2025-03-01T17:00", "2025-03-02T10:00")
	b.Press("0")
	waitForPeriod(b, "2025-03-01T00:00", "2025-03-03T03:00")
	dragLastHalf(t, b)

	t.Log("side by side")
	b.Open(url + "/results?kind=run")
	b.Click(`[aria-label="Compare one"]`)
	b.Click(`[aria-label="Compare more/two"]`)
	b.Click("#compare button")
	b.WaitText("#figures", "Longest wait (h)")
	b.Press("+")
	b.Wait(`new URLSearchParams(location.search).getAll("run").length == 2 && location.search.includes("from=")`)
	b.Type("#ship", "none\r")
	b.WaitText("#calls", "no calls of both runs for “none” in this period")
}

func waitForPeriod(b *browsertest.Browser, from, until string) {
	b.Wait(fmt.Sprintf(`document.getElementById("from").value == %q && document.getElementById("until").value == %q`, from, until))
}

func dragLastHalf(t *testing.T, b *browsertest.Browser) {
	x, y := b.Middle("#occupancy [data-from]")
	browsertest.Run(b, "dragging", chromedp.DragAndDropXY(x, y-40, 1390, y-40))
	b.Wait(`location.search.includes("until=2025-03-02T20%3A00%3A00Z")`)
	from, err := time.Parse(minuteLayout, browsertest.Eval[string](b, `document.getElementById("from").value`))
	if middle := time.Date(2025, 3, 2, 1, 30, 0, 0, time.UTC); err != nil || from.Sub(middle).Abs() > 5*time.Minute {
		t.Errorf("a drag from the middle starts at %v, %v", from, err)
	}
}
