package quaylevel

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
	"time"
)

// costBound is a cost that no policy can beat. It relaxes the terminal to one machine with the
// capacity of all the cranes, which works each ship at its best rate per crane and may break off
// at any time. Any real schedule is also a schedule of that machine, and on one machine shortest
// remaining work first gives the least total time in port (Schrage, 1968).
//
// It is valid only where the crane model has vouched for every ship's least crane-hours.
func (b *books) costBound(start time.Time) (bound float64, valid bool) {
	jobs := make([]job, len(b.accounts))
	craneHours := 0.0
	for i, a := range b.accounts {
		if a.leastCraneHours == nil || b.cranes == 0 {
			return 0, false
		}
		craneHours += *a.leastCraneHours
		jobs[i] = job{release: a.row.Arrival.Sub(start).Hours(), hours: *a.leastCraneHours / float64(b.cranes)}
	}
	return b.cost(craneHours, leastTimeInPort(jobs)), true
}

type job struct{ release, hours float64 }

// leastTimeInPort runs shortest remaining work first, and adds up the time that the jobs spend
// between release and completion.
func leastTimeInPort(jobs []job) float64 {
	slices.SortFunc(jobs, func(a, b job) int { return cmp.Compare(a.release, b.release) })
	var now, total float64
	var left shortestFirst
	for _, next := range append(jobs, job{release: math.Inf(1)}) {
		for len(left) > 0 {
			worked := min(left[0], next.release-now)
			now, total = now+worked, total+worked*float64(len(left))
			if left[0] -= worked; left[0] > 0 {
				break
			}
			heap.Pop(&left)
		}
		now = next.release
		heap.Push(&left, next.hours)
	}
	return total
}

// shortestFirst is a heap of remaining hours.
type shortestFirst []float64

func (h shortestFirst) Len() int           { return len(h) }
func (h shortestFirst) Less(i, j int) bool { return h[i] < h[j] }
func (h shortestFirst) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *shortestFirst) Push(hours any)    { *h = append(*h, hours.(float64)) }

func (h *shortestFirst) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
