package generate

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/dist"
)

// randomTraffic is ships that follow each other at random gaps, each of a random class.
type randomTraffic struct {
	gap        quantity
	gapSeconds float64 // in the gap's unit
	kinds      []kind
	pick       dist.Dist // of indexes into kinds

	gaps, picks *rand.Rand
	streams     *shipStreams
	eta         float64
	calls       int
}

func (r *reader) randomTraffic(s Settings, common kind, start time.Time, seed uint64) *randomTraffic {
	t := &randomTraffic{
		gapSeconds: 3600, eta: float64(start.Unix()),
		gaps: stream(seed, "", "gap"), picks: stream(seed, "", "class"), streams: newShipStreams(seed, "", r.columns),
	}
	r.either("", "gap_h", "gap_min", s.GapH != "" && s.GapMin != "")
	r.quantity(&t.gap, "gap_h", s.GapH, unsigned)
	r.quantity(&t.gap, "gap_min", s.GapMin, unsigned)
	if s.GapMin != "" {
		t.gapSeconds = 60
	}
	if !t.gap.given() {
		r.fail("gap_h", `is missing; set it to the hours between ETAs, such as "exponential(8)"`)
	}
	var indexes, shares []float64
	for i, name := range slices.Sorted(maps.Keys(s.Classes)) {
		class, path := s.Classes[name], "classes."+name+"."
		t.kinds = append(t.kinds, r.complete(path, r.kind(path, name, class.Ships, common)))
		indexes, shares = append(indexes, float64(i)), append(shares, class.Share)
	}
	if len(s.Classes) == 0 {
		t.kinds, indexes, shares = []kind{r.complete("", common)}, []float64{0}, []float64{1}
	}
	var err error
	if t.pick, err = dist.Choice(indexes, shares); err != nil {
		r.fail("classes", "needs a class whose share is above 0")
	}
	return t
}

func (t *randomTraffic) nextETA() float64 { return t.eta }

func (t *randomTraffic) call(eta time.Time) (calllog.Call, error) {
	k := &t.kinds[int(dist.Draw(t.pick, t.picks))]
	call, err := t.streams.ship(k, eta)
	t.calls++
	call.ID = strconv.Itoa(t.calls)
	call.Name = strings.TrimSpace("Generated "+k.name) + " " + call.ID
	return call, err
}

func (t *randomTraffic) advance() { t.eta += t.gapSeconds * dist.Draw(t.gap.Dist, t.gaps) }
