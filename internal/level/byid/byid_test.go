package byid

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAMapAgreesWithGosOwn(t *testing.T) {
	random, want := rand.New(rand.NewPCG(1, 2)), map[int64]int{}
	var m Map[int]
	for step := range 5000 {
		id := random.Int64N(600) - 300
		if record, has := want[id]; has != (m.Get(id) != nil) || has && *m.Get(id) != record {
			t.Fatalf("at step %d, id %d has %v", step, id, m.Get(id))
		}
		if random.IntN(2) == 0 {
			want[id] = *m.Put(id, step)
		} else {
			delete(want, id)
			m.Delete(id)
		}
	}
	var ids []int64
	for id := range m.All() {
		ids = append(ids, id)
		m.Delete(id)
	}
	if !slices.Equal(ids, slices.Sorted(maps.Keys(want))) || len(m.pages) > 0 {
		t.Errorf("it lists %v, and keeps %d pages once they are deleted", ids, len(m.pages))
	}
}
