package truck

// turnGap is the distance between the turns of two stops that are ordered one after the other. It leaves
// room for those that overtake.
const turnGap = 1 << 16

// overtake lets a vehicle that sets off to fetch a container go ahead, at its stack crane, of containers
// that are still on their ships. Among uneven quay cranes nobody knows when those will come, and one slow
// cycle would hold up the loading at every other crane.
//
// The stop is its vehicle's next, so it waits for no other, and all machines still keep one common order.
func (t *terminal) overtake(s *stop) {
	if !s.job.Loading || s.dropoff || s.held {
		return
	}
	stack := t.stackAt(s.place)
	r, link := &stack.round, &stack.round.first
	var before *stop
	for *link != s && ((*link).job.Loading || (*link).job.pickedUp) {
		before, link = *link, &(*link).next[ofStack]
	}
	passed := *link
	if passed == s {
		return
	}
	last := passed
	for last.next[ofStack] != s {
		last = last.next[ofStack]
	}
	if r.last == s {
		r.last = last
	}
	stack.former = r.first
	last.next[ofStack], s.next[ofStack], *link = s.next[ofStack], passed, s
	if s.turn = passed.turn - turnGap/2; before != nil {
		s.turn = before.turn + 1
	}
	t.turnStack(stack)
}
