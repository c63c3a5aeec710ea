package yard

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
)

// listed is the containers of the table.
type listed struct {
	rows []row
	// toDischarge and toLoad have those whose ship has not been announced, by what the table calls it, in capitals.
	toDischarge, toLoad map[string][]*box
	// unclaimed counts the entries of those two, and unfinished the containers that have not left.
	unclaimed, unfinished int
}

// sameCall is how long after a ship's ETA a row's time may be, where the row gives only the vessel's name.
const sameCall = 5 * 24 * time.Hour

// startTable brings in the table's containers, now that the start of the run is known. Those that
// have left by then play no part.
func (m *model) startTable() error {
	m.toDischarge, m.toLoad = map[string][]*box{}, map[string][]*box{}
	var faults []table.Remark
	var teu [len(areaNames)]int
	tableLuck := m.luck.named("table")
	for i := range m.rows {
		r := &m.rows[i]
		if !m.hasShips {
			r.from, r.to = "", ""
		}
		slotted := r.pile != yard.NoPile
		if slotted && r.in != core.Never && r.in > m.start {
			faults = append(faults, table.Remark{Line: r.line, Reason: fmt.Sprintf("has a slot, and comes after the run begins at %s; only what is there at the start has one, so leave the slot out or set a later start", m.start)})
		}
		if !slotted && r.leaves() < m.start {
			continue
		}
		b := m.register(&pb.Container{Name: r.name, Forty: r.forty, Area: r.area, FromShip: r.from}, tableLuck.named(r.name).numbered(uint64(r.in)))
		b.row = r
		m.unfinished++
		if m.expect(b); b.stage != waiting {
			continue
		}
		slots := m.areas[b.Area].slots
		if teu[b.Area] += b.teu(); teu[b.Area] > slots && teu[b.Area]-b.teu() <= slots {
			faults = append(faults, table.Remark{Line: r.line, Reason: fmt.Sprintf("does not fit: the containers that are there at %s have taken all %d slots of the %s blocks", m.start, slots, areaNames[b.Area])})
		}
	}
	if !m.hasShips && len(m.rows) > 0 && m.unfinished == 0 {
		return mistake.At(m.settings.ContainersFile, 0, "all its containers have left before the run begins at %s; set an earlier start", m.start)
	}
	return table.Mistakes(m.settings.ContainersFile, faults)
}

// expect arranges how a container of the table comes, and lists it for the ship that it leaves on.
func (m *model) expect(b *box) {
	r := b.row
	if r.to != "" {
		m.classify(b)
		if r.port >= 0 {
			b.Port = r.port
		}
		if r.weight >= 0 {
			b.WeightClass = r.weight
		}
		b.outbound, b.ToShip = true, r.to
		m.list(m.toLoad, r.to, b)
	}
	switch {
	case r.pile != yard.NoPile || r.in < m.start || (r.in == core.Never && r.from == "" && r.to == ""):
		if b.stage, m.starters = waiting, append(m.starters, b); r.in < m.start {
			b.Since = int64(r.in)
		}
	case r.from != "":
		m.list(m.toDischarge, r.from, b)
	case r.in != core.Never:
		m.wantTruck(b, r.in).Exact = true
	}
}

func (m *model) list(byShip map[string][]*box, name string, b *box) {
	name = strings.ToUpper(name)
	byShip[name] = append(byShip[name], b)
	m.unclaimed++
}

// claimRows gives a ship the table's containers that name it.
func (m *model) claimRows(s *ship) {
	for _, b := range m.claim(m.toDischarge, s, func(r *row) core.Time { return r.in }) {
		b.FromShip, s.aboard, s.imports = s.call.Id, append(s.aboard, b), max(0, s.imports-1)
	}
	for _, b := range m.claim(m.toLoad, s, (*row).leaves) {
		if b.described && b.ToShip != s.call.Id { // the others know it by the vessel's name
			m.roll(b, s)
		} else {
			m.assign(b, s)
		}
		if b.stage == expected && b.row.from == "" && b.row.in == core.Never {
			m.bringByTruck(b, s)
		}
	}
}

// claim takes the containers that have a call's id, and those that have its vessel's name and are not for a later call.
func (m *model) claim(byShip map[string][]*box, s *ship, when func(*row) core.Time) []*box {
	id, name := strings.ToUpper(s.call.Id), strings.ToUpper(s.call.Name)
	claimed := byShip[id]
	delete(byShip, id)
	if others := byShip[name]; len(others) > 0 {
		byShip[name] = slices.DeleteFunc(others, func(b *box) bool {
			if at := when(b.row); at != core.Never && at > s.eta.Add(sameCall) {
				return false
			}
			claimed = append(claimed, b)
			return true
		})
	}
	m.unclaimed -= len(claimed)
	return claimed
}
