package forecast

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/plugins/policy"
)

// A Change is all that could be different from now on. It comes from a request, so it holds
// only numbers and names that are looked up: never a setting, which could be a command or a path.
type Change struct {
	Policy string  `json:"policy,omitempty"  key:"policy"`
	Crane  int     `json:"crane,omitempty"   key:"crane" min:"1"`
	CraneH float64 `json:"crane_h,omitempty" key:"crane_h" min:"0.01" max:"336"`
	Berth  string  `json:"berth,omitempty"   key:"berth"`
	BerthH float64 `json:"berth_h,omitempty" key:"berth_h" min:"0.01" max:"336"`
	Call   string  `json:"call,omitempty"    key:"call"`
	CallH  float64 `json:"call_h,omitempty"  key:"call_h" min:"0.01" max:"336"`
	// Gangs are those on duty, where the scenario has shifts.
	Gangs int `json:"gangs,omitempty" key:"gangs" min:"1"`

	Pins      []Pin       `json:"pins,omitempty" key:"pins"`
	Added     []AddedCall `json:"added,omitempty" key:"added"`
	Workloads []Workload  `json:"workloads,omitempty" key:"workloads"`
	Closures  []Closure   `json:"closures,omitempty" key:"closures"`
}

// delay makes the change's ship come later. One that is at anchor is away for that long.
func (c Change) delay(call *calllog.Call, now time.Time) {
	if call.ID == c.Call {
		by := core.Hours(c.CallH)
		call.ETA, call.Arrival = times.Latest(call.ETA, now).Add(by), times.Latest(call.Arrival, now).Add(by)
	}
}

// A WhatIf is a forecast with a change, beside one without it on the same random numbers.
type WhatIf struct {
	Change Change `json:"change"`
	// Words say what the change is.
	Words  string    `json:"words"`
	Before *Forecast `json:"before"`
	// After has the same ships in the same order, and then the added calls.
	After     *Forecast  `json:"after"`
	Conflicts []Conflict `json:"conflicts,omitempty"`
	// CostDifference is after minus before. Its 95% interval reaches CostMargin to either side.
	CostDifference float64 `json:"cost_difference"`
	CostMargin     float64 `json:"cost_margin"`
	// Figures are those that the scenario's components declare.
	Figures []FigureChange `json:"figures,omitempty"`
}

// Policies lists those that a change may name: the scenario's own, and the built-in ones that can
// run this terminal with no settings.
func (f *Forecaster) Policies(ctx context.Context) []string {
	names := f.scenario.Document.NamedPolicies()
	for _, builtIn := range policy.Quay() {
		names = append(names, builtIn.Describe().Name)
	}
	sample := f.scenario.Log.Calls[:min(1, len(f.scenario.Log.Calls))]
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(names))), func(name string) bool {
		d := f.scenario.Document.Clone()
		if level, err := d.UsePolicy("policy", name); err != nil || level != "policy.quay" {
			return true
		}
		s, err := f.scenario.Variant(d)
		if err == nil && policyOf(s) != ownPolicy {
			err = core.Catch(func() error {
				_, err := twin.Simulate(ctx, s.From(time.Time{}, sample), twin.InProcess, twin.Watchers{})
				return err
			})
		}
		return err != nil
	})
}

// Check finds the mistakes in a change, given the terminal and the policies that it may name.
func (c Change) Check(terminal field.Terminal, policies []string) error {
	mistakes := refusals{c.checkLists(terminal)}
	refuse := mistakes.add
	refuse(c.Policy != "" && !slices.Contains(policies, c.Policy), "policy", "there is no policy %.80q; %s", c.Policy, mistake.Hint(c.Policy, policies))
	refuse(c.Crane > terminal.Cranes, "crane", "is %d, and the terminal has %d", c.Crane, terminal.Cranes)
	refuse(c.Berth != "" && terminal.QuayM > 0, "berth", "a continuous quay has no berth to take out; close a stretch")
	refuse(c.Berth != "" && !slices.Contains(terminal.Berths, c.Berth), "berth", "there is no berth %.80q; %s", c.Berth, mistake.Hint(c.Berth, terminal.Berths))
	refuse((c.Crane > 0) != (c.CraneH > 0), "crane_h", "give both the crane and the hours for which it is out")
	refuse((c.Berth != "") != (c.BerthH > 0), "berth_h", "give both the berth and the hours for which it is out")
	refuse((c.Call != "") != (c.CallH > 0), "call_h", "give both the call and the hours by which it is delayed")
	refuse(c.IsEmpty(), "", "nothing is changed; choose a policy, a crane, a berth or a ship")
	return errors.Join(mistakes...)
}

// WhatIf forecasts with and without a change that has been checked.
func (f *Forecaster) WhatIf(ctx context.Context, seen field.Observed, experience Experience, change Change) (*WhatIf, error) {
	ctx, endPlugins := twin.KeepPlugins(ctx)
	defer endPlugins()
	starts, err := f.startsFrom(ctx, seen, experience)
	if err != nil {
		return nil, err
	}
	edited, err := starts.edited(change)
	if err != nil {
		return nil, err
	}
	changed, err := starts.modelsOf(change)
	if err != nil {
		return nil, err
	}
	edited.addStandIns(change.Closures, changed)
	w := &WhatIf{Change: change, Words: edited.words(change)}
	if w.Before, err = f.from(ctx, starts, starts.unchanged, Change{}); err != nil {
		return nil, err
	}
	if w.After, err = f.from(ctx, edited, changed, change); err != nil {
		return nil, err
	}
	edited.dropStandIns(w.After)
	if replaced := cmp.Or(w.Before.Fallback, w.After.Fallback); replaced != "" {
		return nil, errors.New(replaced) // or the fallback would be compared in the policy's name
	}
	without := w.Before.costs
	if without == nil { // there were no ships before the added ones
		without = make([]float64, len(w.After.costs))
	}
	w.CostDifference, w.CostMargin = pairedDifference(without, w.After.costs)
	w.Figures, w.Conflicts = declaredChanges(w.Before, w.After), edited.conflicts(w)
	return w, nil
}

// Save writes the typical run with the change into a new folder, as an ordinary scenario.
func (w *WhatIf) Save(dir string) error {
	s := *w.After.typical
	s.Name = "What if " + w.Words
	s.Note = fmt.Sprintf("%s, from its state at %s.", w.After.typical.Name, w.After.Made.In(s.Zone).Format("2006-01-02 15:04"))
	return s.SaveFrom(dir)
}
