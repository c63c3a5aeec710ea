// Package deadlines shares machines among jobs so that each is done in its own window, if that is
// possible at all. Machines change jobs in no time, and work is proportional to their number.
//
// It is a maximum flow from the jobs to the periods between their starts and deadlines.
package deadlines

import (
	"math"
	"slices"
	"time"
)

// A Job needs so many machine-hours between two times, which count from now, on at most Most machines at once.
type Job struct {
	From, By time.Duration
	Hours    float64
	Most     int
}

// slack is the machine-hours that may be left undone through rounding.
const slack = 1e-4

// Begin gives the first period of a schedule that keeps every deadline: how long it lasts, and each
// job's mean number of machines in it.
func Begin(jobs []Job, machines int) (mean []float64, lasts time.Duration, possible bool) {
	times := []time.Duration{0}
	for _, j := range jobs {
		times = append(times, j.From, j.By)
	}
	slices.Sort(times)
	if times = slices.Compact(times); len(times) < 2 {
		return nil, 0, false
	}
	// The nodes are the jobs, the periods, the source and the sink.
	first, source := len(jobs), len(jobs)+len(times)-1
	room, sink, wanted := make(network, source+2), source+1, 0.0
	for i := range room {
		room[i] = make([]float64, len(room))
	}
	for i, j := range jobs {
		room[source][i], wanted = j.Hours, wanted+j.Hours
	}
	for period, start := range times[:len(times)-1] {
		hours := (times[period+1] - start).Hours()
		room[first+period][sink] = hours * float64(machines)
		for i, j := range jobs {
			if j.From <= start && start < j.By {
				room[i][first+period] = hours * float64(j.Most)
			}
		}
	}
	if room.fill(source, sink) < wanted-slack {
		return nil, 0, false
	}
	for i := range jobs {
		mean = append(mean, room[first][i]/times[1].Hours())
	}
	return mean, times[1], true
}

// A network has what can still flow from each node to each other.
type network [][]float64

// fill sends all that it can along shortest paths (Edmonds and Karp).
func (n network) fill(source, sink int) (total float64) {
	for {
		before := n.paths(source, sink)
		if before[sink] < 0 {
			return total
		}
		amount := math.Inf(1)
		for at := sink; at != source; at = before[at] {
			amount = min(amount, n[before[at]][at])
		}
		for at := sink; at != source; at = before[at] {
			n[before[at]][at] -= amount
			n[at][before[at]] += amount
		}
		total += amount
	}
}

// paths gives the node before each on a shortest path with room, or -1.
func (n network) paths(source, sink int) []int {
	before := slices.Repeat([]int{-1}, len(n))
	before[source] = source
	for queue := []int{source}; len(queue) > 0 && before[sink] < 0; queue = queue[1:] {
		for next, room := range n[queue[0]] {
			if room > 1e-12 && before[next] < 0 {
				before[next], queue = queue[0], append(queue, next)
			}
		}
	}
	return before
}
