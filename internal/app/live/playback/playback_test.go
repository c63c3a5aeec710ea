package playback

import (
	"context"
	"encoding/json"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

func TestNothingIsGivenAwayBeforeItsTime(t *testing.T) {
	at := twintest.At
	s := twintest.Load(t, "berth.names = ['north', 'south']\ncrane = {count = 1, rate_per_hour = '20 * ship.pace'}\ncalls.notice = '10h'",
		"id,eta,arrival,load,berth,berthed,departed,pace,Last line let go\na,"+at(12)+","+at(13)+",40,south,"+at(15)+","+at(17)+",2,at five\n")
	events, err := Recorded(s, Period{})
	if err != nil {
		t.Fatal(err)
	}
	synctest.Test(t, func(t *testing.T) {
		began, ticks := time.Now(), 0
		var sent []string
		player := Player{Speed: 1800, Send: func(_ context.Context, batch []field.Event) error {
			if field := twintest.Hour(batch[0].Time) - 2; time.Since(began) != time.Duration(field*2)*time.Second {
				t.Errorf("%+v is sent after %v", batch, time.Since(began))
			}
			if text, _ := json.Marshal(batch[0].InUTC()); batch[0].Type == field.Tick {
				ticks++
			} else {
				sent = append(sent, string(text))
			}
			return nil
		}}
		want := `{"type":"announced","time":"` + at(2) + `","call":"a","eta":"` + at(12) + `","load":40,"columns":{"pace":2}}
{"type":"arrived","time":"` + at(13) + `","call":"a"}
{"type":"berthed","time":"` + at(15) + `","call":"a","berth":"south"}
{"type":"departed","time":"` + at(17) + `","call":"a"}`
		if err := player.Play(t.Context(), events); err != nil || strings.Join(sent, "\n") != want || ticks != 27 {
			t.Errorf("%v; %d ticks and\n%s\nwant 27 and\n%s", err, ticks, strings.Join(sent, "\n"), want)
		}
	})
}
