package twin_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

func TestCheckStopsAfterTenWrongPolicies(t *testing.T) {
	for _, c := range []struct {
		sound, wrong, named int
		rest                string
	}{
		{sound: 0, wrong: 10, named: 10},
		{sound: 12, wrong: 1, named: 1},
		{sound: 3, wrong: 40, named: 10, rest: "30 more named policies were not checked"},
	} {
		settings := "berth.count = 1\ncrane = {count = 2, rate_per_hour = 25}\n"
		for i := range c.sound + c.wrong {
			order := "ship.load"
			if i >= c.sound {
				order = "ship.load +"
			}
			settings += fmt.Sprintf("[policies.p%02d]\nuse = 'rules'\norder = '%s'\n", i, order)
		}
		_, err := twin.Check(t.Context(), twintest.Open(t, settings, "arrival,load\n"+twintest.At(0)+",100\n"))
		got := fmt.Sprint(err)
		if strings.Count(got, ".order") != c.named || !strings.Contains(got, c.rest) || c.rest == "" && strings.Contains(got, "not checked") {
			t.Errorf("%d sound and %d wrong policies: got\n%s\nwant %d mistakes and %q", c.sound, c.wrong, got, c.named, c.rest)
		}
	}
}
