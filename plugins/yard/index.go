package yard

const pageSize = 256

// An index finds the containers that have not left by their ids. Those of one ship have ids in a
// row, so pages of them stay in the processor's cache, which a map of all of them would not.
type index map[int64]*page

type page struct {
	boxes [pageSize]*box
	count int
}

// get gives nil for a container that is not known.
func (x index) get(id int64) *box {
	if p := x[id/pageSize]; p != nil && id > 0 {
		return p.boxes[id%pageSize]
	}
	return nil
}

func (x index) add(b *box) {
	p := x[b.Id/pageSize]
	if p == nil {
		p = &page{}
		x[b.Id/pageSize] = p
	}
	p.boxes[b.Id%pageSize] = b
	p.count++
}

func (x index) remove(b *box) {
	p := x[b.Id/pageSize]
	p.boxes[b.Id%pageSize] = nil
	if p.count--; p.count == 0 {
		delete(x, b.Id/pageSize)
	}
}
