package crane

import (
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/outage"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

type cyclesSettings struct {
	railSettings
	MoveTime time.Duration `key:"move_time" doc:"at separate berths: the time that a crane needs to change ships"`
	transport.Cycle
	paceSettings
	Lookahead    int           `key:"lookahead" min:"1" max:"1000" doc:"how many of its lifts a crane announces ahead"`
	StartSpread  time.Duration `key:"start_spread" doc:"each crane starts at a random time up to this late"`
	LoadingShare float64       `key:"loading_share" min:"0" max:"1" doc:"the share of the containers that go from stack to ship"`
	JobsFile     string        `key:"jobs_file" doc:"in place of the ships at the quay: a table of crane, and optionally stack, kind, ship and at_quay"`
	JobsPerCrane int           `key:"jobs_per_crane" min:"1" max:"1e9" doc:"in place of those: this many generated jobs for each crane"`
	table.Dialect
}

// nominal is the default of rate_per_hour. It stands for the rate of a crane that never waits for a vehicle.
const nominal = "an hour over its cycle"

// The times are those of van Boetzelaer et al., section V.
var cyclesDefaults = cyclesSettings{
	railSettings: railSettings{gangSettings: gangSettings{rateSettings: rateSettings{RatePerHour: nominal, MinCranes: "1"}}},
	Cycle:        transport.Cycle{Prepare: 75 * time.Second, Transfer: 30 * time.Second},
	Lookahead:    4, LoadingShare: 0.5,
}

// cycles is quay cranes that work container by container, and meet a vehicle for each.
type cycles struct {
	settings cyclesSettings
	noise    transport.Noise
	chance   chance
	// planned is the cycle that policies are told. uneven says that some crane has cycles from a distribution, twin lifts or stops.
	planned transport.Cycle
	uneven  bool
	onDuty  *pb.Gangs // nil without [shifts]

	// The jobs come either from a list, or from the ships that the cranes are given to.
	list  *listWork
	ships *shipWork
	// table is the list, if that was read from a file.
	table *tableJobs
	// hasYard says that a yard gives the ships' containers.
	hasYard bool

	lines  []line
	stacks int
	jobs   int64 // announced so far
	// workingStacks are the stack cranes that are not down, in order.
	workingStacks []int
	recovery      time.Duration
	// breakable are the quay cranes that can break down.
	breakable []int

	newJobs  transport.Slab[pb.Job]
	newReady transport.Slab[pb.CraneReady]
}

// line is the containers that one crane has announced and not yet transferred.
type line struct {
	jobs []*pb.Job
	// free is when it has finished with the last container before them.
	free core.Time
	down outage.Calendar
	pace
	stopping
	// last is the job that it last handed over, and firstOfTwo one just announced whose twin is to follow.
	last, firstOfTwo *pb.Job
	twinDue          float64 // in a typical run

	reported status
	isDown   bool
	brokeAt  core.Time
	// lost is the time that its past breakdowns took, less the work that other cranes have done for it.
	lost time.Duration
}

// Each random draw for a container has a number of its own, so that one draw never shifts another.
const (
	drawPrepare = iota
	drawTransfer
	drawFinish
	drawStack
	drawKind
	drawOtherStack
)

func (c *cycles) Describe() core.Spec {
	return core.Spec{
		Name: "cycles", Doc: "cranes that work container by container, and wait for the vehicles of [truck]",
		Reads: slices.Concat(gangReads, sdk.Topics(&pb.Yard{}, &pb.Transferred{}, &pb.MachineStatus{}, &pb.Withdrawn{}, &pb.YardPlan{}, &pb.LiftsGiven{})),
		Writes: slices.Concat(sdk.Topics(&pb.Job{}, &pb.CraneReady{}, &pb.QuayCycles{}, &pb.CraneMoved{}, &pb.Manifest{}, &pb.QuayCraneStatus{},
			&pb.LiftsWanted{}, &pb.LoadRevised{}), gangWrites),
		Settings: sdk.Settings(cyclesDefaults),
	}
}

func (c *cycles) Start(setup core.Setup) (err error) {
	s := &c.settings
	*s = cyclesDefaults
	if err := sdk.ReadSettings(setup, s); err != nil {
		return err
	}
	if err := s.Check(); err != nil {
		return err
	}
	c.noise, c.lines = transport.NewNoise(setup, "quay cycles", s.Spread), make([]line, s.Count)
	for i := range c.lines {
		if c.lines[i].down = s.outagesOf(i+1, setup.Seed); !c.lines[i].down.Empty() {
			c.breakable = append(c.breakable, i)
		}
		if s.StartSpread > 0 { // counted from the start of the run, once that is known
			c.lines[i].free = core.Time(core.Stream(setup.Seed, "start", "Q"+strconv.Itoa(i+1)).Int64N(int64(s.StartSpread)))
		}
	}
	var list jobList
	switch {
	case s.JobsFile != "" && s.JobsPerCrane > 0:
		err = sdk.Mistake("jobs_per_crane", "jobs_file is set too; give only one of the two")
	case s.JobsFile != "":
		c.table, err = readJobs(setup, s, c.noise)
		list = c.table
	case s.JobsPerCrane > 0:
		list = newGeneratedJobs(c)
	}
	if err == nil {
		c.planned, err = c.readPaces(setup)
	}
	if err != nil {
		return errors.Join(err, s.check(s.Count))
	}
	if c.chance = newChance(setup, c.lines); c.table != nil {
		c.table.leadBy(c.lines)
	}
	if list != nil {
		c.list = newListWork(c, list)
		return s.check(s.Count)
	}
	if s.RatePerHour == nominal {
		s.RatePerHour = strconv.FormatFloat(c.meanRate(), 'g', -1, 64)
	}
	c.ships = &shipWork{cycles: c}
	return c.ships.start(setup)
}

// meanRate is the containers in an hour of the average crane, if it never waits for a vehicle.
func (c *cycles) meanRate() (mean float64) {
	for i := range c.lines {
		mean += (1/c.lines[i].perContainer().Hours() - mean) / float64(i+1)
	}
	return mean
}

func (c *cycles) Step(in core.Input, out *core.Output) error {
	err := c.work(in, out)
	if err == nil && c.mayStop() {
		c.beginLifts(in.Now, out)
	}
	return err
}

// work takes in the mail, and announces the jobs that follow from it.
func (c *cycles) work(in core.Input, out *core.Output) error {
	released := c.table != nil && c.table.advanceTo(in.Now)
	if c.jobs == 0 && c.stacks == 0 {
		if err := c.open(in, out); err != nil {
			return err
		}
	}
	disrupted := c.updateBreakdowns(in.Now, out)
	for i := range in.Inbox {
		var err error
		switch body := in.Inbox[i].Body.(type) {
		case *pb.Transferred:
			err = c.finish(int(body.Crane), in.Now, out)
		case *pb.Withdrawn:
			disrupted, err = true, c.takeBack(body.Job, in.Now, out)
		case *pb.MachineStatus:
			c.noteStackStatus(body)
		case *pb.Gangs:
			c.onDuty = body
		case *pb.YardPlan:
			c.hasYard = true
		}
		if err != nil {
			return err
		}
	}
	if c.ships != nil {
		return c.ships.step(in, out)
	}
	c.list.disrupted = c.list.disrupted || disrupted
	if (c.list.disrupted || released) && c.stacks > 0 {
		c.refillAll(in.Now, out)
	}
	if c.table != nil && c.stacks > 0 && len(c.table.starts) > 0 {
		out.WakeAt(c.table.starts[0])
		out.Busy = true
	}
	for _, crane := range c.breakable {
		out.Busy = out.Busy || c.lines[crane].isDown && (len(c.lines[crane].jobs) > 0 || c.list.hasOwn(crane))
	}
	return nil
}

// open takes the first two steps: it describes the cranes, and then hears how many stacks there are.
func (c *cycles) open(in core.Input, out *core.Output) error {
	hasQuay := false
	for _, message := range in.Inbox { // before any crane begins
		if gangs, ok := message.Body.(*pb.Gangs); ok {
			c.onDuty = gangs
		}
	}
	for _, message := range in.Inbox {
		switch body := message.Body.(type) {
		case *pb.Quay:
			hasQuay = true
		case *pb.Yard:
			c.stacks, c.recovery = len(body.Ready), time.Duration(body.Recovery)
			for stack := range c.stacks {
				c.workingStacks = append(c.workingStacks, stack)
			}
			return c.startList(in.Now, out)
		}
	}
	switch {
	case hasQuay && c.list != nil:
		return sdk.Mistake("use", "has jobs of its own and ships too; leave out either [calls], or jobs_file and jobs_per_crane")
	case !hasQuay && c.list == nil:
		return sdk.Mistake("use", "has no work; set jobs_file or jobs_per_crane, or give the scenario [calls]")
	}
	cranes := &pb.QuayCycles{Cycle: c.planned.Message(), Lookahead: int32(c.settings.Lookahead), TakesJobsBack: true, Uneven: c.uneven}
	for i := range c.lines {
		c.lines[i].free += in.Now
		c.lines[i].down.At(in.Now)
		cranes.Ready = append(cranes.Ready, int64(c.lines[i].free))
	}
	sdk.Send(out, cranes)
	return nil
}

func (c *cycles) startList(now core.Time, out *core.Output) error {
	if c.list == nil {
		return nil
	}
	if err := c.list.fit(c.stacks); err != nil {
		return err
	}
	c.refillAll(now, out)
	return nil
}

func (c *cycles) refillAll(now core.Time, out *core.Output) {
	for crane := range c.lines {
		c.refill(crane, c.list, now, out)
	}
}

// refill announces jobs until the crane has its lookahead, or there are no more. The two containers of a
// twin lift are announced together.
func (c *cycles) refill(crane int, from jobSource, now core.Time, out *core.Output) {
	l := &c.lines[crane]
	for (l.lifts() < c.settings.Lookahead || l.firstOfTwo != nil) && from.has(crane) {
		job := c.newJobs.New()
		job.Id, job.Crane = c.jobs, int32(crane)
		if from.take(job); c.uneven {
			c.pair(l, job)
		}
		c.avoidBrokenStack(job)
		c.jobs++
		sdk.Send(out, job)
		if l.jobs = append(l.jobs, job); len(l.jobs) == 1 {
			c.turnToNext(l, now, out)
		}
	}
	l.firstOfTwo = nil
}

// turnToNext follows a change of a crane's first job.
func (c *cycles) turnToNext(l *line, now core.Time, out *core.Output) {
	if l.unbegun = c.mayStop(); !l.unbegun {
		c.prepare(l, now, out)
	}
}

// prepare sets a crane to its first job, and tells the vehicles' model when it will be prepared.
func (c *cycles) prepare(l *line, now core.Time, out *core.Output) {
	job, ready := l.jobs[0], c.newReady.New()
	begins, prepare, transfer := c.times(l, now)
	prepared, down := l.down.After(begins, prepare)
	ready.Job, ready.Begins, ready.Prepared, ready.Down = job.Id, int64(begins), int64(prepared), down
	ready.Transfer = int64(transfer)
	sdk.Send(out, ready)
}

// finish follows a transfer: the crane finishes with that container and goes on to the next.
func (c *cycles) finish(crane int, now core.Time, out *core.Output) error {
	if uint(crane) >= uint(len(c.lines)) || len(c.lines[crane].jobs) == 0 {
		return errors.New("was told of a transfer at a crane that has no job")
	}
	l := &c.lines[crane]
	l.last = l.jobs[0]
	l.free, _ = l.down.After(now, c.noise.Takes(l.planned.Finish, l.last, drawFinish))
	c.drawStops(l, l.last)
	if l.jobs = transport.DropFirst(l.jobs); len(l.jobs) > 0 {
		c.turnToNext(l, now, out)
	}
	if c.list != nil {
		c.refill(crane, c.list, now, out)
	} else {
		c.ships.cranes[crane].job.boxes.done++
	}
	return nil
}
