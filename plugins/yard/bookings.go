package yard

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// lastCall is how long before the cut-off the latest exports mean to come.
const lastCall = time.Hour

// mostPerShip is far above the largest ship, and keeps a mistaken load from using up the memory.
const mostPerShip = 1_000_000

// book makes a ship's cargo. The table's rows come first, and the rest is drawn.
func (m *model) book(manifest *pb.Manifest) error {
	s := m.ships[manifest.Call]
	switch {
	case s == nil:
		return fmt.Errorf("the call %q has a manifest, and was not announced", manifest.Call)
	case manifest.Imports+manifest.Exports > mostPerShip:
		return sdk.Mistake("", "the call %q has %d containers, and a yard takes at most %d for one ship", manifest.Call, manifest.Imports+manifest.Exports, mostPerShip)
	}
	s.luck, s.imports = m.luck.named(s.call.Id), manifest.Imports
	m.claimRows(s)
	sources := slices.DeleteFunc(slices.Clone(m.open), func(from *ship) bool {
		return from.begun || from.imports == 0 || from.eta >= m.cutoffOf(s)
	})
	for n := int64(len(s.loads)); n < manifest.Exports; n++ {
		b := m.newBox(s.luck.numbered(2*uint64(n) + 1))
		m.classify(b)
		m.assign(b, s)
		switch {
		case m.joined:
			m.deliverable = append(m.deliverable, b)
		case b.luck.draw(drawTransshipped) >= m.settings.TransshipmentShare || !m.transship(b, s, &sources):
			m.bringByTruck(b, s)
		}
	}
	after := sort.Search(len(m.open), func(i int) bool { return m.open[i].eta > s.eta })
	m.open = slices.Insert(m.open, after, s)
	m.shipless = slices.DeleteFunc(m.shipless, func(b *box) bool {
		if m.canTake(s, b) {
			m.roll(b, s)
		}
		return b.ToShip != ""
	})
	if !m.joined { // a network has a cut-off of its own
		m.diary.Push(max(m.now, m.cutoffOf(s)), func() {
			m.rollOver(s, func(b *box) bool { return b.stage == expected && b.FromShip == "" })
		})
	}
	return nil
}

func (m *model) cutoffOf(s *ship) core.Time { return s.eta.Add(-m.settings.Cutoff) }

func (m *model) classify(b *box) {
	b.Port = int32(b.luck.draw(drawPort) * float64(m.settings.Ports))
	b.WeightClass = int32(b.luck.draw(drawWeight) * float64(m.settings.WeightClasses))
}

// assign books a container on a ship, or on none.
func (m *model) assign(b *box, s *ship) {
	if b.described {
		b.Container = proto.CloneOf(b.Container)
	}
	if b.outbound, b.ToShip = true, ""; s != nil {
		b.ToShip, s.loads = s.call.Id, append(s.loads, b)
	}
}

func (m *model) bringByTruck(b *box, s *ship) {
	at := min(s.eta.Add(-m.dwellOf(b, m.dwells.exports)), m.cutoffOf(s).Add(-lastCall))
	if !m.startsInYard(b, at) {
		m.wantTruck(b, at).Latest = int64(max(m.now, m.cutoffOf(s)))
	}
}

// startsInYard takes a container as being there already, if the run is just beginning and it came before.
func (m *model) startsInYard(b *box, came core.Time) bool {
	if m.now != m.start || came >= m.start {
		return false
	}
	b.Since, b.stage, m.starters = int64(came), waiting, append(m.starters, b)
	return true
}

// transship puts a container aboard the earlier ship that gives it the nearest to its dwell, in
// place of an import. The sources are in the order of their ETAs.
func (m *model) transship(b *box, to *ship, sources *[]*ship) (found bool) {
	wanted := to.eta.Add(-m.dwellOf(b, m.dwells.transshipments))
	if m.startsInYard(b, wanted) {
		return true
	}
	all := *sources
	if len(all) == 0 {
		return false
	}
	i := sort.Search(len(all)-1, func(i int) bool { return all[i].eta >= wanted })
	if i > 0 && wanted.Sub(all[i-1].eta) < all[i].eta.Sub(wanted) {
		i--
	}
	from := all[i]
	b.FromShip, from.aboard = from.call.Id, append(from.aboard, b)
	if from.imports--; from.imports == 0 {
		*sources = slices.Delete(all, i, i+1)
	}
	return true
}

// rollOver takes the containers that have missed a ship off its load, and books each on its next.
func (m *model) rollOver(s *ship, missed func(*box) bool) {
	s.loads = slices.DeleteFunc(s.loads, func(b *box) bool {
		if !missed(b) {
			return false
		}
		next := m.nextShip(s, b)
		if m.roll(b, next); next == nil {
			m.shipless = append(m.shipless, b)
		}
		return true
	})
}

func (m *model) roll(b *box, to *ship) {
	m.assign(b, to)
	sdk.Send(m.out, &pb.Rolled{Container: b.Id, ToShip: b.ToShip})
}

// nextShip is the next of the same service, or else the next of any, or nil.
func (m *model) nextShip(missed *ship, b *box) (next *ship) {
	for _, s := range m.open {
		if s == missed || s.eta < missed.eta || !m.canTake(s, b) {
			continue
		}
		if s.call.Service != "" && s.call.Service == missed.call.Service {
			return s
		}
		next = cmp.Or(next, s)
	}
	return next
}

func (m *model) canTake(s *ship, b *box) bool {
	if b.FromShip != "" {
		return b.FromShip != s.call.Id
	}
	return b.stage != expected || m.joined || m.cutoffOf(s) > m.now
}
