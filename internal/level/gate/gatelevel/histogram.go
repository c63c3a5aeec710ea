package gatelevel

import (
	"math"
	"math/bits"
	"time"
)

// precision is the number of binary digits that a bin keeps of a duration after its first.
const precision = 9

// A histogram gives percentiles to within 0.1%, in memory that does not grow with the count.
type histogram struct {
	bins     [(64 - precision) << precision]int64
	count    int64
	shortest time.Duration
	longest  time.Duration
}

func (h *histogram) add(d time.Duration) {
	dropped := max(0, bits.Len64(uint64(d))-precision-1)
	h.bins[dropped<<precision+int(d>>dropped)]++
	if h.count++; h.count == 1 {
		h.shortest = d
	}
	h.shortest, h.longest = min(h.shortest, d), max(h.longest, d)
}

// percentile is the middle of the first bin that has so many percent in it or below it.
func (h *histogram) percentile(percent float64) time.Duration {
	rank := int64(math.Ceil(percent * float64(h.count) / 100))
	for bin, count := range &h.bins {
		if rank -= count; rank <= 0 {
			dropped := max(0, bin>>precision-1)
			middle := time.Duration(bin-dropped<<precision)<<dropped + 1<<dropped/2
			return max(h.shortest, min(middle, h.longest))
		}
	}
	return h.longest
}
