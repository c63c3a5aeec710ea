package watch_test

import (
	"context"
	"path/filepath"
	"sync"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/app/live/watch"
	"github.com/quaytwin/quaytwin/internal/app/live/watch/watchtest"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// BenchmarkExportToView times the way from a written file to the view that the page is sent.
func BenchmarkExportToView(b *testing.B) {
	s := twintest.Load(b, watchtest.Settings, watchtest.Log)
	s.Live.Replications, s.Live.Horizon = 49, hour(48).Sub(hour(0))
	shadow, path := livetest.Start(b, s, live.Options{}), filepath.Join(b.TempDir(), "export.csv")
	watcher, err := watch.New(shadow.Shadow, watch.Options{Pattern: path})
	if err != nil {
		b.Fatal(err)
	}
	ctx, stop := context.WithCancel(b.Context())
	var running sync.WaitGroup
	running.Go(func() { watcher.Run(ctx) })
	defer running.Wait()
	defer stop()
	for moments := watchtest.Days(30)[96:]; b.Loop(); moments = moments[1:] {
		watchtest.Write(b, path, moments[0].Export, moments[0].At)
		for view, replaced := shadow.View(); view.Forecast == nil || view.Forecast.Made.Before(moments[0].At); view, replaced = shadow.View() {
			<-replaced
		}
	}
}
