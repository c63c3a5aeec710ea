package yard

import (
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// recorder samples the yard at the start, and then on each hour.
type recorder struct {
	everyMove  bool
	recorded   bool
	nextRecord core.Time
	// pickups and rehandles are those since the last record.
	pickups, rehandles int64
}

func (m *model) sampleLayout() {
	for _, b := range m.plan.Blocks {
		m.out.Sample("block", b.Name, core.Int("bays", int64(b.Bays)), core.Int("rows", int64(b.Rows)), core.Int("tiers", int64(b.Tiers)),
			core.Float("along_m", b.AlongM), core.Float("inland_m", b.InlandM), core.Text("area", areaNames[b.Area]))
	}
	m.nextRecord = core.Never
}

func (m *model) record() {
	const hour = core.Time(time.Hour)
	first := !m.recorded
	if first && m.unanswered > 0 || !first && m.now < m.nextRecord { // the first waits until the yard is filled
		return
	}
	m.recorded, m.nextRecord = true, m.now-(m.now%hour+hour)%hour+hour
	inDetail := first || m.everyMove || m.now%(6*hour) == 0
	count := &pb.YardCount{Containers: make([]int32, len(m.content)), ShipLiftsHeld: int32(m.liftsHeld), TrucksHeld: int32(m.trucksHeld)}
	var containers, teu, slots int
	for i, block := range m.plan.Blocks {
		content := m.content[i]
		count.Containers[i] = int32(content.containers)
		containers, teu, slots = containers+content.containers, teu+content.teu, slots+slotsIn(block)
		if inDetail {
			m.out.Sample("block", block.Name, core.Float("occupancy", float64(content.teu)/float64(slotsIn(block))))
		}
	}
	sdk.Send(m.out, count)
	m.out.Sample("yard", "total", core.Int("containers", int64(containers)), core.Int("teu", int64(teu)), core.Float("occupancy", float64(teu)/float64(slots)),
		core.Int("pickups", m.pickups), core.Int("rehandles", m.rehandles), core.Int("ship_lifts_held", int64(m.liftsHeld)), core.Int("trucks_held", int64(m.trucksHeld)))
	m.pickups, m.rehandles = 0, 0
	for i := 0; inDetail && i < len(m.all); i++ {
		m.sampleCrane(&m.all[i])
	}
}

func (m *model) sampleCrane(c *crane) {
	m.out.Sample("yard_crane", c.name, core.Text("block", m.plan.Blocks[c.at.Block].Name), core.Int("bay", int64(c.at.Bay)), core.Bool("down", c.brokeAt != core.Never))
}

func (m *model) sampleExit(b *box) {
	if !m.everyMove {
		return
	}
	name, since := b.Name, b.since
	if name == "" {
		name = strconv.FormatInt(b.Id, 10)
	}
	if b.Since != 0 {
		since = core.Time(b.Since)
	}
	m.out.Sample("container", b.flow(), core.Text("name", name), core.Float("dwell_days", m.now.Sub(since).Hours()/24), core.Int("rehandles", int64(b.rehandles)))
}
