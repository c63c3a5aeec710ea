package holdplan

// A Post is a crane and the stretch of rail that it keeps.
type Post struct {
	Crane      int
	FromM, ToM float64
}

// PostAt is the post of a crane at a hold of the ship at a position.
func (s *Ship) PostAt(position float64, hold, crane int) Post {
	at := s.HoldM(position, hold)
	return Post{crane, at, at}
}

// Clash reports whether two posts cannot be held at once. Idle cranes give way, but each of those
// between the two needs its gap as well.
func (p *Problem) Clash(a, b Post) bool {
	if a.Crane > b.Crane {
		a, b = b, a
	}
	return a.Crane == b.Crane || b.FromM-a.ToM < float64(b.Crane-a.Crane)*p.CraneGapM-tolerance
}

// reaches reports whether a crane at a post leaves room for the others before the ends of the rail.
func (p *Problem) reaches(post Post) bool {
	return post.FromM >= float64(post.Crane)*p.CraneGapM-tolerance &&
		p.QuayM-post.ToM >= float64(len(p.Cranes)-1-post.Crane)*p.CraneGapM-tolerance
}

// Overlap reports whether two ships at these positions cannot be alongside at once. Two that
// are both alongside already can: the field has put them there, whatever room the twin has.
func (p *Problem) Overlap(a *Ship, atA float64, b *Ship, atB float64) bool {
	if a.Alongside && b.Alongside {
		return false
	}
	return atA+a.LengthM+p.ShipGapM > atB+tolerance && atB+b.LengthM+p.ShipGapM > atA+tolerance
}

// A place is a position at which every hold of a ship can be worked.
type place struct {
	positionM float64
	// cranes are those that reach each hold, in their order on the rail.
	cranes [][]int
}

// places lists where a ship may lie, from the start of the quay on.
func (p *Problem) places(s *Ship) []place {
	var places []place
	try := func(position float64) {
		at := place{position, make([][]int, len(s.Holds))}
		for k, hold := range s.Holds {
			for crane := range hold {
				if p.reaches(s.PostAt(position, k, crane)) {
					at.cranes[k] = append(at.cranes[k], crane)
				}
			}
			if hold != nil && at.cranes[k] == nil {
				return
			}
		}
		places = append(places, at)
	}
	if s.Alongside {
		try(s.PositionM)
		return places
	}
	if s.PinnedM != nil {
		if p.withinQuay(s, *s.PinnedM) {
			try(*s.PinnedM)
		}
		return places
	}
	for section := 0.0; p.withinQuay(s, section*p.SectionM); section++ {
		try(section * p.SectionM)
	}
	return places
}

func (p *Problem) withinQuay(s *Ship, position float64) bool {
	return position >= 0 && position+s.LengthM <= p.QuayM+tolerance
}

// A task is a post that is held for a time.
type task struct {
	Post
	ship, start, end int
}

// fits reports whether a task can start beside others, none of which starts later.
func (p *Problem) fits(t task, others []task) bool {
	cranesOnShip := 0
	for _, other := range others {
		if other.end <= t.start {
			continue
		}
		if p.Clash(t.Post, other.Post) {
			return false
		}
		if other.ship == t.ship {
			cranesOnShip++
		}
	}
	return cranesOnShip < p.Ships[t.ship].MaxCranes && p.reaches(t.Post)
}

// A site is a problem with the data that all searches derive from it: where each ship may lie, and
// what is under way.
type site struct {
	*Problem
	places [][]place // by ship
	// committed are the tasks that are under way in period 0, and committedUntil their end by ship.
	committed      []task
	committedUntil []int
}

func newSite(p *Problem) *site {
	s := &site{Problem: p, committedUntil: make([]int, len(p.Ships))}
	for i := range p.Ships {
		s.places = append(s.places, p.placesInService(&p.Ships[i]))
	}
	for q, crane := range p.Cranes {
		if busy := crane.Busy; busy != nil {
			s.committed = append(s.committed, task{Post{q, busy.FromM, busy.ToM}, busy.Ship, 0, busy.Until})
			if busy.Ship != NoShip {
				s.committedUntil[busy.Ship] = max(s.committedUntil[busy.Ship], busy.Until)
			}
		}
	}
	return s
}

// berthEarly moves each berthing to when the ship is there and its place is free. That costs
// nothing, and is what a terminal does.
func (p *Problem) berthEarly(plan Plan) {
	for i := range plan {
		ship, stay := &p.Ships[i], &plan[i]
		free := ship.release()
		for j, other := range plan {
			if j != i && other.Departs <= stay.Berths && p.Overlap(ship, stay.PositionM, &p.Ships[j], other.PositionM) {
				free = max(free, other.Departs)
			}
		}
		stay.Berths = free
	}
}
