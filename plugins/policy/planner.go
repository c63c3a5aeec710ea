package policy

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/berthplan"
	"github.com/quaytwin/quaytwin/sdk"
)

type plannerSettings struct {
	Priority       string        `key:"priority" type:"formula" doc:"how many times cost.ship_hour an hour of this ship counts; an expression can read ship"`
	LateFactor     float64       `key:"late_factor" min:"0" max:"1e6" doc:"how many further hours each hour past a ship's due time counts"`
	MaxWait        time.Duration `key:"max_wait" doc:"the longest that a ship should wait for a berth; no limit by default"`
	OvertakingCost float64       `key:"overtaking_cost" min:"0" max:"1e15" doc:"the cost each time that a ship berths before one that has waited longer"`
	Horizon        int           `key:"horizon" min:"1" max:"48" doc:"how many ships without a berth are planned"`
	Budget         int           `key:"budget" min:"1" doc:"the most schedules that are tried for a decision"`
}

var plannerDefaults = plannerSettings{Priority: "1", LateFactor: 1, Horizon: 10, Budget: 300}

type priorityEnv struct {
	Ship rules.Ship `expr:"ship"`
}

// planner is our own policy. It plans with all that the models have told it of the terminal.
type planner struct {
	name, doc string
	settings  plannerSettings
	priority  *rules.Program[priorityEnv, float64]

	predictive
	search    berthplan.Planner
	known     map[*quay.Ship]*plannedShip
	etaErrors etaErrors
	paces     paces
	// fair is nil unless the policy is balanced.
	fair *fairness
}

func newPlanner() *planner {
	return &planner{name: "planner", doc: "plans berths and cranes together for the least cost, with the terminal as configured"}
}

// plannedShip is what the planner keeps of a ship until it has been handled.
type plannedShip struct {
	hourCost, craneHours float64
	arrived              bool
	// waitInTurnH is its wait under first come, first served, as balanced predicted it at its arrival.
	waitInTurnH *float64
	// work is as last reported, when so many cranes worked in the terminal.
	work         quay.Work
	cranesAtWork int
	// quantiles say where it lies among the ETA errors in each future.
	quantiles []float64
	// pace is its rate as a multiple of the expected one, once that has been seen.
	pace       float64
	lastRemark string
}

func (p *planner) Describe() core.Spec { return quaySpec(p.name, p.doc, plannerDefaults) }

func (p *planner) Start(setup core.Setup) (err error) {
	p.start(setup)
	p.settings, p.known = plannerDefaults, map[*quay.Ship]*plannedShip{}
	readErr := sdk.ReadSettings(setup, &p.settings)
	p.priority, err = rules.Setting[priorityEnv, float64]("priority", p.settings.Priority, sdk.Common(setup))
	return errors.Join(readErr, err)
}

func (p *planner) Step(in core.Input, out *core.Output) error {
	if err := p.step(in, out, p.decide); err != nil || len(p.Waiting)+len(p.Working) > 0 {
		p.learnPaces()
		return err
	}
	// An empty port needs no decision, but a check should find a priority that fails.
	return p.learn()
}

func (p *planner) decide(out *core.Output) error {
	if err := p.learn(); err != nil {
		return err
	}
	if err := p.predictTurns(); err != nil {
		return err
	}
	problem, err := p.problem(p.horizon(p.settings.Horizon, p.urgency()))
	if err != nil || len(problem.Ships) == 0 {
		return err
	}
	p.addWhatIsKnown(problem)
	p.price(problem)
	plan, firstComeCost := p.search.Plan(problem, p.random, p.settings.Budget)
	why := explanation{planner: p, plan: plan, saving: firstComeCost - plan.Cost}
	p.carryOut(out, plan, why.berthing, why.cranes)
	why.remarkOnHolds(out)
	return nil
}

// learn prices the ships that are new, and notes how far from its ETA each one arrives.
func (p *planner) learn() error {
	for ship := range p.known {
		if ship.Handled {
			delete(p.known, ship)
		}
	}
	for _, ship := range slices.Concat(p.Working, p.Waiting, p.Expected) {
		if p.known[ship] == nil {
			priority, err := p.priority.Run(&priorityEnv{rules.ShipOf(ship.Call, p.zone)})
			if err == nil && (priority <= 0 || priority > 1e6) {
				err = fmt.Errorf("the result is %g, and must be above 0 and at most a million", priority)
			}
			if err != nil {
				return sdk.Mistake("priority", "fails for %s: %v", quay.Label(ship.Call), err)
			}
			p.known[ship] = &plannedShip{hourCost: priority * p.shipHour, craneHours: ship.CraneHoursLeft(p.Now)}
		}
		if known := p.known[ship]; ship.Arrived && !known.arrived {
			known.arrived = true
			p.etaErrors.add(ship.Arrival.Sub(core.Time(ship.Eta)).Hours())
		}
	}
	return nil
}

// urgency orders the ships for the horizon: by when each could be done for what its time costs,
// or by when its longest wait or its due time ends, whichever is sooner.
func (p *planner) urgency() func(*quay.Ship) float64 {
	return func(ship *quay.Ship) float64 {
		known := p.known[ship]
		hours, comes := known.craneHours/float64(ship.MaxCranes), p.comesIn(ship, 0.5)
		soonest := max(0, comes)
		key := soonest + hours*p.shipHour/known.hourCost
		key = min(key, comes+p.longestWaitH(ship)-hours)
		if ship.Due != nil && p.settings.LateFactor > 0 && p.hoursTo(core.Time(*ship.Due)) < soonest+2*hours {
			key = min(key, soonest+hours*p.shipHour/known.hourCost/(1+p.settings.LateFactor))
		}
		return key
	}
}

// addWhatIsKnown adds to the paper's problem what only this policy knows of the terminal.
func (p *planner) addWhatIsKnown(problem *berthplan.Problem) {
	problem.MoveH, problem.Roster, problem.Paces = p.MoveTime.Hours(), p.roster(), p.paces.factors()
	for i, ship := range p.ships {
		s := &problem.Ships[i]
		s.NoEntry, s.NoExit = p.periods(ship.NoEntry), p.periods(ship.NoExit)
		p.useOwnPace(s, ship)
	}
}

// price adds what the ships' time costs, and how they may come.
func (p *planner) price(problem *berthplan.Problem) {
	problem.Overtaking, problem.Futures = p.settings.OvertakingCost, p.futures()
	for i, ship := range p.ships {
		s, known := &problem.Ships[i], p.known[ship]
		s.HourCost = known.hourCost
		if ship.Due != nil {
			s.Due, s.LateCost = p.hoursTo(core.Time(*ship.Due)), p.settings.LateFactor*s.HourCost
		}
		if !ship.InPort {
			s.Arrival = max(s.Arrival, p.comesIn(ship, 0.5))
		}
		// A ship that has missed its ETA has no claim until it comes, or the wait that it might have
		// would keep one that is here waiting past its own limit.
		if ship.Arrived || core.Time(ship.Eta) > p.Now {
			s.BerthBy = min(s.BerthBy, s.Arrival+p.longestWaitH(ship))
		}
	}
	p.priceBacklog(problem)
}

// priceBacklog charges for holding up the ships that the problem leaves out.
func (p *planner) priceBacklog(problem *berthplan.Problem) {
	for _, waiting := range p.Waiting {
		if slices.Contains(p.ships, waiting) {
			continue
		}
		problem.Backlog += p.known[waiting].hourCost
		for i, ship := range p.ships {
			if !ship.Arrived || ship.Arrival > waiting.Arrival {
				problem.Ships[i].Passes++
			}
		}
	}
	// A queue that outlasts the plan also holds up the ships that are not announced yet, which are
	// taken to be about as many as those that are. A shorter one is gone before they come.
	if problem.Backlog > 0 {
		problem.Backlog += p.shipHour * float64(len(p.Waiting)+len(p.Expected))
	}
}

// roster gives the shifts from the present one on. After the last that is known, every crane is taken to work.
func (p *planner) roster() (shifts []berthplan.Shift) {
	for i, shift := range p.Roster {
		if i+1 == len(p.Roster) || p.Roster[i+1].Start > int64(p.Now) {
			shifts = append(shifts, berthplan.Shift{From: p.hoursTo(core.Time(shift.Start)), Gangs: int(shift.Gangs)})
		}
	}
	if last := len(shifts) - 1; last >= 0 {
		shifts = append(shifts, berthplan.Shift{From: max(0, shifts[last].From) + 7*24, Gangs: p.Fleet})
	}
	return shifts
}
