package crane

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/dist"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// paceSettings make the cranes work less evenly than prepare, transfer and finish alone would.
type paceSettings struct {
	CycleS     string         `key:"cycle_s" type:"formula" doc:"in place of prepare, finish and spread: a distribution of the seconds of a whole cycle, without waiting or stops"`
	CyclesFile string         `key:"cycles_file" doc:"in place of that: a table of recorded cycles, with seconds and optionally crane"`
	TwinShare  float64        `key:"twin_share" min:"0" max:"0.5" doc:"the share of the containers that are the second of a twin lift"`
	Stops      []stopSettings `key:"stops"`
	Each       []struct {
		Crane     string         `key:"crane" type:"formula" need:"true" doc:"the crane that differs: its name in the history or job list, or else its number"`
		CycleS    string         `key:"cycle_s" type:"formula" doc:"its own cycle"`
		TwinShare *float64       `key:"twin_share" min:"0" max:"0.5" doc:"its own share of twin lifts"`
		Stops     []stopSettings `key:"stops"`
	} `key:"each"`
}

type stopSettings struct {
	Name        string  `key:"name" doc:"the kind of stop, such as hatch covers"`
	EveryMoves  float64 `key:"every_moves" need:"true" min:"1" doc:"it comes at random, on average once in this many containers"`
	DurationMin string  `key:"duration_min" type:"formula" need:"true" doc:"a distribution of the minutes that it takes"`
}

const (
	// secondTransfer is the handover of the second container of a twin lift.
	secondTransfer = 5 * time.Second
	// A cycle or a stop whose mean is above longestMean is taken to be in the wrong unit. Single draws
	// are cut off at longestDraw, which keeps times inside the clock.
	longestMean, longestDraw = 24 * time.Hour, 7 * 24 * time.Hour
)

// pace is how one crane works.
type pace struct {
	cycleS    dist.Dist // nil where prepare, transfer and finish hold
	twinShare float64
	stops     []stopKind

	// planned is its mean cycle. own and second are what a Job says of that, and of the second of a twin lift.
	planned     transport.Cycle
	own, second *pb.Cycle
}

type stopKind struct {
	name    string
	chance  float64 // after each container
	minutes dist.Dist
}

// perContainer is the mean time that a container takes, with stops and twin lifts, where the crane never waits.
func (p *pace) perContainer() time.Duration {
	mean := p.planned.Prepare + p.planned.Transfer + p.planned.Finish
	mean -= time.Duration(p.twinShare * float64(mean-time.Duration(p.second.Transfer)))
	for _, stop := range p.stops {
		mean += time.Duration(stop.chance * stop.minutes.Mean() * float64(time.Minute))
	}
	return mean
}

// plan works out the cycles that policies are told.
func (p *pace) plan(fixed transport.Cycle) {
	if p.planned = fixed; p.cycleS != nil {
		p.planned = splitCycle(p.cycleS.Mean(), fixed.Transfer)
	}
	finish := p.planned.Finish
	p.second = transport.Cycle{Prepare: -finish, Transfer: min(secondTransfer, fixed.Transfer), Finish: finish}.Message()
}

// splitCycle divides a whole cycle, of at least a second, into the preparing and the transfer.
func splitCycle(seconds float64, transfer time.Duration) transport.Cycle {
	whole := time.Duration(min(max(seconds, 1), longestDraw.Seconds()) * float64(time.Second))
	return transport.Cycle{Prepare: max(whole-transfer, 0), Transfer: min(transfer, whole)}
}

// readPaces gives each crane its pace, and returns the cycle that is planned for those with none of their own.
func (c *cycles) readPaces(setup core.Setup) (transport.Cycle, error) {
	s, common := &c.settings, pace{twinShare: c.settings.TwinShare}
	err := common.read(s.CycleS, s.Stops)
	var recorded map[int]dist.Dist
	if s.CyclesFile != "" && err == nil {
		common.cycleS, recorded, err = c.readCycles(setup)
	}
	common.plan(s.Cycle)
	for i := range c.lines {
		c.lines[i].pace = common
		if own := recorded[i]; own != nil {
			c.lines[i].cycleS = own
		}
	}
	err = errors.Join(err, c.readEach())
	for i := range c.lines {
		p := &c.lines[i].pace
		if p.plan(s.Cycle); p.planned != common.planned {
			p.own = p.planned.Message()
		}
		c.uneven = c.uneven || p.cycleS != nil || p.twinShare > 0 || len(p.stops) > 0
	}
	return common.planned, err
}

func (c *cycles) readEach() error {
	var mistakes []error
	given := map[int]bool{}
	for i, each := range c.settings.Each {
		key := "each." + strconv.Itoa(i)
		crane, err := c.craneCalled(each.Crane)
		if err == nil && given[crane] {
			err = fmt.Errorf("%s is Q%d, which is in the list already", table.Quote(each.Crane), crane+1)
		}
		if err != nil {
			mistakes = append(mistakes, sdk.Mistake(key+".crane", "%v", err))
			continue
		}
		p := &c.lines[crane].pace
		given[crane], p.twinShare = true, *cmp.Or(each.TwinShare, &p.twinShare)
		mistakes = append(mistakes, mistake.Under(key, p.read(each.CycleS, each.Stops)))
	}
	return errors.Join(mistakes...)
}

// read replaces the cycle and the stops, each only if it is given.
func (p *pace) read(cycleS string, stops []stopSettings) (err error) {
	if cycleS != "" {
		if p.cycleS, err = readTime("cycle_s", cycleS, time.Second); err == nil && p.cycleS.Mean() < 1 {
			err = sdk.Mistake("cycle_s", "has a mean of %g; it must be at least 1 second", p.cycleS.Mean())
		}
	}
	if stops != nil {
		p.stops = nil
	}
	for i, stop := range stops {
		minutes, stopErr := readTime("stops."+strconv.Itoa(i)+".duration_min", stop.DurationMin, time.Minute)
		p.stops, err = append(p.stops, stopKind{cmp.Or(stop.Name, "stop"), 1 / stop.EveryMoves, minutes}), errors.Join(err, stopErr)
	}
	return err
}

func readTime(key, text string, unit time.Duration) (dist.Dist, error) {
	d, err := dist.Parse(text)
	if err == nil {
		d, err = dist.NonNegative(d)
	}
	if err != nil {
		return nil, sdk.Mistake(key, "%v", err)
	}
	if d.Mean() > float64(longestMean/unit) {
		return nil, sdk.Mistake(key, "has a mean of %.4g, which is over a day; check its unit", d.Mean())
	}
	return d, nil
}

// craneCalled finds a crane by its name in the job list, and otherwise by its number. It counts from 0.
func (c *cycles) craneCalled(name string) (int, error) {
	var own map[string]int
	if c.table != nil {
		own = c.table.craneNumbers
	}
	number := cmp.Or(own[historyMark+name], own[name], machineNumber(name, "Qq"))
	if number < 1 || number > len(c.lines) {
		return 0, fmt.Errorf("crane %s is not one of 1 to %d%s", table.Quote(name), len(c.lines), c.table.namesHint())
	}
	return number - 1, nil
}

// readCycles gives the distribution of all the cycles in cycles_file, and that of each crane which it names.
func (c *cycles) readCycles(setup core.Setup) (all dist.Dist, byCrane map[int]dist.Dist, err error) {
	s, dialect := &c.settings, c.settings.Dialect
	if s.CycleS != "" {
		return nil, nil, sdk.Mistake("cycles_file", "cycle_s is set too; give only one of the two")
	}
	if s.JobsFile != "" { // the keys that pick rows and columns are then that table's
		dialect = table.Dialect{Encoding: s.Encoding, Decimal: s.Decimal}
	}
	form, err := dialect.Form(setup.Name, s.CyclesFile, setup.Files["cycles_file"], sdk.Zone(setup), "seconds")
	if err != nil {
		return nil, nil, err
	}
	var every []float64
	names, own := form.TextsOf("crane"), map[int][]float64{}
	for row, seconds := range form.NumbersOf("seconds") {
		if !seconds.Present || seconds.V < 0 || seconds.V > longestMean.Seconds() {
			form.Fault(row, "needs seconds from 0 to 86400")
		}
		if every = append(every, seconds.V); names[row] == "" {
			continue
		}
		crane, err := c.craneCalled(names[row])
		if err != nil {
			form.Fault(row, err.Error())
		}
		own[crane] = append(own[crane], seconds.V)
	}
	if err := form.Err(); err != nil {
		return nil, nil, err
	}
	byCrane = map[int]dist.Dist{}
	for crane, seconds := range own {
		byCrane[crane] = dist.OneOf(seconds)
	}
	return dist.OneOf(every), byCrane, nil
}
