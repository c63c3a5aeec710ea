package crane

import (
	"slices"
	"strconv"

	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
)

// jobSource gives each crane its containers in order.
type jobSource interface {
	has(crane int) bool
	// take fills in the next job of the crane that it names.
	take(job *pb.Job)
}

// jobList is a source that is fixed from the start.
type jobList interface {
	jobSource
	// fit tells it how many stack cranes there are.
	fit(stacks int) error
	// nextShip is the ship of a crane's next job, which it must have.
	nextShip(crane int) string
	// cranesOf gives the cranes that have jobs on a ship anywhere in their lists.
	cranesOf(ship string) []int
}

// generatedJobs have a random kind and stack. As in Table I of van Boetzelaer et al., there is a
// ship for every three cranes, and the ships share the cranes evenly.
type generatedJobs struct {
	settings *cyclesSettings
	noise    transport.Noise
	lines    []line
	stacks   int
	taken    []int
	ships    []string // by crane
	shipCranes
}

// shipCranes has the cranes of each ship.
type shipCranes map[string][]int

func (s shipCranes) cranesOf(ship string) []int { return s[ship] }

func (s shipCranes) add(ship string, crane int) {
	if !slices.Contains(s[ship], crane) {
		s[ship] = append(s[ship], crane)
	}
}

func newGeneratedJobs(c *cycles) *generatedJobs {
	s := &c.settings
	g := &generatedJobs{settings: s, noise: c.noise, lines: c.lines, taken: make([]int, s.Count), shipCranes: shipCranes{}}
	for crane := range s.Count {
		g.ships = append(g.ships, "Generated "+strconv.Itoa(1+crane*((s.Count+2)/3)/s.Count))
		g.add(g.ships[crane], crane)
	}
	return g
}

func (g *generatedJobs) fit(stacks int) error {
	g.stacks = stacks
	return nil
}

func (g *generatedJobs) has(crane int) bool { return g.taken[crane] < g.settings.JobsPerCrane }

func (g *generatedJobs) nextShip(crane int) string { return g.ships[crane] }

func (g *generatedJobs) take(job *pb.Job) {
	job.Ship, job.Number = g.ships[job.Crane], int64(g.taken[job.Crane]*len(g.taken))+int64(job.Crane)+1
	job.Stack, job.Loading = int32(g.noise.Draw(job, drawStack)*float64(g.stacks)), g.noise.Draw(job, drawKind) < g.settings.LoadingShare
	if first := g.lines[job.Crane].firstOfTwo; first != nil { // a twin lift goes one way
		job.Loading = first.Loading
	}
	g.taken[job.Crane]++
}
