package draft

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/stats"
)

// The median stay of a container ship lies between these, in hours.
const shortestStay, longestStay = 2, 7 * 24

// hoursBetween has, for each row, the hours from one time to another.
func hoursBetween(from, to *column) []float64 {
	hours := make([]float64, len(from.values))
	for i := range hours {
		hours[i] = to.values[i] - from.values[i]
	}
	return hours
}

// actuality is higher for a column that looks recorded than for one that looks planned: plans are made in round times.
func (c *column) actuality(rows int) float64 {
	times := known(c.values)
	round := share(times, func(hours float64) bool { return math.Abs(2*hours-math.Round(2*hours)) < 1e-4 })
	return float64(len(times))/float64(rows) - round - c.midnights() - c.hint("planned")
}

// midnights is near 1 for a column of dates with no time of day.
func (c *column) midnights() float64 {
	return share(known(c.values), func(hours float64) bool { return math.Mod(hours, 24) == 0 })
}

// A stay is a pair of times that may be the berthing and the departure.
type stay struct {
	from, to *column
	median   float64
	// berths are the candidates for the berth, the best first.
	berths []candidate
	score  float64
}

// chooseTimes finds the stay first: the longest span that ships at one berth seldom share. A
// longer one would take in the wait, and a shorter one only the work.
func (d *Draft) chooseTimes() {
	times := slices.DeleteFunc(slices.Clone(d.columns), func(c *column) bool { return !c.isTime })
	var stays []stay
	for _, from := range times {
		for _, to := range times {
			if s, ok := d.stayBetween(from, to); ok {
				stays = append(stays, s)
			}
		}
	}
	if len(stays) == 0 {
		var arrivals []candidate
		for _, c := range times {
			arrivals = append(arrivals, candidate{c, c.actuality(d.rows) + c.hint("arrival"), "of the times, it looks most like a record and least like a plan"})
		}
		d.arrival = d.choose("arrival", arrivals)
		return
	}
	slices.SortStableFunc(stays, func(a, b stay) int { return cmp.Compare(b.score, a.score) })
	best := stays[0]
	var froms, tos []candidate
	for _, s := range stays {
		froms = append(froms, candidate{s.from, s.score, "it starts the longest span that ships at one berth seldom share"})
		tos = append(tos, candidate{s.to, s.score, fmt.Sprintf("it ends that span, whose median is %.1f h", s.median)})
	}
	d.berthed, d.departed = d.choose("berthed", froms), d.choose("departed", tos)
	if d.arrival = d.choose("arrival", d.arrivals(times)); d.arrival == nil {
		d.arrival = d.berthed
		d.Choices = append(d.Choices, Choice{Field: "arrival", Headers: d.berthed.headers, Why: "no time comes before the berthing, so the log shows no waits"})
	}
	d.Choices = slices.Concat(d.Choices[2:], d.Choices[:2])
	d.berth = d.choose("berth", best.berths)
}

func (d *Draft) stayBetween(from, to *column) (s stay, ok bool) {
	hours := known(hoursBetween(from, to))
	if from == to || 4*len(hours) < d.rows || share(hours, func(h float64) bool { return h > 0 }) < 0.9 {
		return s, false
	}
	if s = (stay{from: from, to: to, median: stats.Median(hours)}); s.median < shortestStay || s.median > longestStay {
		return s, false
	}
	order := make([]int, 0, len(hours))
	for i := range from.values {
		if to.values[i] > from.values[i] {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(from.values[a], from.values[b]) })
	overlap := s.overlap(order, nil)
	s.berths = d.berths(s, order, overlap)
	// Enough values keep any spans apart, so a span counts by how much of each berth's time it fills.
	filled := s.median
	if len(s.berths) > 0 {
		overlap, filled = s.overlap(order, s.berths[0].column), s.median/float64(len(s.berths[0].counts))
	}
	s.score = 2*math.Log(filled) - 12*overlap + from.actuality(d.rows) + to.actuality(d.rows) +
		from.hint("berthed") + to.hint("departed") - from.hint("arrival")
	return s, true
}

// overlap is the share of the stays that begin before the one ahead at the same berth has ended.
func (s stay) overlap(order []int, berth *column) float64 {
	freeAt, overlaps := map[string]float64{}, 0
	for _, row := range order {
		name := ""
		if berth != nil {
			name = berth.texts[row]
		}
		if s.from.values[row] < freeAt[name] {
			overlaps++
		}
		freeAt[name] = s.to.values[row]
	}
	return float64(overlaps) / float64(len(order))
}

// berths are the columns of few values that keep stays apart better than so many values would by chance.
// Weekly services do that too, but it takes more of them.
func (d *Draft) berths(s stay, order []int, overlapOfAll float64) (all []candidate) {
	const mostBerths = 80
	for _, c := range d.columns {
		values := len(c.counts)
		if c.isTime || values < 2 || values > mostBerths || 3*values > c.filled || 10*c.filled < 8*len(order) {
			continue
		}
		overlap, byChance := s.overlap(order, c), overlapOfAll/float64(values)
		if score := c.hint("berth") - 4*overlap - 0.7*math.Log(float64(values)); (overlap < byChance && overlapOfAll > 0.1) || c.hint("berth") > 0 {
			all = append(all, candidate{c, score, fmt.Sprintf("it has %d values, and only %.0f%% of stays overlap the one before with the same value", values, 100*overlap)})
		}
	}
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	return all
}

// arrivals come before the berthing, by a wait that is often short and sometimes long. A pilot's
// boarding is always shortly before, and a deadline always long before.
func (d *Draft) arrivals(times []*column) (all []candidate) {
	for _, c := range times {
		waits := known(hoursBetween(c, d.berthed))
		if 4*len(waits) < d.rows || c.midnights() > d.berthed.midnights()+0.8 || share(waits, func(h float64) bool { return h >= 0 }) < 0.9 {
			continue
		}
		short, long := max(stats.Quantile(waits, 0.1), 0), max(stats.Quantile(waits, 0.9), 0)
		score := 0.5*math.Log((long+1)/(short+1)) - short/24 + c.actuality(d.rows) + c.hint("arrival")
		all = append(all, candidate{c, score, fmt.Sprintf("it comes before the berthing, by %.1f to %.1f h for four ships in five", short, long)})
	}
	return all
}
