package truck

import (
	"time"

	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	pb "github.com/quaytwin/quaytwin/proto"
)

const (
	// minIdleSteps is how long, at least, a run without a fixed length goes on while nothing is served.
	minIdleSteps = 1000
	// longestWait is how far from the start an opening may be. A later one is taken to mean "never".
	longestWait = 10 * 366 * 24 * time.Hour
)

// An idleDeadline decides when a run that serves nothing gives up: once every opening that it knows of has
// come, and there has been time since then for the slowest way through the network.
type idleDeadline struct {
	openings []opening
	steps    int
	// since is the last step in which something was served or demanded.
	since int32
}

// An opening is a step at which a limit is eased, a drive gets quicker, or a service first calls.
type opening struct {
	// from is the step from which the run waits for it. It waits for a closure's end only once that closure has begun.
	from, at int32
}

func newIdleDeadline(n *pb.Network) idleDeadline {
	var d idleDeadline
	last := float64(longestWait / time.Duration(n.Step))
	// The slowest route passes each node once. At each, a container may wait for room, a crane, and a
	// road or a service. A road counts twice, because an empty truck may first have to come along it.
	way, onward := 0.0, make([]float64, len(n.Nodes))
	for _, node := range n.Nodes {
		way += d.noteOpenings(node.Storage, moreIsBetter, last) + d.noteOpenings(node.Moves, moreIsBetter, last)
	}
	for _, road := range n.Roads {
		drive := road.Steps.Usual
		for _, spell := range road.Steps.Spells {
			if spell.Value <= last {
				drive = max(drive, spell.Value)
			}
		}
		wait := max(d.noteOpenings(road.Capacity, moreIsBetter, last), d.noteOpenings(road.Steps, lessIsBetter, last))
		onward[road.Origin] = max(onward[road.Origin], 2*(wait+drive))
	}
	for _, link := range n.Links {
		onward[link.Origin] = max(onward[link.Origin], d.noteOpenings(link.Rate, moreIsBetter, last))
	}
	d.steps = int(max(minIdleSteps, min(last, way+hinterland.Sum(onward))))
	return d
}

// The sign that makes the better of two values the greater.
const moreIsBetter, lessIsBetter = 1, -1

// noteOpenings notes the openings of a value up to the last step, and gives the longest of its periods.
func (d *idleDeadline) noteOpenings(v *pb.Varying, sign, last float64) (period float64) {
	best, worst := sign*v.Usual, sign*v.Usual
	for _, spell := range v.Spells {
		best, worst = max(best, sign*spell.Value), min(worst, sign*spell.Value)
	}
	for _, spell := range v.Spells {
		if sign*spell.Value > worst && float64(spell.Start) <= last {
			d.openings = append(d.openings, opening{at: spell.Start})
		}
		if sign*spell.Value < best && float64(spell.End) <= last {
			d.openings = append(d.openings, opening{from: spell.Start, at: spell.End})
		}
		if float64(spell.Every) <= last {
			period = max(period, float64(spell.Every))
		}
	}
	return period
}

// stillWaits reports whether the run still waits at a step.
func (d *idleDeadline) stillWaits(step int32) bool {
	if int(step-d.since) < d.steps {
		return true
	}
	for _, o := range d.openings {
		if o.from <= step && int(step-o.at) < d.steps {
			return true
		}
	}
	return false
}
