package positions

import "math"

// A network holds the cheapest positions under some of the rules, and updates them as rules are
// added.
//
// Every rule and every cost is written as a strut: a least distance between two ships, with a cost
// for each metre that is missing. For example, "B lies after A, which is 200 m long" is a strut of
// length 200 from A to B whose cost is infinite. The ground is a node that stays at 0, so a strut to
// it limits the position of one ship.
//
// This is the dual of a minimum-cost flow problem, in which a strut is an arc, its strength the
// capacity and its force the flow. The positions are cheapest when the forces on each ship cancel, a
// strut with room to spare has no force, and one that is too short has its full strength. add
// restores these conditions by the out-of-kilter method.
type network struct {
	at      []float64 // by ship, and last the ground, which stays at 0
	ground  int
	struts  []strut
	touches [][]int // by ship, its struts
	cost    float64
	trail   []change

	ahead, behind group
}

// A strut wants at[right] to be at least at[left] + length. Its strength is the cost of each metre
// by which it is not, and is infinite for a rule.
type strut struct {
	left, right             int
	length, strength, force float64
}

// A change is what undo needs to put back a strut's force or a ship's position.
type change struct {
	index   int
	isForce bool
	was     float64
}

// A mark is a state of the network that it can go back to.
type mark struct {
	struts, trail int
	cost          float64
}

// toleranceM is the distance below which two positions are the same.
const toleranceM = 1e-8

var rigid = math.Inf(1)

// newNetwork has every cost, and every rule but that ships keep clear of each other. Its cost is
// infinite if they cannot be kept.
func newNetwork(p Problem) *network {
	ground := len(p.Ships)
	n := &network{at: make([]float64, ground+1), ground: ground, touches: make([][]int, ground+1)}
	n.ahead, n.behind = newGroup(ground+1, +1), newGroup(ground+1, -1)
	for i, ship := range p.Ships {
		n.between(i, 0, p.QuayM-ship.LengthM)
		if ship.Fixed != nil {
			n.between(i, *ship.Fixed, *ship.Fixed)
		}
		n.addDistanceCost(ground, i, ship.PreferredM, ship.Weight)
		for _, haul := range ship.Hauls {
			n.addHaul(i, ship.LengthM/2, p.QuayM, haul)
		}
	}
	for _, t := range p.Transfers {
		n.addDistanceCost(t.From, t.To, (p.Ships[t.From].LengthM-p.Ships[t.To].LengthM)/2, t.Containers)
	}
	n.trail = n.trail[:0]
	return n
}

func (n *network) between(ship int, low, high float64) {
	n.add(strut{left: n.ground, right: ship, length: low, strength: rigid}, rigid)
	n.add(strut{left: ship, right: n.ground, length: -high, strength: rigid}, rigid)
}

// addDistanceCost costs weight for each metre by which at[b] is not at[a] + offset.
func (n *network) addDistanceCost(a, b int, offset, weight float64) {
	n.add(strut{left: a, right: b, length: offset, strength: weight}, rigid)
	n.add(strut{left: b, right: a, length: -offset, strength: weight}, rigid)
}

// addHaul lays a curve down as the line of its first piece, and a strut for each bend. The line is a
// strut that is squeezed wherever the ship lies: from the quay's start if it rises, else from its end.
func (n *network) addHaul(ship int, half, quayM float64, h Haul) {
	c := h.Distance
	slope, anchor := c.slope(0), 0.0
	if slope < 0 {
		anchor = quayM
		n.add(strut{left: n.ground, right: ship, length: anchor, strength: -slope * h.Containers}, rigid)
	} else {
		n.add(strut{left: ship, right: n.ground, strength: slope * h.Containers}, rigid)
	}
	n.cost += h.Containers * (c[0].DistanceM + slope*(anchor+half-c[0].CentreM))
	for i := 1; i < len(c)-1; i++ {
		n.add(strut{left: ship, right: n.ground, length: half - c[i].CentreM, strength: (c.slope(i) - c.slope(i-1)) * h.Containers}, rigid)
	}
}

// add puts a strut in and restores the balance. It gives up once the cost reaches limit: the cost is
// then only a bound, and the network is fit for nothing but undo.
func (n *network) add(s strut, limit float64) {
	if s.strength <= 0 || s.left == s.right {
		return
	}
	for s.force < s.strength && n.cost < limit {
		squeeze := -n.room(&s)
		if squeeze <= toleranceM {
			break
		}
		if force := n.ease(&s, squeeze); force > 0 {
			s.force, n.cost = raised(s.force, force, s.strength), n.cost+force*squeeze
		}
	}
	n.touches[s.left], n.touches[s.right] = append(n.touches[s.left], len(n.struts)), append(n.touches[s.right], len(n.struts))
	n.struts = append(n.struts, s)
}

// raised adds to a force. A sum that is within rounding of the strength becomes exactly the strength.
func raised(force, by, strength float64) float64 {
	if force+by >= strength*(1-1e-12) {
		return strength
	}
	return force + by
}

func (n *network) room(s *strut) float64 { return n.at[s.right] - n.at[s.left] - s.length }

func (n *network) mark() mark { return mark{len(n.struts), len(n.trail), n.cost} }

func (n *network) undo(m mark) {
	for i := len(n.trail) - 1; i >= m.trail; i-- {
		if c := n.trail[i]; c.isForce {
			n.struts[c.index].force = c.was
		} else {
			n.at[c.index] = c.was
		}
	}
	for _, s := range n.struts[m.struts:] {
		n.touches[s.left] = n.touches[s.left][:len(n.touches[s.left])-1]
		n.touches[s.right] = n.touches[s.right][:len(n.touches[s.right])-1]
	}
	n.struts, n.trail, n.cost = n.struts[:m.struts], n.trail[:m.trail], m.cost
}
