package validationpage

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// leading are the sections that the dashboard shows first, since they are taken in at a glance.
var leading = []string{"tolerances", "berths", "drift", "occupancy", "queue", "worst", "decisions"}

// Page is the report of a validation's folder, for a view, with the twin's decisions.
func Page(folder results.Reader, view report.View, levels []report.Level) (*report.Page, error) {
	r, err := report.OpenRun(folder, report.OnScreen(view))
	if err != nil {
		return nil, err
	}
	scores := new(results.Validation)
	calls, err := folder.Calls()
	if err = errors.Join(err, folder.JSON(results.ValidationFile, scores)); err == nil {
		scores.Pairs, err = folder.Pairs(calls)
	}
	if err != nil {
		return nil, err
	}
	whole := chart.Period{From: scores.Start, To: scores.End}
	r.Settle(whole)
	r.Start(calls, levels)
	uncharted := readCharts(folder, scores)
	v := newValidation(scores, r.Summary, r.Zone, r.Scope)
	p := v.page()
	p.Zone, p.Whole, p.Shown, p.HasShips = r.Zone, whole, r.Within(whole), len(scores.Pairs) > 0 || v.hasWork()
	if p.Kind = "Twin against reality"; uncharted != nil {
		p.Banners = append(p.Banners, report.Banner{Tone: report.Warning, Title: "The trajectories cannot be drawn, and are only in " + results.ReportFile, Text: uncharted.Error()})
	}
	if len(scores.Pairs) > 0 {
		isSought := r.Sought(r.Names)
		for _, pair := range v.shown { // A ship may be in the view on the field's side alone.
			r.FoundIDs[pair.Twin.ID] = isSought(pair.Twin.ID)
		}
		p.Sections = append(p.Sections, decisionsOf(r, folder))
	}
	slices.SortStableFunc(p.Sections, func(a, b report.Section) int { return cmp.Compare(rank(a), rank(b)) })
	return &p, nil
}

func rank(s report.Section) int {
	if i := slices.Index(leading, s.ID); i >= 0 {
		return i
	}
	return len(leading)
}

func decisionsOf(r *report.Run, folder results.Reader) report.Section {
	if err := r.ReadDecisions(folder); err != nil {
		return report.Section{ID: "decisions", Title: "Decisions", Empty: "They could not be read: " + err.Error()}
	}
	return r.DecisionSection()
}

// maxMisses is the count of the calls furthest off that a view lists.
const maxMisses = 20

// furthestOff picks the calls of the view that the twin has most wrong.
func (v validation) furthestOff() (misses []results.Miss) {
	names := map[string]string{}
	for _, p := range v.Pairs {
		names[p.Field.ID] = p.Field.Name
	}
	isSought := v.view.Sought(names)
	pairs := report.Only(v.shown, func(p *results.Pair) bool { return isSought(p.Field.ID) })
	slices.SortStableFunc(pairs, func(a, b results.Pair) int { return cmp.Compare(largestError(&b), largestError(&a)) })
	for _, p := range pairs[:min(len(pairs), maxMisses)] {
		misses = append(misses, results.Miss{
			ID: p.Field.ID, Name: p.Field.Name, Service: p.Field.Service, Line: p.Line, Arrival: p.Field.Arrival, Load: p.Field.Load,
			TwinStay: p.Twin.Stay(), FieldStay: p.Field.Stay(),
			WaitError: p.Off((*results.Call).Wait), DepartureError: p.Off((*results.Call).Turnaround),
		})
	}
	return misses
}

func largestError(p *results.Pair) (largest float64) {
	for _, measure := range []results.Measure{(*results.Call).Stay, (*results.Call).Wait, (*results.Call).Turnaround} {
		if off := p.Off(measure); off.Known() {
			largest = max(largest, math.Abs(float64(off)))
		}
	}
	return largest
}

// clip gives the part of some steps that is in the view. The last step only marks their end.
func clip(s report.Scope, steps []results.Step) []results.Step {
	if !s.Zoomed() || len(steps) == 0 {
		return steps
	}
	from, until := times.Latest(s.From, steps[0].At), times.EarliestKnown(s.Until, steps[len(steps)-1].At)
	if !until.After(from) {
		return nil
	}
	clipped := []results.Step{{At: from}}
	for _, step := range steps {
		if !step.At.After(from) {
			clipped[0].Value = step.Value
		} else if step.At.Before(until) {
			clipped = append(clipped, step)
		}
	}
	return append(clipped, results.Step{At: until, Value: clipped[len(clipped)-1].Value})
}
