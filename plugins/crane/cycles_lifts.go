package crane

import (
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/dist"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// chance decides each container's cycle, twin lift and stops. A typical run has the mean times, and
// its twin lifts and stops at even intervals.
type chance struct {
	typical bool
	lifts   transport.Noise
	stops   []transport.Noise // by the place in a crane's list of stops
}

// The uses of chance.lifts, and of each of chance.stops.
const (
	drawWhether = iota
	drawLength
)

func newChance(setup core.Setup, lines []line) chance {
	c := chance{typical: sdk.Common(setup).Typical, lifts: transport.NewNoise(setup, "quay lifts", 0)}
	for i := range lines {
		lines[i].stopsDue = make([]float64, len(lines[i].stops))
		for len(c.stops) < len(lines[i].stops) {
			c.stops = append(c.stops, transport.NewNoise(setup, "quay stops "+strconv.Itoa(len(c.stops)), 0))
		}
	}
	return c
}

// happens decides something that has the probability p. A typical run adds the probabilities up in due.
func (c *chance) happens(noise transport.Noise, job *pb.Job, p float64, due *float64) bool {
	if !c.typical {
		return noise.Draw(job, drawWhether) < p
	}
	if *due += p; *due <= 0.5 {
		return false
	}
	*due--
	return true
}

func (c *chance) length(noise transport.Noise, job *pb.Job, d dist.Dist) float64 {
	if c.typical {
		return d.Mean()
	}
	return d.Quantile(noise.Draw(job, drawLength))
}

// pair settles whether a job that is being announced is the second of a twin lift, or the first of one.
// Both containers must be of one ship and go the same way.
func (c *cycles) pair(l *line, job *pb.Job) {
	first := l.firstOfTwo
	job.Cycle, l.firstOfTwo = l.own, nil
	if job.Twin = first != nil && first.Ship == job.Ship && first.Loading == job.Loading; job.Twin {
		job.Cycle = l.second
	} else if c.chance.happens(c.chance.lifts, job, l.twinShare/(1-l.twinShare), &l.twinDue) { // the share of the lifts
		l.firstOfTwo = job
	}
}

// lifts counts the announced jobs that need a cycle of their own.
func (l *line) lifts() int {
	if l.twinShare == 0 {
		return len(l.jobs)
	}
	return count(l.jobs, func(job *pb.Job) bool { return !job.Twin })
}

// holdsSecond reports whether the crane's next job came with the one that it has just handed over. It did
// not if a breakdown took that one away.
func (l *line) holdsSecond() bool {
	return l.jobs[0].Twin && l.last != nil && l.last.Id == l.jobs[0].Id-1
}

// times gives when a crane begins on its next job, and what the preparing and the transfer take.
func (c *cycles) times(l *line, now core.Time) (begins core.Time, prepare, transfer time.Duration) {
	switch job := l.jobs[0]; {
	case l.holdsSecond():
		return now, 0, time.Duration(l.second.Transfer)
	case l.cycleS != nil:
		cycle := splitCycle(c.chance.length(c.chance.lifts, job, l.cycleS), c.settings.Transfer)
		return max(now, l.free), cycle.Prepare, cycle.Transfer
	default:
		return max(now, l.free), c.noise.Takes(c.settings.Prepare, job, drawPrepare), c.noise.Takes(c.settings.Transfer, job, drawTransfer)
	}
}
