package crane

import (
	"fmt"
	"maps"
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

// tableJobs are the rows of jobs_file, by crane. A job's number is that of its row, from 1.
type tableJobs struct {
	file  string
	queue [][]tableJob
	ships []string
	shipCranes
	// craneNumbers has the cranes as the table writes them. namedCranes says that those are names of its own.
	craneNumbers map[string]int
	namedCranes  bool
	noise        transport.Noise
	// stacks counts the stack cranes. Where the table has names of its own for them, they share these out.
	stacks      int
	namedStacks bool
	// starts are the times after now at which a crane may begin on a ship, in order.
	now    core.Time
	starts []core.Time
}

// tableJob holds no pointer, so that the garbage collector need not read a long list again and again.
type tableJob struct {
	ship                int32 // among the ships
	number, line, stack int32 // stack is -1 where any will do
	loading             bool
	start               core.Time // 0 unless it is the crane's first job on its ship, with a recorded time
}

func readJobs(setup core.Setup, s *cyclesSettings, noise transport.Noise) (*tableJobs, error) {
	form, err := s.Form(setup.Name, s.JobsFile, setup.Files["jobs_file"], sdk.Zone(setup), "crane")
	if err != nil {
		return nil, err
	}
	t := &tableJobs{file: s.JobsFile, queue: make([][]tableJob, s.Count), shipCranes: shipCranes{}, noise: noise}
	cranes, stacks, kinds, ships := form.TextsOf("crane"), form.TextsOf("stack"), form.TextsOf("kind"), form.TextsOf("ship")
	t.craneNumbers, t.namedCranes = machineNumbers(cranes, "Qq", s.Count)
	var stackNumbers map[string]int
	stackNumbers, t.namedStacks = machineNumbers(stacks, "Ss", maxMachineNumber)
	shipNumbers, atQuay := map[string]int32{}, form.TimesOf("at_quay")
	for row, name := range cranes {
		crane, stack := t.craneNumbers[name], stackNumbers[stacks[row]]
		switch loading, known := table.IsLoading(kinds[row]); {
		case crane < 1 || crane > s.Count:
			form.Fault(row, fmt.Sprintf("crane %s is not one of 1 to %d", table.Quote(name), s.Count))
		case stack < 1 && stacks[row] != "":
			form.Fault(row, fmt.Sprintf("stack %s is not a stack crane's number", table.Quote(stacks[row])))
		case !known:
			form.Fault(row, fmt.Sprintf("kind %s is neither discharge nor load", table.Quote(kinds[row])))
		default:
			ship, known := shipNumbers[ships[row]]
			if !known {
				ship = int32(len(t.ships))
				shipNumbers[ships[row]], t.ships = ship, append(t.ships, ships[row])
			}
			job := tableJob{ship: ship, number: int32(row + 1), line: int32(form.Rows[row].Line), stack: int32(stack - 1), loading: loading}
			if atQuay[row].Present && !slices.Contains(t.cranesOf(ships[row]), crane-1) {
				job.start = core.At(atQuay[row].V)
			}
			t.queue[crane-1] = append(t.queue[crane-1], job)
			t.add(ships[row], crane-1)
		}
	}
	return t, form.Err()
}

// leadBy turns the recorded time of each first handover into the time at which its crane must begin.
func (t *tableJobs) leadBy(lines []line) {
	for crane, queue := range t.queue {
		for i := range queue {
			if job, cycle := &queue[i], lines[crane].planned; job.start != 0 {
				job.start = job.start.Add(-cycle.Prepare - cycle.Transfer)
				t.starts = append(t.starts, job.start)
			}
		}
	}
	slices.Sort(t.starts)
}

// historyMark is what [moves] puts before the names of its machines.
const historyMark = "#"

// namesHint ends a message about an unknown crane with the table's own names, if there is a table that has any.
func (t *tableJobs) namesHint() string {
	if t == nil || !t.namedCranes {
		return ""
	}
	names := slices.SortedFunc(maps.Keys(t.craneNumbers), table.CompareNames)
	for i, name := range names {
		names[i] = table.Quote(strings.TrimPrefix(name, historyMark))
	}
	return ", nor of " + strings.Join(names, ", ")
}

const maxMachineNumber = 1<<16 - 1

// machineNumbers reads a column of machines. If none of them is a number up to most, they are the
// terminal's own names, and are numbered in the order of those. An empty cell is 0.
func machineNumbers(cells []string, letters string, most int) (numbers map[string]int, named bool) {
	numbers, named = map[string]int{}, true
	for _, name := range cells {
		if _, seen := numbers[name]; !seen && name != "" {
			numbers[name] = machineNumber(name, letters)
			named = named && (numbers[name] < 1 || numbers[name] > most)
		}
	}
	if named {
		for i, name := range slices.SortedFunc(maps.Keys(numbers), table.CompareNames) {
			numbers[name] = i + 1
		}
	}
	return numbers, named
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
	t.stacks = stacks
	for _, queue := range t.queue {
		for _, job := range queue {
			if int(job.stack) >= stacks && !t.namedStacks {
				return mistake.At(t.file, int(job.line), "stack %d is not one of the %d that truck.stack_cranes gives", job.stack+1, stacks)
			}
		}
	}
	return nil
}

// advanceTo reports whether some crane's start has come since the last call.
func (t *tableJobs) advanceTo(now core.Time) (released bool) {
	for t.now = now; len(t.starts) > 0 && t.starts[0] <= now; t.starts = t.starts[1:] {
		released = true
	}
	return released
}

func (t *tableJobs) has(crane int) bool {
	return len(t.queue[crane]) > 0 && (t.queue[crane][0].start == 0 || t.queue[crane][0].start <= t.now)
}

func (t *tableJobs) nextShip(crane int) string { return t.ships[t.queue[crane][0].ship] }

func (t *tableJobs) take(job *pb.Job) {
	row := &t.queue[job.Crane][0]
	t.queue[job.Crane] = t.queue[job.Crane][1:]
	job.Ship, job.Number, job.Stack, job.Loading = t.ships[row.ship], int64(row.number), row.stack%int32(t.stacks), row.loading
	if row.stack < 0 {
		job.Stack = int32(t.noise.Draw(job, drawStack) * float64(t.stacks))
	}
}
