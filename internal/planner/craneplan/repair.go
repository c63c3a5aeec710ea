package craneplan

import "slices"

// repair follows a change: ships that now finish sooner leave, and those that lost work get idle cranes.
func (s *search) repair() {
	// The objective can reward cranes that stay on a finished ship, so a few steps leave them there.
	if !s.oneIn(16) {
		for _, v := range s.touched {
			s.trim(v)
		}
	}
	// Ships that lost cranes were mostly touched last, and choose first.
	for _, v := range slices.Backward(s.touched) {
		if !s.needsWork(v) {
			continue
		}
		from := s.jobs[v].first
		if s.oneIn(3) {
			from = max(from, s.leaves[v]-1)
		}
		s.fill(v, from)
		s.trim(v)
	}
}

// trim drops a ship's last periods for as long as it can do without them.
func (s *search) trim(v int) {
	for j := &s.jobs[v]; s.leaves[v] > j.first; {
		if s.done[v]-j.pace(s.rows[s.period(s.leaves[v]-1)], v) < j.Work-epsilon {
			return
		}
		s.vacate(v, s.leaves[v]-1)
	}
}

// pace is the work that a row does on the job, whose index is v.
func (j *job) pace(row []int, v int) (work float64) {
	for i, w := range row {
		if w == v {
			work += j.Rates[i]
		}
	}
	return work
}

// fill gives a ship idle cranes, from a time onwards, until it has all its work. Past the end of its
// stay so far, it keeps the cranes that it had.
func (s *search) fill(v, from int) {
	j := &s.jobs[v]
	for time := from; time < j.end && s.needsWork(v); time++ {
		period := s.period(time)
		row, previous := s.edit(period), s.previous(period)
		if previous == nil {
			previous = s.idle
		}
		wanted := j.Work - epsilon - s.done[v]
		for n := count(row, v); n < j.most; n++ {
			i := s.bestFreeCrane(row, previous, v)
			if i < 0 || wanted <= 0 && n >= j.least && (previous[i] != v || time < s.leaves[v]) {
				break
			}
			row[i], wanted = v, wanted-j.Rates[i]
		}
		s.commit(period)
	}
}

// bestFreeCrane picks an available crane for a ship, or gives -1. Best is one that has just worked it,
// and next one beside a crane that works.
func (s *search) bestFreeCrane(row, previous []int, v int) int {
	best, merit, tieBreaks := -1, -1, s.random.Uint64()
	for i := range row {
		if row[i] != Idle {
			continue
		}
		m := int(tieBreaks >> (i % 64) & 1)
		if previous[i] == v {
			m += 8
		}
		for _, c := range [2]int{i - 1, i + 1} {
			switch {
			case c < 0 || c == len(row):
				m++
			case row[c] == v:
				m += 3
			case row[c] != Idle:
				m++
			}
		}
		if m > merit && s.available(row, i, v) {
			best, merit = i, m
		}
	}
	return best
}
