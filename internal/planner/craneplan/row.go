package craneplan

// A row is each crane's ship in one period. The functions here change a row so that it keeps the
// rules of the rail and each ship's most cranes. grid.set enforces each ship's fewest cranes.

func count(row []int, v int) (n int) {
	for _, w := range row {
		if w == v {
			n++
		}
	}
	return n
}

func release(row []int, v int) {
	for i, w := range row {
		if w == v {
			row[i] = Idle
		}
	}
}

func idleRow(cranes int) []int {
	row := make([]int, cranes)
	for i := range row {
		row[i] = Idle
	}
	return row
}

// available reports whether crane i can join ship v and disturb no other.
func (r *rail) available(row []int, i, v int) bool {
	if row[i] != Idle || r.jobs[v].reach[i].empty() {
		return false
	}
	n := 0
	for c, w := range row {
		if w != Idle && r.clash(i, v, c, w) {
			return false
		}
		if w == v {
			n++
		}
	}
	return n < r.jobs[v].most
}

// force puts crane i on ship v if it reaches, and idles the cranes that are then in the way. If the
// ship has one too many, it loses the farthest.
func (r *rail) force(row []int, i, v int) {
	if r.jobs[v].reach[i].empty() {
		return
	}
	row[i] = v
	n, farthest := 1, i
	for c, w := range row {
		switch {
		case w == Idle || c == i:
		case r.clash(i, v, c, w):
			row[c] = Idle
		case w == v:
			n++
			if abs(c-i) > abs(farthest-i) {
				farthest = c
			}
		}
	}
	if n > r.jobs[v].most {
		row[farthest] = Idle
	}
}

// push is force, except that the ship that loses crane i takes the next crane in the given
// direction, and so on up to an idle one.
func (r *rail) push(row []int, i, v, direction int) {
	if w, next := row[i], i+direction; w != Idle && w != v && next >= 0 && next < len(row) {
		for next+direction >= 0 && next+direction < len(row) && row[next] == w {
			next += direction
		}
		row[i] = Idle
		r.push(row, next, w, direction)
	}
	r.force(row, i, v)
}

func abs(n int) int { return max(n, -n) }
