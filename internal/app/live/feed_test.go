package live_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/tsdb"
)

func TestTheFeedWarnsOnceIfItsPointsCannotBeReadBack(t *testing.T) {
	t.Parallel()
	for queryStatus, want := range map[int]int{http.StatusForbidden: 1, http.StatusOK: 0} {
		server := influxtest.NewProxy(t, "", func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			if strings.HasSuffix(r.URL.Path, "/write") {
				w.WriteHeader(http.StatusNoContent)
				return
			}
			w.WriteHeader(queryStatus)
			_, _ = w.Write([]byte(`{"results":[{"series":[{"values":[[1,1]]}]}]}`))
		})
		var log strings.Builder
		options := live.Options{Influx: &tsdb.Target{URL: server.URL, Bucket: influxtest.Bucket}, Log: &log}
		shadow := livetest.Start(t, livetest.Scenario(t, livetest.Terminal), options)
		shadow.Tell(queueOfThree...)
		shadow.Stop()
		if got := strings.Count(log.String(), "none could be read back"); got != want {
			t.Errorf("where queries get %d there are %d warnings, want %d: %s", queryStatus, got, want, &log)
		}
	}
}
