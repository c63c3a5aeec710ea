package craneplan

// change makes one random change about one ship, and now and then a second on top of it.
func (s *search) change() {
	v := s.active[s.random.IntN(len(s.active))]
	for {
		switch n := s.random.IntN(20); {
		case n < 6:
			s.addCrane(v)
		case n < 9:
			s.idleCrane(v)
		case n < 12:
			s.shift(v)
		case n < 14:
			s.repeat(v)
		case n < 15:
			s.exchange(v)
		case n < 17:
			s.finishSooner(v)
		default:
			s.rebuild(v)
		}
		if !s.oneIn(4) {
			return
		}
		if len(s.touched) > 0 {
			v = s.touched[s.random.IntN(len(s.touched))]
		}
	}
}

func (s *search) oneIn(n int) bool { return s.random.IntN(n) == 0 }

func (s *search) direction() int { return 2*s.random.IntN(2) - 1 }

// randomTime picks a time in a ship's stay, or just after it.
func (s *search) randomTime(v int) int {
	j := &s.jobs[v]
	return j.first + s.random.IntN(min(s.leaves[v]+1, j.end)-j.first)
}

// randomSpan picks a part of a ship's stay: all, the start, the end or one period.
func (s *search) randomSpan(v int) (from, to int) {
	first, at := s.jobs[v].first, s.randomTime(v)
	switch s.random.IntN(4) {
	case 0:
		return first, max(s.leaves[v], at+1)
	case 1:
		return first, at + 1
	case 2:
		return at, max(s.leaves[v], at+1)
	}
	return at, at + 1
}

// craneNear picks a crane that works the ship at a time, or is next to one that does; failing that, any.
func (s *search) craneNear(v, time int) int {
	row := s.rows[s.period(time)]
	i, direction := s.random.IntN(len(row)), s.direction()
	if count(row, v) == 0 || s.oneIn(8) {
		return i
	}
	for i = (len(row) - 1) * (1 - direction) / 2; row[i] != v; {
		i += direction
	}
	return min(max(i-direction*s.random.IntN(2), 0), len(row)-1)
}

// addCrane gives a ship one more crane for a random span, at the cost of whichever ship had it.
func (s *search) addCrane(v int) {
	from, to := s.randomSpan(v)
	i, direction, pushing := s.craneNear(v, s.randomTime(v)), s.direction(), s.oneIn(2)
	for time := from; time < to; time++ {
		if row := s.edit(s.period(time)); pushing {
			s.push(row, i, v, direction)
		} else {
			s.force(row, i, v)
		}
		s.commit(s.period(time))
	}
}

// idleCrane idles a crane for a random span.
func (s *search) idleCrane(v int) {
	from, to := s.randomSpan(v)
	i := s.craneNear(v, from)
	for time := from; time < to; time++ {
		s.edit(s.period(time))[i] = Idle
		s.commit(s.period(time))
	}
}

// shift hands the work of a ship, or of all, to the next cranes along for a random span.
func (s *search) shift(v int) {
	from, to := s.randomSpan(v)
	direction, all := s.direction(), s.oneIn(2)
	for time := from; time < to; time++ {
		old, row := s.rows[s.period(time)], s.edit(s.period(time))
		if release(row, v); all {
			copy(row, s.idle)
		}
		for i, w := range old {
			if next := i + direction; w != Idle && (all || w == v) && next >= 0 && next < len(row) {
				s.force(row, next, w)
			}
		}
		s.commit(s.period(time))
	}
}

// repeat makes one period of a ship's stay, or several, like another.
func (s *search) repeat(v int) {
	copy(s.spare, s.rows[s.period(s.randomTime(v))])
	from, to := s.randomSpan(v)
	for time := from; time < to; time++ {
		s.copyRow(s.period(time), s.spare)
	}
}

// exchange swaps two periods of a ship's stay.
func (s *search) exchange(v int) {
	one, other := s.period(s.randomTime(v)), s.period(s.randomTime(v))
	copy(s.spare, s.rows[one])
	s.copyRow(one, s.rows[other])
	s.copyRow(other, s.spare)
}

// copyRow makes a period as like the given row as the rules allow.
func (s *search) copyRow(period int, model []int) {
	row := s.edit(period)
	copy(row, s.idle)
	for i, v := range model {
		if v >= 0 && v < len(s.jobs) && s.present(v, period) && s.available(row, i, v) {
			row[i] = v
		}
	}
	s.commit(period)
}

// finishSooner has a ship leave a period sooner, by taking its neighbours' cranes until then.
func (s *search) finishSooner(v int) {
	first, end := s.jobs[v].first, s.leaves[v]
	if !s.needsWork(v) && end > first+1 {
		end--
		s.vacate(v, end)
	}
	direction, backwards := s.direction(), s.oneIn(2)
	for n := 0; n < 2*(end-first) && s.needsWork(v); n++ {
		time := first + n%(end-first)
		if backwards {
			time = end - 1 - n%(end-first)
		}
		row := s.edit(s.period(time))
		if i := beside(row, v, direction); i >= 0 && count(row, v) < s.jobs[v].most {
			s.push(row, i, v, direction)
		} else if i := beside(row, v, -direction); i >= 0 && count(row, v) < s.jobs[v].most {
			s.push(row, i, v, -direction)
		}
		s.commit(s.period(time))
	}
}

// beside finds the crane next to those of a ship, on one side, or gives -1.
func beside(row []int, v, direction int) int {
	for i, w := range row {
		if next := i + direction; w == v && next >= 0 && next < len(row) && row[next] != v {
			return next
		}
	}
	return -1
}

// rebuild takes away all of a ship's cranes, and gives it a gang of neighbours until it is done.
func (s *search) rebuild(v int) {
	j := &s.jobs[v]
	from := j.first
	if s.oneIn(3) {
		from = s.randomTime(v)
	}
	keepStart := s.oneIn(2)
	for time := j.first; time < s.leaves[v]; time++ {
		if time >= from || !keepStart {
			s.vacate(v, time)
		}
	}
	size := j.most - min(s.random.IntN(j.most-j.least+1), s.random.IntN(j.most-j.least+1))
	first, yielding := s.random.IntN(len(s.Cranes)-size+1), s.oneIn(3)
	for time := from; time < j.end && s.needsWork(v); time++ {
		row := s.edit(s.period(time))
		for i := first; i < first+size; i++ {
			if !yielding || s.available(row, i, v) {
				s.force(row, i, v)
			}
		}
		s.commit(s.period(time))
	}
}

func (s *search) vacate(v, time int) {
	release(s.edit(s.period(time)), v)
	s.commit(s.period(time))
}
