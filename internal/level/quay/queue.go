package quay

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
)

// A Queue finds the waiting ship of lowest rank that has room, without looking at every ship. The
// zero value is ready to use.
//
// Ships that may take the same berths are kept together, in order of length: where one has room, so
// have all the shorter ones. It takes no notice of a Reach or of pins, for which that does not hold.
type Queue struct {
	groups  map[string]*queueGroup
	entries map[*Ship]*queueEntry
	seen    int // the Turn of the last ship that Follow has given
}

type queueGroup struct {
	key    string
	berths []*Berth
	root   *queueEntry
}

// Follow drops the ships that have a berth, and gives those that have joined the anchorage since the
// last call. They are for the caller to Put.
func (q *Queue) Follow(v *View) []*Ship {
	first := len(v.Waiting)
	for first > 0 && v.Waiting[first-1].Turn > q.seen {
		first--
	}
	if len(q.entries) > first {
		for ship := range q.entries {
			if ship.Berth != nil {
				q.Remove(ship)
			}
		}
	}
	q.seen = v.arrivals
	return v.Waiting[first:]
}

// Put adds a ship with the berths that it may take, in place of what the queue had of it.
func (q *Queue) Put(ship *Ship, berths []*Berth, rank float64) {
	if e := q.entries[ship]; e != nil && slices.Equal(e.group.berths, berths) {
		e.rank = rank
		e.group.root.updateDownTo(e)
		return
	}
	q.Remove(ship)
	if q.groups == nil {
		q.groups, q.entries = map[string]*queueGroup{}, map[*Ship]*queueEntry{}
	}
	key := make([]byte, 0, 64)
	for _, berth := range berths {
		key = append(strconv.AppendInt(key, int64(berth.Index), 10), ' ')
	}
	group := q.groups[string(key)]
	if group == nil {
		group = &queueGroup{key: string(key), berths: slices.Clone(berths)}
		q.groups[group.key] = group
	}
	entry := newQueueEntry(ship, group, rank)
	before, after := group.root.split(entry)
	q.entries[ship], group.root = entry, before.join(entry).join(after)
}

// Remove takes a ship out, if it is there.
func (q *Queue) Remove(ship *Ship) {
	entry := q.entries[ship]
	if entry == nil {
		return
	}
	delete(q.entries, ship)
	if entry.group.root = entry.group.root.without(entry); entry.group.root == nil {
		delete(q.groups, entry.group.key)
	}
}

// FirstToFit gives the earliest arrival that a berth takes now, or nil. It fills the queue itself, so
// the caller only has to Remove the ships that it berths.
func (q *Queue) FirstToFit(v *View) *Ship {
	for _, ship := range q.Follow(v) {
		q.Put(ship, slices.DeleteFunc(slices.Clone(v.Berths), func(b *Berth) bool { return !ship.Fits(b) }), 0)
	}
	first, _, _ := q.First()
	if first == nil {
		return nil
	}
	// The first with room is the answer, unless a broken crane keeps the others from that room, or a pin the ship.
	for _, ship := range v.Waiting[v.Ahead(first):] {
		if slices.ContainsFunc(v.Berths, func(b *Berth) bool { return b.Takes(ship) }) {
			return ship
		}
	}
	return nil
}

// First counts the ships that have room at one of their berths, and gives the one of lowest rank, or
// nil. A tie goes to the ship that came first.
func (q *Queue) First() (ship *Ship, rank float64, count int) {
	var first *queueEntry
	for _, group := range q.groups {
		fitsM, tooLongM := math.Inf(-1), math.Inf(1) // many ships are of one length, and one search for room serves them all
		for e := group.root; e != nil; {
			lengthM := e.ship.LengthM
			if lengthM >= tooLongM || lengthM > fitsM && !slices.ContainsFunc(group.berths, func(b *Berth) bool { return b.hasRoom(lengthM) }) {
				tooLongM, e = lengthM, e.shorter
				continue
			}
			fitsM = lengthM
			first, count = lower(first, e), count+1
			if e.shorter != nil {
				first, count = lower(first, e.shorter.lowest), count+e.shorter.size
			}
			e = e.longer
		}
	}
	if first == nil {
		return nil, 0, 0
	}
	return first.ship, first.rank, count
}

// A queueEntry is a node of a treap: a search tree by length, which is balanced by keeping the
// entries of greater weight above the others.
type queueEntry struct {
	ship  *Ship
	group *queueGroup
	rank  float64

	weight          uint64
	shorter, longer *queueEntry
	// size and lowest are of this entry and all below it.
	size   int
	lowest *queueEntry
}

func newQueueEntry(ship *Ship, group *queueGroup, rank float64) *queueEntry {
	e := &queueEntry{ship: ship, group: group, rank: rank, weight: rand.NewPCG(uint64(ship.Turn), 0).Uint64()}
	return e.updated()
}

// lower is the one of lower rank. The first may be nil.
func lower(a, b *queueEntry) *queueEntry {
	if a == nil || b.rank < a.rank || b.rank == a.rank && b.ship.Turn < a.ship.Turn {
		return b
	}
	return a
}

func (e *queueEntry) before(other *queueEntry) bool {
	return cmp.Or(cmp.Compare(e.ship.LengthM, other.ship.LengthM), e.ship.Turn-other.ship.Turn) < 0
}

func (e *queueEntry) updated() *queueEntry {
	e.size, e.lowest = 1, e
	for _, below := range [...]*queueEntry{e.shorter, e.longer} {
		if below != nil {
			e.size, e.lowest = e.size+below.size, lower(e.lowest, below.lowest)
		}
	}
	return e
}

// updateDownTo brings a tree up to date after one entry's rank has changed.
func (e *queueEntry) updateDownTo(changed *queueEntry) {
	if e.before(changed) {
		e.longer.updateDownTo(changed)
	} else if e != changed {
		e.shorter.updateDownTo(changed)
	}
	e.updated()
}

// split parts a tree into the entries before one that is not in it, and those after.
func (e *queueEntry) split(at *queueEntry) (before, after *queueEntry) {
	switch {
	case e == nil:
		return nil, nil
	case e.before(at):
		e.longer, after = e.longer.split(at)
		return e.updated(), after
	}
	before, e.shorter = e.shorter.split(at)
	return before, e.updated()
}

// join makes one tree of this and another, whose entries all come after.
func (e *queueEntry) join(after *queueEntry) *queueEntry {
	switch {
	case e == nil || after == nil:
		return cmp.Or(e, after)
	case e.weight > after.weight:
		e.longer = e.longer.join(after)
		return e.updated()
	}
	after.shorter = e.join(after.shorter)
	return after.updated()
}

func (e *queueEntry) without(gone *queueEntry) *queueEntry {
	switch {
	case e == gone:
		return e.shorter.join(e.longer)
	case e.before(gone):
		e.longer = e.longer.without(gone)
	default:
		e.shorter = e.shorter.without(gone)
	}
	return e.updated()
}
