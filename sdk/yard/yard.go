package yard

import (
	"iter"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Yard is what a policy knows. A place that it has given shows here at once.
type Yard struct {
	view yard.View
	seed uint64
}

// A Zone is the bays of a block that one yard crane serves.
type Zone struct {
	// Block may not be changed.
	Block *pb.YardBlock
	// Its piles are those from First up to, and not including, End: bay by bay, and in a bay row by row.
	First, End int
	// TakenTEU counts the 20 foot slots that are taken or kept.
	TakenTEU int
	// Work counts the containers that are on their way to a pile here, or are called from one.
	Work int
	// CraneBay is the bay of its crane's last move.
	CraneBay int
}

// A Pile is one row of one bay. Bays are numbered through the block.
type Pile struct {
	Zone, Bay, Row int
	// Height counts the containers that stand on it, and Taken also those for which a place is kept.
	Height, Taken int
}

// Now is the simulated time.
func (y *Yard) Now() core.Time { return y.view.Now }

// Seed is the run's seed, for [core.Stream].
func (y *Yard) Seed() uint64 { return y.seed }

// Zones counts the zones.
func (y *Yard) Zones() int { return len(y.view.Zones) }

// Zone gives one of the zones.
func (y *Yard) Zone(zone int) Zone {
	z, state := &y.view.Zones[zone], &y.view.ZoneViews[zone]
	return Zone{z.Block, int(z.First), int(z.End), int(y.view.TakenTEU[zone]), state.Work, int(state.CraneBay)}
}

// Pile gives one of the piles.
func (y *Yard) Pile(pile int) Pile {
	place, state := &y.view.Places[pile], &y.view.Piles[pile]
	return Pile{int(place.Zone), int(place.Bay), int(place.Row), int(state.Height), len(state.Containers)}
}

// Containers gives those that stand on a pile, from the ground up, and then those for which a place
// is kept on it. The latter are stacked in the order in which they get there.
func (y *Yard) Containers(pile int) iter.Seq[Container] {
	return func(yield func(Container) bool) {
		for _, c := range y.view.Piles[pile].Containers {
			if !yield(Container{c.Container, c}) {
				return
			}
		}
	}
}

// Fits reports whether a pile can be the answer to a request: it is in the container's area, has room,
// and has no container of the other size. For a container in the way it is another pile of the same zone.
func (y *Yard) Fits(request Request, pile int) bool { return y.view.Allows(request.asked(), pile) }

// Candidates gives the piles of a zone that fit a request, and the places Taken on each. The lowest
// come first, and among equals the lowest number. It looks at no other pile.
func (y *Yard) Candidates(request Request, zone int) iter.Seq2[int, int] {
	return func(yield func(pile, taken int) bool) { y.view.EachOpen(request.asked(), zone, yield) }
}

// CountCandidates counts a zone's Candidates without going through them.
func (y *Yard) CountCandidates(request Request, zone int) int {
	return y.view.CountOpen(request.asked(), zone)
}

// Changed gives the piles on which anything has changed since the last decision: their containers, or
// what is known of those. At the first decision it gives all. It serves a policy that keeps an index.
func (y *Yard) Changed() iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, pile := range y.view.Changed {
			if !yield(int(pile)) {
				return
			}
		}
	}
}

// Left gives the containers that have left since the last decision, up to 4,096, and when each did.
func (y *Yard) Left() iter.Seq2[Container, core.Time] {
	return func(yield func(Container, core.Time) bool) {
		for _, left := range y.view.Left {
			if !yield(Container{left.Container.Container, left.Container}, left.Time) {
				return
			}
		}
	}
}
