package yard

import (
	"hash/fnv"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/dist"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A stage is how far a container has come.
type stage uint8

const (
	expected stage = iota // on its ship, or outside the gate
	waiting               // for room
	coming                // to the place that is kept for it, or to the overflow depot
	stowed                // there
)

// A box is a container from its booking until it leaves.
type box struct {
	// Container is shared with those who have read it, once described is set.
	*pb.Container
	luck      luck
	stage     stage
	entry     pb.YardMoveKind
	described bool
	// asked says that the policy owes it a place, and held that it has had to wait for one.
	asked, held     bool
	pile, rehandles int32
	// buried is how many were above it when its class came to be loaded.
	buried int32
	// since is when it began to wait for room, and later when it was stowed.
	since, overflowsAt core.Time

	from  *ship // until it is given to the quay cranes
	visit visit // of the truck that brings it
	row   *row  // nil unless it is from the table
	// leaves is when a container of the starting fill is wanted.
	leaves core.Time
	// outbound says that it leaves by ship.
	outbound bool
}

// A visit is a truck inside the gate, and the container that it has yet to take.
type visit struct{ id, takes int64 }

// luck gives a container's random numbers. It depends only on the seed, the ship and the container's
// number, so that every policy and every gate meets the same cargo.
type luck uint64

// Each use has a draw of its own, so that one never shifts another.
const (
	drawSize = iota
	drawArea
	drawPort
	drawWeight
	drawDwell
	drawTransshipped
	drawAge
	drawMoveIn
	drawMoveOut
	drawRehandle // and on, for each further one
)

func (l luck) named(name string) luck {
	hash := fnv.New64a()
	hash.Write([]byte(name))
	return l.numbered(hash.Sum64())
}

func (l luck) numbered(n uint64) luck { return luck(transport.Mix(uint64(l), n+1)) }

// draw is above 0 and below 1.
func (l luck) draw(use uint64) float64 { return transport.Share(uint64(l.numbered(use))) }

// newBox makes a container by the shares in the settings.
func (m *model) newBox(l luck) *box {
	s, c := &m.settings, &pb.Container{}
	c.Forty = l.draw(drawSize) < s.FortyShare
	if c.Area = m.kindOf(l); m.areas[c.Area].slots == 0 {
		c.Area = pb.YardArea_YARD_AREA_DRY
	}
	return m.register(c, l)
}

// kindOf is the area that a container would like, whether or not the yard has it.
func (m *model) kindOf(l luck) pb.YardArea {
	switch u := l.draw(drawArea); {
	case u < m.settings.ReeferShare:
		return pb.YardArea_YARD_AREA_REEFER
	case u < m.settings.ReeferShare+m.settings.EmptyShare:
		return pb.YardArea_YARD_AREA_EMPTY
	}
	return pb.YardArea_YARD_AREA_DRY
}

func (m *model) register(c *pb.Container, l luck) *box {
	m.lastID++
	c.Id = m.lastID
	return m.boxes.Put(c.Id, box{Container: c, luck: l, pile: yard.NoPile})
}

// dwellOf is how long a container is meant to stay: as its row says, or else by the distribution of its flow.
func (m *model) dwellOf(b *box, flow dist.Dist) time.Duration {
	if b.row != nil && b.row.dwell >= 0 {
		return b.row.dwell
	}
	if m.dwells.empty != nil && m.isEmpty(b) {
		flow = m.dwells.empty
	}
	return days(flow.Quantile(b.luck.draw(drawDwell)))
}

func (m *model) isEmpty(b *box) bool {
	if b.row != nil {
		return b.row.kind == pb.YardArea_YARD_AREA_EMPTY
	}
	return m.kindOf(b.luck) == pb.YardArea_YARD_AREA_EMPTY
}

func days(n float64) time.Duration {
	return core.Hours(24 * min(n, longestDwellDays)).Round(time.Second)
}

func (b *box) flow() string {
	switch {
	case !b.outbound:
		return "import"
	case b.FromShip == "":
		return "export"
	}
	return "transshipment"
}

func (b *box) teu() int { return int(yard.TEU(b.Container)) }
