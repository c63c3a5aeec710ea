package holdplan

import "slices"

// A repair may take much longer than expected, so a plan counts on it only for work that no crane in
// service can do. This file narrows the places and the cranes of a problem accordingly.

// InReach reports whether a crane can take a post before any repair.
func (p *Problem) InReach(post Post) bool {
	for q, crane := range p.Cranes {
		if crane.Down && p.Clash(post, Post{q, crane.Busy.FromM, crane.Busy.ToM}) {
			return false
		}
	}
	return p.reaches(post)
}

// HoldsOutOfReach counts the holds of a ship at a position that must wait for a repair.
func (p *Problem) HoldsOutOfReach(s *Ship, position float64) (count int) {
	for k, hold := range s.Holds {
		if hold != nil && p.cranesInReach(s, position, k) == nil {
			count++
		}
	}
	return count
}

func (p *Problem) cranesInReach(s *Ship, position float64, hold int) (cranes []int) {
	for q := range s.Holds[hold] {
		if p.InReach(s.PostAt(position, hold, q)) {
			cranes = append(cranes, q)
		}
	}
	return cranes
}

// CanBerth reports whether a ship has a place that does not depend on a repair. Only such ships may
// be added to a problem in which a crane is down.
func (p *Problem) CanBerth(s *Ship) bool { return len(p.placesInService(s)) > 0 }

// placesInService are the places with the fewest holds out of reach, of those at which work can
// start and no ship waits for a repair. With every crane down, no place is better than another.
func (p *Problem) placesInService(s *Ship) []place {
	places := p.places(s)
	isDown, isUp := func(c Crane) bool { return c.Down }, func(c Crane) bool { return !c.Down }
	if !slices.ContainsFunc(p.Cranes, isDown) || !slices.ContainsFunc(p.Cranes, isUp) {
		return places
	}
	if !s.Alongside {
		places = p.mostInReach(s, p.clearOfStranded(s, places))
	}
	for _, at := range places {
		for k := range s.Holds {
			if cranes := p.cranesInReach(s, at.positionM, k); cranes != nil {
				at.cranes[k] = cranes
			}
		}
	}
	return places
}

// clearOfStranded drops the places that are taken by a ship which cannot leave before a repair.
func (p *Problem) clearOfStranded(s *Ship, places []place) []place {
	for i := range p.Ships {
		other := &p.Ships[i]
		keepsIt := func(c Crane) bool { return c.Down && c.Busy.Ship == i }
		if other.Alongside && (slices.ContainsFunc(p.Cranes, keepsIt) || p.HoldsOutOfReach(other, other.PositionM) > 0) {
			places = slices.DeleteFunc(places, func(at place) bool { return p.Overlap(s, at.positionM, other, other.PositionM) })
		}
	}
	return places
}

func (p *Problem) mostInReach(s *Ship, places []place) (best []place) {
	fewest := max(0, s.holdsWithWork()-1)
	for _, at := range places {
		switch out := p.HoldsOutOfReach(s, at.positionM); {
		case out < fewest:
			best, fewest = []place{at}, out
		case out == fewest:
			best = append(best, at)
		}
	}
	return best
}
