package watch_test

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/app/live/watch/watchtest"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

func text(value any) string {
	data, _ := json.Marshal(value)
	return string(data)
}

// The command's tests have more days, with kills. This one compares the state after every export.
func TestExportsTellTheSameAsEvents(t *testing.T) {
	s := twintest.Load(t, watchtest.Settings, watchtest.Log)
	watched, told := follow(t, s, live.Options{}, "export.csv"), livetest.Start(t, s, live.Options{Scratch: true})
	counts := map[string]int{}
	for _, m := range watchtest.Days(2) {
		if m.Torn != nil {
			counts["torn"]++
			watched.refuses(*m.Torn, m.At.Add(-time.Minute), "")
		}
		outcomes, err := told.Accept(m.Events)
		if err != nil {
			t.Fatal(err)
		}
		for i, e := range m.Events {
			counts[string(e.Type)]++
			counts[string(outcomes[i])]++
			if e.Retracted {
				counts["retracted"]++
			}
		}
		watchtest.Write(t, watched.path, m.Export, m.At)
		if trouble := watched.poll(); trouble != "" {
			t.Fatal(m.At, trouble)
		}
		if _, err := told.Await(t.Context()); err != nil {
			t.Fatal(err)
		}
		if got, want := text(watched.Observed()), text(told.Observed()); got != want {
			t.Fatalf("after\n%s\nthe state is\n%s\nwant\n%s", m.Export, got, want)
		}
	}
	got, _ := watched.View()
	want, _ := told.View()
	if text(got.Scores) != text(want.Scores) || len(want.Scores) < 7 || len(want.Troubles) > 0 {
		t.Errorf("the scores are\n%+v\nwant\n%+v %v", got.Scores, want.Scores, want.Troubles)
	}
	t.Log(counts, want.Scores[0])
	for _, kind := range []string{"torn", "corrected", "retracted", string(field.Cancelled)} {
		if counts[kind] == 0 {
			t.Errorf("nothing was %s", kind)
		}
	}
}
