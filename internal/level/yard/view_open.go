package yard

import (
	"math/bits"

	pb "github.com/quaytwin/quaytwin/proto"
)

// openPiles indexes the piles of a zone on which one size of container fits, by the places taken on them.
type openPiles struct {
	// bits has so many words for each level, with a bit for each pile.
	bits  []uint64
	words int
	count int
}

func newOpenPiles(zone Zone) openPiles {
	words := int(zone.End-zone.First+63) / 64
	return openPiles{bits: make([]uint64, words*int(zone.Block.Tiers)), words: words}
}

func (o *openPiles) flip(level int16, offset int32) {
	o.bits[int(level)*o.words+int(offset/64)] ^= 1 << (offset % 64)
}

// relist follows a change on a pile. If that takes or frees its ground, the pile that shares its 40 feet changes too.
func (v *View) relist(pile int32) {
	v.list(pile)
	if other := v.piles[pile].toOther; other != 0 && v.Taken(pile) <= 1 {
		v.list(pile + other)
	}
}

func (v *View) list(pile int32) {
	zone := v.Places[pile].Zone
	probe := pb.Container{Area: v.Zones[zone].Block.Area}
	for size, was := range v.Piles[pile].listed {
		var now int16
		if probe.Forty = size == 1; v.Fits(&probe, pile) {
			now = int16(v.Taken(pile)) + 1
		}
		open, offset := &v.ZoneViews[zone].open[size], pile-v.Zones[zone].First
		if was > 0 {
			open.flip(was-1, offset)
			open.count--
		}
		if now > 0 {
			open.flip(now-1, offset)
			open.count++
		}
		v.Piles[pile].listed[size] = now
	}
}

// Allows reports whether a pile answers a request: the container fits, and if it is in the way, the
// pile is another one of its zone.
func (v *View) Allows(r Request, pile int) bool {
	if uint(pile) >= uint(len(v.Piles)) || !v.Fits(r.Container.Container, int32(pile)) {
		return false
	}
	from := r.Container.Pile
	return r.InWayOf == nil || int32(pile) != from && v.Places[pile].Zone == v.Places[from].Zone
}

// openFor is nil where a zone is not for a request.
func (v *View) openFor(r Request, zone int) *openPiles {
	c := r.Container
	if v.Zones[zone].Block.Area != c.Area || r.InWayOf != nil && int(v.Places[c.Pile].Zone) != zone {
		return nil
	}
	return &v.ZoneViews[zone].open[TEU(c.Container)-1]
}

// CountOpen counts the piles of a zone that a request Allows.
func (v *View) CountOpen(r Request, zone int) int {
	open := v.openFor(r, zone)
	if open == nil {
		return 0
	}
	if c := r.Container; r.InWayOf != nil && v.Fits(c.Container, c.Pile) {
		return open.count - 1
	}
	return open.count
}

// EachOpen yields the piles of a zone that a request Allows, with the places taken on each: the
// fewest first, and among equals the lowest number.
func (v *View) EachOpen(r Request, zone int, yield func(pile, taken int) bool) {
	open := v.openFor(r, zone)
	if open == nil {
		return
	}
	first, own := int(v.Zones[zone].First), int(r.Container.Pile)
	for taken, rest := 0, open.bits; len(rest) > 0; taken, rest = taken+1, rest[open.words:] {
		for w, word := range rest[:open.words] {
			for ; word != 0; word &= word - 1 {
				if pile := first + w*64 + bits.TrailingZeros64(word); pile != own && !yield(pile, taken) {
					return
				}
			}
		}
	}
}
