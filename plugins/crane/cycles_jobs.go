package crane

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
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

func newGeneratedJobs(s *cyclesSettings, noise transport.Noise) *generatedJobs {
	g := &generatedJobs{settings: s, noise: noise, taken: make([]int, s.Count), shipCranes: shipCranes{}}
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
	g.taken[job.Crane]++
}

// tableJobs are the rows of jobs_file, by crane. A job's number is that of its row, from 1.
type tableJobs struct {
	file  string
	queue [][]tableJob
	ships []string
	shipCranes
}

// tableJob holds no pointer, so that the garbage collector need not read a long list again and again.
type tableJob struct {
	ship                int32 // among the ships
	number, line, stack int32
	loading             bool
}

func readJobs(setup core.Setup, s *cyclesSettings) (*tableJobs, error) {
	form, err := s.Form(setup.Name, s.JobsFile, setup.Files["jobs_file"], sdk.Zone(setup), "crane", "stack", "kind")
	if err != nil {
		return nil, err
	}
	t := &tableJobs{file: s.JobsFile, queue: make([][]tableJob, s.Count), shipCranes: shipCranes{}}
	stacks, kinds, ships := form.TextsOf("stack"), form.TextsOf("kind"), form.TextsOf("ship")
	shipNumbers := map[string]int32{}
	for row, name := range form.TextsOf("crane") {
		crane, stack, kind := machineNumber(name, "Qq"), machineNumber(stacks[row], "Ss"), strings.ToLower(kinds[row])
		loading := kind == "load" || kind == "loading"
		switch {
		case crane < 1 || crane > s.Count:
			form.Fault(row, fmt.Sprintf("crane %s is not one of 1 to %d", table.Quote(name), s.Count))
		case stack < 1:
			form.Fault(row, fmt.Sprintf("stack %s is not a stack crane's number", table.Quote(stacks[row])))
		case !loading && kind != "discharge" && kind != "discharging" && kind != "unload":
			form.Fault(row, fmt.Sprintf("kind %s is neither discharge nor load", table.Quote(kinds[row])))
		default:
			ship, known := shipNumbers[ships[row]]
			if !known {
				ship = int32(len(t.ships))
				shipNumbers[ships[row]], t.ships = ship, append(t.ships, ships[row])
			}
			t.queue[crane-1] = append(t.queue[crane-1], tableJob{ship, int32(row + 1), int32(form.Rows[row].Line), int32(stack - 1), loading})
			t.add(ships[row], crane-1)
		}
	}
	return t, form.Err()
}

// machineNumber reads 3, Q3, or 3.0 as a spreadsheet may write it. It gives 0 for anything else.
func machineNumber(text, letters string) int {
	number, err := strconv.ParseUint(strings.TrimSuffix(strings.TrimLeft(text, letters), ".0"), 10, 16)
	if err != nil {
		return 0
	}
	return int(number)
}

func (t *tableJobs) fit(stacks int) error {
	for _, queue := range t.queue {
		for _, job := range queue {
			if int(job.stack) >= stacks {
				return mistake.At(t.file, int(job.line), "stack %d is not one of the %d that truck.stack_cranes gives", job.stack+1, stacks)
			}
		}
	}
	return nil
}

func (t *tableJobs) has(crane int) bool { return len(t.queue[crane]) > 0 }

func (t *tableJobs) nextShip(crane int) string { return t.ships[t.queue[crane][0].ship] }

func (t *tableJobs) take(job *pb.Job) {
	row := &t.queue[job.Crane][0]
	t.queue[job.Crane] = t.queue[job.Crane][1:]
	job.Ship, job.Number, job.Stack, job.Loading = t.ships[row.ship], int64(row.number), row.stack, row.loading
}
