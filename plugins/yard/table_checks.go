package yard

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/yard"
)

// checkDoubles lets a container come again only after it has left.
func checkDoubles(f *table.Form, rows []row) {
	order := indexes(rows)
	came := func(r *row) core.Time {
		if r.in == core.Never {
			return -core.Never
		}
		return r.in
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(came(&rows[a]), came(&rows[b])) })
	last := make(map[string]*row, len(rows))
	for _, i := range order {
		r := &rows[i]
		if before := last[r.name]; before != nil && before.leaves() > came(r) {
			f.Fault(i, fmt.Sprintf("container %s is in the yard twice: by line %d it has not left yet", table.Quote(r.name), before.line))
		}
		last[r.name] = r
	}
}

// leaves is Never where the row does not say.
func (r *row) leaves() core.Time {
	if r.out == core.Never && r.dwell >= 0 {
		return r.in.Add(r.dwell)
	}
	return r.out
}

func indexes(rows []row) []int {
	all := make([]int, len(rows))
	for i := range all {
		all[i] = i
	}
	return all
}

// checkPiles builds the table's piles from the ground up, and refuses what could not stand.
func (m *model) checkPiles(f *table.Form) {
	type slot struct {
		pile int32
		tier int
	}
	order := slices.DeleteFunc(indexes(m.rows), func(i int) bool { return m.rows[i].pile == yard.NoPile })
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(m.rows[a].tier, m.rows[b].tier) })
	filled := map[slot]*row{}
	for _, i := range order {
		r := &m.rows[i]
		covers := []int32{r.pile}
		if r.forty {
			covers = append(covers, r.pile+m.room.Blocks[m.room.Places[r.pile].Block].Rows)
		}
		var taken, otherSize *row
		for _, pile := range covers {
			taken = cmp.Or(taken, filled[slot{pile, r.tier}])
			if below := filled[slot{pile, r.tier - 1}]; below != nil && below.forty != r.forty {
				otherSize = below
			}
			filled[slot{pile, r.tier}] = r
		}
		switch {
		case taken != nil:
			f.Fault(i, fmt.Sprintf("%s, tier %d is taken by %s of line %d", m.pileName(r.pile), r.tier+1, table.Quote(taken.name), taken.line))
		case otherSize != nil:
			f.Fault(i, fmt.Sprintf("is a %d foot container on the %d foot one of line %d; a pile has one size", r.feet(), otherSize.feet(), otherSize.line))
		case r.tier > 0 && filled[slot{r.pile, r.tier - 1}] == nil:
			f.Fault(i, fmt.Sprintf("floats: %s has nothing in tier %d", m.pileName(r.pile), r.tier))
		}
	}
}

func (r *row) feet() int {
	if r.forty {
		return 40
	}
	return 20
}
