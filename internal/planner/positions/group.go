package positions

// A group is the ships that must move if one of them does, one way along the quay.
type group struct {
	way     float64 // +1 or -1
	members []int   // the first is the one that is pushed
	via     []int   // by ship, the strut through which it was drawn in, or absent
}

const (
	absent = -2
	pushed = -1 // the via of the first member
)

func newGroup(size int, way float64) group {
	g := group{way: way, via: make([]int, size)}
	for i := range g.via {
		g.via[i] = absent
	}
	return g
}

func (g *group) has(ship int) bool { return g.via[ship] != absent }

// ease takes one step towards satisfying a strut that is too short. It moves either end, if that is
// free to move. Otherwise it adds force to the struts that hold the ends, and returns the force to
// add to this one.
func (n *network) ease(s *strut, squeeze float64) (force float64) {
	ahead, behind, spare := &n.ahead, &n.behind, s.strength-s.force
	if n.gather(ahead, s.right, s.left); ahead.has(s.left) {
		force = min(spare, n.chainCapacity(ahead, s.left))
		n.addForce(ahead, s.left, force)
		return force
	}
	if !ahead.has(n.ground) {
		n.move(ahead, squeeze)
		return 0
	}
	if n.gather(behind, s.left, n.ground); !behind.has(n.ground) {
		n.move(behind, squeeze)
		return 0
	}
	force = min(spare, n.chainCapacity(ahead, n.ground), n.chainCapacity(behind, n.ground))
	n.addForce(ahead, n.ground, force)
	n.addForce(behind, n.ground, force)
	return force
}

// across gives the other end of a ship's strut, and whether moving the ship shortens the strut.
func (g *group) across(s *strut, ship int) (other int, shortens bool) {
	if s.left == ship {
		return s.right, g.way > 0
	}
	return s.left, g.way < 0
}

// reserve is the force with which a strut at its exact length can resist being shortened, or lengthened.
func (s *strut) reserve(shortens bool) float64 {
	if shortens {
		return s.strength - s.force
	}
	return s.force
}

// gather finds the group of a ship, and stops early at goal. The ground may join, but draws in
// nobody, which keeps the work near the ship.
func (n *network) gather(g *group, first, goal int) {
	for _, ship := range g.members {
		g.via[ship] = absent
	}
	g.members, g.via[first] = append(g.members[:0], first), pushed
	for next := 0; next < len(g.members) && !g.has(goal); next++ {
		ship := g.members[next]
		if ship == n.ground {
			continue
		}
		for _, i := range n.touches[ship] {
			s := &n.struts[i]
			if other, shortens := g.across(s, ship); !g.has(other) && s.reserve(shortens) > 0 {
				if room := n.room(s); -toleranceM <= room && room <= toleranceM {
					g.members, g.via[other] = append(g.members, other), i
				}
			}
		}
	}
}

// move shifts a group by most, or until a strut to the outside comes to its exact length.
func (n *network) move(g *group, most float64) {
	for _, ship := range g.members {
		for _, i := range n.touches[ship] {
			s := &n.struts[i]
			if other, shortens := g.across(s, ship); !g.has(other) {
				room := n.room(s)
				if !shortens {
					room = -room
				}
				if room > toleranceM && room < most {
					most = room
				}
			}
		}
	}
	for _, ship := range g.members {
		n.trail = append(n.trail, change{index: ship, was: n.at[ship]})
		n.at[ship] += g.way * most
	}
}

// chainCapacity is the force that the chain of struts from the first of a group to another member can take.
func (n *network) chainCapacity(g *group, ship int) float64 {
	force := rigid
	for g.via[ship] != pushed {
		s := &n.struts[g.via[ship]]
		previous, lengthens := g.across(s, ship)
		force, ship = min(force, s.reserve(!lengthens)), previous
	}
	return force
}

// addForce puts a force on that chain. An infinite one means that the rules cannot all be kept.
func (n *network) addForce(g *group, ship int, force float64) {
	for g.via[ship] != pushed {
		s := &n.struts[g.via[ship]]
		n.trail = append(n.trail, change{index: g.via[ship], isForce: true, was: s.force})
		previous, lengthens := g.across(s, ship)
		switch ship = previous; {
		case !lengthens:
			s.force = raised(s.force, force, s.strength)
		case force >= s.force*(1-1e-12):
			s.force = 0
		default:
			s.force -= force
		}
	}
}
