package crane

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
)

// randomRail has five cranes and up to three ships, with a gap that often rules out the best posts.
func randomRail(random *rand.Rand) *rail {
	r := &rail{lengthM: 600, settings: railSettings{GapM: float64(20 + random.IntN(80))}}
	for position := 0.0; position < 450; {
		j := &job{call: &pb.Call{LengthM: float64(100 + random.IntN(50)), Load: 100}, position: position, ordered: random.IntN(4)}
		j.terms = &pb.CraneTerms{MinCranes: 1 + random.Int32N(2), MaxCranes: 3}
		for range random.IntN(2) * 3 {
			j.call.Holds = append(j.call.Holds, float64(10*random.IntN(4)))
			j.holds = append(j.holds, quay.Work{Remaining: j.call.Holds[len(j.holds)]})
		}
		r.berthed, position = append(r.berthed, j), position+150+float64(random.IntN(60))
	}
	for i := range 5 {
		c := &crane{index: i, down: random.IntN(8) == 0, trip: quay.Trip{To: float64(120*i + random.IntN(20))}}
		if !c.down && random.IntN(2) == 0 {
			c.job = r.berthed[random.IntN(len(r.berthed))]
		}
		r.cranes = append(r.cranes, c)
	}
	return r
}

// worthOf scores posts for the first few cranes, or gives -Inf where they break a rule.
func worthOf(r *rail, posts []post) (worth float64) {
	room, _ := r.committed(0)
	given, last := map[*job]int{}, post{}
	for i, p := range posts {
		if p.job == nil {
			continue
		}
		c, stretch := r.cranes[i], p.job.stretch(p.hold)
		given[p.job]++
		passes := last.job != nil && (p.job.position < last.job.position || p.job == last.job && p.hold != noHold && p.hold <= last.hold)
		if c.down || passes || given[p.job] > p.job.ordered || !room.confine(i, stretch) {
			return math.Inf(-1)
		}
		worth += p.job.worthOfCrane(given[p.job]) - max(0, stretch.From-c.trip.To, c.trip.To-stretch.To)
		if p.hold != noHold {
			worth += fullHoldWorth * p.job.holds[p.hold].Remaining / p.job.call.Load
		}
		if last = p; p.job != c.job {
			worth -= r.lengthM
		}
	}
	return worth
}

// bestByTrying tries every post for each crane after those that have one.
func bestByTrying(r *rail, posts []post) float64 {
	if worth := worthOf(r, posts); len(posts) == len(r.cranes) || math.IsInf(worth, -1) {
		return worth
	}
	best := bestByTrying(r, append(posts, post{}))
	for _, j := range r.berthed {
		if j.holds == nil {
			best = max(best, bestByTrying(r, append(posts, post{j, noHold})))
		}
		for hold, work := range j.holds {
			if work.Remaining > 0 {
				best = max(best, bestByTrying(r, append(posts, post{j, hold})))
			}
		}
	}
	return best
}

func TestTheChosenPostsAreTheBestOfAll(t *testing.T) {
	random, belowCeiling := rand.New(rand.NewPCG(4, 0)), 0
	for i := range 500 {
		r := randomRail(random)
		room, _ := r.committed(0)
		got, want := worthOf(r, r.choosePosts(room, 0)), bestByTrying(r, nil)
		if !(math.Abs(got-want) < 1e-3) {
			t.Fatalf("rail %d: the posts are worth %f, and the best %f", i, got, want)
		}
		if want < r.search.ceilings[0]-firstShortfall {
			belowCeiling++
		}
	}
	if belowCeiling < 50 {
		t.Errorf("only %d rails made the search allow a greater shortfall", belowCeiling)
	}
}
