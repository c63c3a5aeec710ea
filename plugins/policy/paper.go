package policy

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/berthplan"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// horizonSettings choose the ships to be planned: the preconditioning of Cahyono et al., section III-C.
type horizonSettings struct {
	Horizon int    `key:"horizon" min:"1" max:"48" doc:"how many ships without a berth are planned"`
	Pick    string `key:"pick" oneof:"fcfs,hfll,lightest" doc:"which waiting ships those are: the first to come, the heaviest or the lightest"`
}

func (h *horizonSettings) chosen() *horizonSettings { return h }

// paperSearch is the settings of one way to solve the paper's problem.
type paperSearch interface {
	chosen() *horizonSettings
	Plan(*berthplan.Problem, *rand.Rand) berthplan.Plan
}

type mpaSettings struct {
	horizonSettings
	Budget int `key:"budget" min:"1" doc:"the most nodes of the search tree that are visited for a decision"`
}

func (s *mpaSettings) Plan(p *berthplan.Problem, _ *rand.Rand) berthplan.Plan {
	return berthplan.MPA(p, s.Budget)
}

func newMPA(name, pick, doc string) *paperPolicy {
	return newPaperPolicy(name, doc, &mpaSettings{horizonSettings{8, pick}, 3000})
}

func newGA() *paperPolicy {
	return newPaperPolicy("ga", "a genetic algorithm on the problem of mpa-fcfs", &struct {
		horizonSettings
		berthplan.Genetic
	}{horizonSettings{8, "fcfs"}, berthplan.Genetic{Budget: 600, Population: 20, Mutations: 2}})
}

func newHPSO() *paperPolicy {
	return newPaperPolicy("hpso", "a hybrid particle swarm on the problem of mpa-fcfs", &struct {
		horizonSettings
		berthplan.Swarm
	}{horizonSettings{8, "fcfs"}, berthplan.Swarm{Budget: 600, Particles: 5, Inertia: 0.73, Local: 60}})
}

// paperPolicy solves the problem of Cahyono et al. at every event, and applies the first move.
type paperPolicy struct {
	spec   core.Spec
	search paperSearch
	predictive
}

func newPaperPolicy(name, doc string, defaults paperSearch) *paperPolicy {
	return &paperPolicy{spec: quaySpec(name, doc, defaults), search: defaults}
}

func (p *paperPolicy) Describe() core.Spec { return p.spec }

func (p *paperPolicy) Start(setup core.Setup) error {
	p.start(setup)
	return sdk.ReadSettings(setup, p.search)
}

func (p *paperPolicy) Step(in core.Input, out *core.Output) error {
	err := p.step(in, out, p.decide)
	return errors.Join(err, p.checkQuay())
}

func (p *paperPolicy) checkQuay() error {
	if slices.ContainsFunc(p.Berths, func(b *quay.Berth) bool { return b.Continuous }) {
		return sdk.Mistake("use", "%s plans separate berths; on a continuous quay, use balanced or rolling", p.spec.Name)
	}
	return nil
}

// pickOrder takes the ships that are waiting before those that are only announced.
func (p *paperPolicy) pickOrder(ship *quay.Ship) float64 {
	switch pick := p.search.chosen().Pick; {
	case pick == "fcfs" || !ship.Arrived:
		return p.expectedIn(ship)
	case pick == "hfll":
		return -ship.CraneHoursLeft(p.Now)
	default:
		return -1 / (1 + ship.CraneHoursLeft(p.Now))
	}
}

func (p *paperPolicy) decide(out *core.Output) error {
	horizon := p.horizon(p.search.chosen().Horizon, p.pickOrder)
	problem, err := p.problem(horizon)
	if err != nil || len(problem.Ships) == 0 {
		return err
	}
	for _, ship := range problem.Ships { // the paper's cranes change ships in no time
		if a := ship.Alongside; a != nil {
			a.Ready, a.ReadyAt = a.Cranes, 0
		}
	}
	plan := p.search.Plan(problem, p.random)
	reason := func() string {
		text := fmt.Sprintf("first move of the best plan found for %d ships, which costs %.0f from now", len(problem.Ships), plan.Cost)
		if plan.CutShort {
			text += "; the budget cut the search short"
		}
		return text
	}
	sent := len(out.Messages)
	p.carryOut(out, plan, func(int) string { return reason() }, reason)
	if plan.CutShort && len(out.Messages) == sent {
		sdk.Send(out, &pb.Remark{Reason: "no change; the budget cut the search short"})
	}
	return nil
}
