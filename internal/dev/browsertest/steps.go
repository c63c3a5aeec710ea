package browsertest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

// Open loads a page.
func (b *Browser) Open(url string) {
	b.t.Helper()
	Run(b, "opening "+url, chromedp.Navigate(url))
}

// Wait returns once an expression is true in a page that has loaded, which may be a later one.
func (b *Browser) Wait(expression string) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	for {
		met, err := chromedp.Run(ctx, chromedp.Evaluate[bool](`document.readyState == "complete" && Boolean(`+expression+`)`))
		if met {
			return
		}
		if ctx.Err() != nil {
			b.t.Fatalf("waited in vain for %s: %v", expression, err)
		}
		time.Sleep(25 * time.Millisecond)
	}
}

// WaitText returns once the first element that matches a selector shows a text.
func (b *Browser) WaitText(selector, text string) {
	b.t.Helper()
	b.Wait(fmt.Sprintf("(e => e?.checkVisibility() && e.textContent.includes(%q))(document.querySelector(%q))", text, selector))
}

// Text is that of the first element that matches a selector.
func (b *Browser) Text(selector string) string {
	b.t.Helper()
	return Eval[string](b, fmt.Sprintf("document.querySelector(%q).textContent", selector))
}

// Count is that of the elements that match a selector.
func (b *Browser) Count(selector string) int {
	b.t.Helper()
	return Eval[int](b, fmt.Sprintf("document.querySelectorAll(%q).length", selector))
}

// Middle scrolls to an element once there is one, and says where it is in the window.
func (b *Browser) Middle(selector string) (x, y float64) {
	b.t.Helper()
	b.Wait(fmt.Sprintf("document.querySelector(%q)", selector))
	middle := Eval[[]float64](b, fmt.Sprintf(`(e => {
		e.scrollIntoView({block: "center"});
		const box = e.getBoundingClientRect();
		return [box.x + box.width / 2, box.y + box.height / 2];
	})(document.querySelector(%q))`, selector))
	return middle[0], middle[1]
}

// Hover moves the pointer to an element.
func (b *Browser) Hover(selector string) {
	b.t.Helper()
	x, y := b.Middle(selector)
	Run(b, "pointing at "+selector, chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
}

// Click clicks on an element.
func (b *Browser) Click(selector string) {
	b.t.Helper()
	b.Hover(selector)
	Run(b, "clicking on "+selector, chromedp.MouseClickXY(b.Middle(selector)))
}

// Drag presses the mouse on an element, moves it by so many pixels, and lets go.
func (b *Browser) Drag(selector string, across, down float64) {
	b.t.Helper()
	b.Hover(selector)
	x, y := b.Middle(selector)
	left := []chromedp.MouseOption{chromedp.ButtonLeft, chromedp.ClickCount(1)}
	Run(b, "pressing on "+selector, chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, x, y, left...))
	Run(b, "dragging "+selector, chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x+across, y+down, chromedp.ButtonLeft))
	Run(b, "dropping "+selector, chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, x+across, y+down, left...))
}

// Swipe is Drag with a finger.
func (b *Browser) Swipe(selector string, across, down float64) {
	b.t.Helper()
	x, y := b.Middle(selector)
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	for _, touch := range []input.DispatchTouchEventParams{
		{Type: "touchStart", TouchPoints: []*input.TouchPoint{{X: x, Y: y}}},
		{Type: "touchMove", TouchPoints: []*input.TouchPoint{{X: x + across, Y: y + down}}},
		{Type: "touchEnd", TouchPoints: []*input.TouchPoint{}},
	} {
		if _, err := chromedp.Call(ctx, input.DispatchTouchEvent, touch); err != nil {
			b.t.Fatalf("touching %s: %v", selector, err)
		}
	}
}

// Download clicks on a link, and gives the text of the file that the browser saves under a name.
func (b *Browser) Download(selector, name string) string {
	b.t.Helper()
	dir := b.t.TempDir()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	allow := browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: dir}
	if _, err := chromedp.Call(ctx, browser.SetDownloadBehavior, allow); err != nil {
		b.t.Fatalf("allowing downloads: %v", err)
	}
	b.Click(selector)
	for {
		text, err := os.ReadFile(filepath.Join(dir, name))
		if len(text) > 0 { // the browser gives a file its name once it is whole
			return string(text)
		}
		if ctx.Err() != nil {
			b.t.Fatalf("waited in vain for a download: %v", err)
		}
		time.Sleep(25 * time.Millisecond)
	}
}

// Type gives an element the focus, and presses keys.
func (b *Browser) Type(selector, keys string) {
	b.t.Helper()
	Run(b, "focusing "+selector, chromedp.Focus(chromedp.CSS(selector)))
	b.Press(keys)
}

// Press presses keys: letters, "\r" for Enter, "\t" for Tab, and those of chromedp/kb.
func (b *Browser) Press(keys string) {
	b.t.Helper()
	Run(b, "pressing keys", chromedp.KeyEvent(keys))
}
