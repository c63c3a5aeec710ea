package policy

import (
	"errors"
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	"github.com/quaytwin/quaytwin/sdk"
)

type dispatchSettings struct {
	Order  string `key:"order" type:"formula" doc:"of each quay crane's next job, the lowest goes first; ties go to the lowest crane"`
	Allow  string `key:"allow" doc:"whether this vehicle may take the job"`
	Prefer string `key:"prefer" doc:"the allowed vehicles for which this holds come before the others"`
	Choose string `key:"choose" type:"formula" doc:"of those, the lowest takes the job; ties go to the lowest vehicle"`
}

// defaultDispatch decides as greedy does.
var defaultDispatch = dispatchSettings{
	Order: "crane.ready_s", Allow: "true", Prefer: "vehicle.slack_s >= 0", Choose: "abs(vehicle.slack_s)",
}

// dispatchRules sends the vehicles by the user's expressions.
type dispatchRules struct {
	// Fixed at the start.
	order         *rules.Program[jobEnv, float64]
	allow, prefer *rules.Program[vehicleEnv, bool]
	choose        *rules.Program[vehicleEnv, float64]
	zone          *time.Location
	reason        string
	// asGreedy says that prefer and choose are the defaults.
	asGreedy bool

	view transport.View
}

func (*dispatchRules) Describe() core.Spec {
	return transportSpec("rules", "your own expressions say which job goes next, and on which vehicle", defaultDispatch)
}

func (p *dispatchRules) Start(setup core.Setup) error {
	s, common := defaultDispatch, sdk.Common(setup)
	readErr := sdk.ReadSettings(setup, &s)
	var orderErr, allowErr, preferErr, chooseErr error
	p.order, orderErr = rules.Setting[jobEnv, float64]("order", s.Order, common)
	p.allow, allowErr = rules.Setting[vehicleEnv, bool]("allow", s.Allow, common)
	p.prefer, preferErr = rules.Setting[vehicleEnv, bool]("prefer", s.Prefer, common)
	p.choose, chooseErr = rules.Setting[vehicleEnv, float64]("choose", s.Choose, common)
	p.zone, p.asGreedy = sdk.Zone(setup), s.Prefer == defaultDispatch.Prefer && s.Choose == defaultDispatch.Choose
	p.reason = fmt.Sprintf("the job with the lowest %s, on the vehicle with the lowest %s, preferring %s", s.Order, s.Choose, s.Prefer)
	return errors.Join(readErr, orderErr, allowErr, preferErr, chooseErr)
}

func (p *dispatchRules) Step(in core.Input, out *core.Output) error {
	v := &p.view
	if err := v.Update(in); err != nil || v.Recall(out) {
		return err
	}
	// Like greedy it pauses while the crane that is ready first has yet to announce its next job,
	// or the vehicles would be promised to jobs that are needed later than that one.
	for v.NextCrane() >= 0 {
		job, err := p.nextJob()
		if err != nil {
			return err
		}
		vehicle, err := p.vehicleFor(job)
		if err != nil {
			return err
		}
		if vehicle < 0 {
			v.Postpone(int(job.Crane))
		} else {
			v.Carry(job, vehicle)
		}
	}
	if p.takesFirstToCome() {
		p.reason = "the job that is first by order, on the first vehicle to come"
	}
	v.Send(out, p.reason)
	return nil
}

func (p *dispatchRules) nextJob() (next *transport.Job, err error) {
	var lowest float64
	for crane := range p.view.Queues {
		queue := p.view.Open(crane)
		if len(queue) == 0 || p.view.IsPostponed(crane) {
			continue
		}
		env := jobEnvOf(&p.view, queue[0], p.zone)
		order, err := p.order.Run(&env)
		if err != nil {
			return nil, sdk.Mistake("order", "fails for %s: %v", &env, err)
		}
		if next == nil || order < lowest {
			next, lowest = queue[0], order
		}
	}
	return next, nil
}

// A bid is what the rules make of one vehicle for a job.
type bid struct {
	allowed, preferred bool
	value              float64
}

func (b bid) beats(other bid) bool {
	if !b.allowed || !other.allowed {
		return b.allowed
	}
	if b.preferred != other.preferred {
		return b.preferred
	}
	return b.value < other.value
}

// vehicleFor gives -1 where breakdowns hold up every vehicle that the rules allow.
func (p *dispatchRules) vehicleFor(job *transport.Job) (int, error) {
	var best bid
	chosen, anyHeldUp := -1, false
	env := vehicleEnv{jobEnv: jobEnvOf(&p.view, job, p.zone)}
	for vehicle, state := range p.view.Ahead().Vehicles {
		if !state.Serves(int(job.Crane)) {
			continue
		}
		if state.HeldUp {
			anyHeldUp = true
			continue
		}
		env.Vehicle = vehicleAt(&p.view, vehicle, job)
		b, key, err := p.bidOf(&env)
		if err != nil {
			return 0, sdk.Mistake(key, "fails for V%d and %s: %v", vehicle+1, &env.jobEnv, err)
		}
		if b.beats(best) {
			chosen, best = vehicle, b
		}
	}
	if !best.allowed && !anyHeldUp {
		return 0, sdk.Mistake("allow", "is false for every vehicle for %s; a condition that may hold for none belongs in prefer", &env.jobEnv)
	}
	return chosen, nil
}

// takesFirstToCome keeps the defaults in step with greedy, which does not trust the planned times of uneven cranes.
func (p *dispatchRules) takesFirstToCome() bool { return p.asGreedy && p.view.Uneven }

// bidOf also gives the key of the rule that failed, if one did.
func (p *dispatchRules) bidOf(env *vehicleEnv) (b bid, key string, err error) {
	if b.allowed, err = p.allow.Run(env); err != nil || !b.allowed {
		return b, "allow", err
	}
	if p.takesFirstToCome() {
		b.value = env.Vehicle.ArrivesS
		return b, "", nil
	}
	if b.preferred, err = p.prefer.Run(env); err != nil {
		return b, "prefer", err
	}
	b.value, err = p.choose.Run(env)
	return b, "choose", err
}
