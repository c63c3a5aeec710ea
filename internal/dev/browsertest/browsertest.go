// Package browsertest drives a headless Chromium, for the tests of pages.
package browsertest

import (
	"context"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/quaytwin/quaytwin/internal/dev/need"
)

// patience is for one step, on a machine that runs other tests too.
const patience = 60 * time.Second

// A Browser is a tab that ends with its test. Its methods fail that test on any error, and so does
// any error in the console: an exception, a failed request or a breach of the content security policy.
type Browser struct {
	t   testing.TB
	ctx context.Context
}

// New starts a browser with a window of 1400 by 1000. Where there is none it skips the test, or
// under CI=true fails it. Start the server first, so that it outlives the browser.
func New(t testing.TB) *Browser {
	t.Helper()
	options := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(need.Program(t, "chromium", "chromium-browser", "google-chrome")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // As root Chromium starts in no other way.
	})
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(allocator)
	console, heard := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(heard)
		for message, err := range console {
			if err != nil {
				return
			}
			if message.Type == "error" || message.IsException() {
				t.Errorf("in the browser's console: %v", message)
			}
		}
	}()
	t.Cleanup(func() {
		closeTab()
		release()
		<-heard
	})
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(1400, 1000)); err != nil {
		t.Fatalf("starting the browser: %v", err)
	}
	return &Browser{t, ctx}
}

// Run does one of chromedp's actions, and gives its value.
func Run[T any](b *Browser, what string, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		b.t.Fatalf("%s: %v", what, err)
	}
	return value
}

// Eval gives the value of an expression in the page.
func Eval[T any](b *Browser, expression string) T {
	b.t.Helper()
	return Run(b, expression, chromedp.Evaluate[T](expression))
}
