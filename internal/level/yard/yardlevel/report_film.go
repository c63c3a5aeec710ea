package yardlevel

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/tsdb"
)

// maxFrames bounds the moments that the plan's slider can choose.
const maxFrames = 240

// A film keeps the terminal's state at evenly spaced samples of the blocks, and at the fullest.
type film struct {
	blocks []block
	// places finds an entity in blocks, or in a frame's cranes.
	places map[[2]string]int
	// now is the latest state. It has a time while the instant at which blocks were sampled lasts.
	now, fullest, last frame
	frames             []frame
	// Of the frames that have been taken, each stride-th is kept.
	taken, stride int
}

type block struct {
	name, area                         string
	bays, rows, tiers, alongM, inlandM float64
}

func (b block) slots() float64 { return b.bays * b.rows * b.tiers }

type frame struct {
	time                   time.Time
	occupancy              float64
	full                   []float64 // by block
	yardCranes, quayCranes []crane
}

// A crane is at a bay of a block, or else at a ship or at so many metres of the quay.
type crane struct {
	block, ship  string
	at           float64
	placed, down bool
}

func newFilm() film { return film{places: map[[2]string]int{}, stride: 1} }

func (f *film) slots() (slots float64) {
	for _, b := range f.blocks {
		slots += b.slots()
	}
	return slots
}

// entry finds a point's entity in a list, to which it adds one that is new.
func entry[T any](f *film, p tsdb.Point, list *[]T) int {
	i, known := f.places[[2]string{p.Kind, p.ID}]
	if !known {
		i, *list = len(*list), append(*list, *new(T))
		f.places[[2]string{p.Kind, p.ID}] = i
	}
	return i
}

func (f *film) add(p tsdb.Point, now time.Time) {
	if now.After(f.now.time) {
		f.take()
	}
	switch p.Kind {
	case "block":
		f.now.time = now
		f.addBlock(p)
	case "yard_crane":
		i := entry(f, p, &f.now.yardCranes)
		f.now.yardCranes[i].read(p)
	case "crane":
		i := entry(f, p, &f.now.quayCranes)
		f.now.quayCranes[i].read(p)
	}
}

func (f *film) addBlock(p tsdb.Point) {
	i := entry(f, p, &f.blocks)
	if i == len(f.now.full) {
		f.now.full = append(f.now.full, 0)
	}
	b := &f.blocks[i]
	b.name = p.ID
	for _, field := range p.Fields {
		switch value := report.NumberOf(field); field.Key {
		case "occupancy":
			f.now.full[i] = value
		case "bays":
			b.bays = value
		case "rows":
			b.rows = value
		case "tiers":
			b.tiers = value
		case "along_m":
			b.alongM = value
		case "inland_m":
			b.inlandM = value
		case "area":
			b.area = field.Text
		}
	}
}

func (c *crane) read(p tsdb.Point) {
	for _, field := range p.Fields {
		switch field.Key {
		case "block":
			c.block = field.Text
		case "ship":
			c.ship = field.Text
		case "bay", "position_m":
			c.at, c.placed = report.NumberOf(field), true
		case "down":
			c.down = field.Bool
		case "state":
			c.down = field.Text == "down"
		}
	}
}

// take makes a frame of the latest state, if blocks have been sampled since the last.
func (f *film) take() {
	if f.now.time.IsZero() {
		return
	}
	f.last = frame{time: f.now.time, full: slices.Clone(f.now.full), yardCranes: slices.Clone(f.now.yardCranes), quayCranes: slices.Clone(f.now.quayCranes)}
	f.now.time = time.Time{}
	slots := max(f.slots(), 1)
	for i, b := range f.blocks {
		f.last.occupancy += f.last.full[i] * b.slots() / slots
	}
	if f.taken == 0 || f.last.occupancy > f.fullest.occupancy {
		f.fullest = f.last
	}
	if f.taken%f.stride == 0 {
		f.frames = append(f.frames, f.last)
	}
	if f.taken++; len(f.frames) > maxFrames {
		kept := f.frames[:0]
		for i := 0; i < len(f.frames); i += 2 {
			kept = append(kept, f.frames[i])
		}
		f.frames, f.stride = kept, 2*f.stride
	}
}

// all gives the frames in order, and says which is the fullest.
func (f *film) all() (frames []frame, fullest int) {
	if f.take(); f.taken == 0 {
		return nil, 0
	}
	frames = append(slices.Clone(f.frames), f.fullest, f.last)
	slices.SortStableFunc(frames, func(a, b frame) int { return a.time.Compare(b.time) })
	frames = slices.CompactFunc(frames, func(a, b frame) bool { return a.time.Equal(b.time) })
	return frames, slices.IndexFunc(frames, func(other frame) bool { return other.time.Equal(f.fullest.time) })
}
