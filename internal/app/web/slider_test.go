package web

import (
	"context"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/quaytwin/quaytwin/internal/dev/browsertest"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

const yardPort = `berth.count = 2
crane = { use = "cycles", count = 2 }
truck = { use = "terminal", vehicles = 6 }
yard = { use = "blocks", blocks = [{ name = "<img src=x>", count = 2, bays = 20 }] }
`

// seenMoments has the text of each moment of the plan that can be seen.
const seenMoments = `[...document.querySelectorAll("#terminal .moment")].filter(m => m.getBoundingClientRect().width > 0).map(m => m.textContent)`

func TestThePlansSliderInABrowser(t *testing.T) {
	runs := t.TempDir()
	simulateInto(t, twintest.Load(t, yardPort, "id,name,arrival,load\na,<script>alert(1)</script>,2025-03-01 00:00,300\nb,Second,2025-03-03 00:00,50\n"), runs, "yard")
	file, dashboard := "file://"+filepath.ToSlash(filepath.Join(runs, "yard", "report.html")), serve(t, newServer(t, Options{Runs: runs}))+pageOf("yard")
	b := browsertest.New(t)
	seen := func() string {
		t.Helper()
		moments := browsertest.Eval[[]string](b, seenMoments)
		if len(moments) != 1 || !strings.HasPrefix(moments[0], b.Text("#terminal output")) {
			t.Fatalf("the plan shows %q, and the slider says %q", moments, b.Text("#terminal output"))
		}
		return moments[0]
	}
	for _, url := range []string{file, dashboard} {
		b.Open(url)
		b.WaitText("#terminal output", "the fullest")
		fullest := seen()
		b.Type("#terminal input", kb.ArrowLeft)
		earlier := seen()
		b.Press(kb.ArrowRight)
		again := seen()
		b.Press(kb.Home)
		if first := seen(); earlier == fullest || again != fullest || !strings.Contains(first, "Feb 2025") {
			t.Errorf("%s went from %q to %q, %q and %q", url, fullest, earlier, again, first)
		}
		if text := b.Text("#terminal svg.chart"); !strings.Contains(text, "<img src=x>") || !strings.Contains(text, "<script>") || b.Count("#terminal img, body script") > 0 {
			t.Errorf("names have not stayed text in %s", url)
		}
	}

	t.Log("a plan that a zoom has swapped in")
	b.Click("h1")
	b.Press("+")
	b.Wait(`location.search != ""`)
	b.Type("#terminal input", kb.Home)
	first := seen()
	if b.Press(kb.End); seen() == first {
		t.Errorf("the plan stays at %q", first)
	}

	t.Log("without scripts")
	browsertest.Run(b, "turning scripts off", chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
		return err
	}))
	b.Open(file)
	if !strings.Contains(seen(), "the fullest") || browsertest.Eval[bool](b, `document.querySelector("#terminal input").checkVisibility()`) {
		t.Errorf("it shows %q, or a slider that does nothing", seen())
	}
}
