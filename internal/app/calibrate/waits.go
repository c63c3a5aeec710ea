package calibrate

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/quaytwin/quaytwin/internal/input/roles"
	"github.com/quaytwin/quaytwin/internal/input/settings"
	"github.com/quaytwin/quaytwin/internal/input/stats"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Waits is what was fitted of the waiting, and how well the twin then waits with its own policy deciding.
type Waits struct {
	Calls int `json:"calls"`
	// Changed is false where the scenario's own settings did better than any that were fitted.
	Changed     bool    `json:"changed"`
	PassageH    float64 `json:"passage_h"`
	ChangeoverH float64 `json:"changeover_h"`
	ReadyH      float64 `json:"ready_h"`
	// Notes put the rest in words: berth use, readiness by service, windows and random delays.
	Notes []string `json:"notes"`

	FieldMeanH float64 `json:"field_mean_h"`
	TwinMeanH  float64 `json:"twin_mean_h"`
	// The errors are those with only the stays fitted, with the waits too, and of the median wait.
	MAEBeforeH float64 `json:"mae_h_before"`
	MAEAfterH  float64 `json:"mae_h_after"`
	MedianMAEH float64 `json:"mae_h_median"`
	// Explained is the share of the recorded hours that the same ships wait in the twin.
	Explained float64 `json:"explained"`
	// Account says so in plain words, and what in the log the rest goes with.
	Account []string `json:"account"`
}

// usualPassageH is how much of a ship's own delay is taken to be its passage, where the log cannot tell.
const usualPassageH = 3

// A waitModel is one way to set the waiting, with what the twin made of it.
type waitModel struct {
	delays
	byService map[string]float64
	use       map[string]any
	useNotes  []string

	twin map[string]results.Call
	mae  float64
	// misfit is the geometric mean of the errors of some periods, so that one jam does not decide for all.
	misfit float64
}

// passageH is the part of a ship's own delay for which its berth lies empty. That cannot be longer than the gap.
func (m *waitModel) passageH() float64 {
	least := slices.Min(append(slices.Collect(maps.Values(m.byService)), m.ownH))
	if m.gapSeen {
		return min(least, m.gapH)
	}
	return min(least, usualPassageH)
}

func (m *waitModel) settings(berth roles.Model) map[string]any {
	changes, passageH := map[string]any{}, m.passageH()
	maps.Copy(changes, m.use)
	set := func(role string, hours float64) {
		assign(changes, berth, role, nil)
		if hours = hundredths(hours); hours > 0 {
			assign(changes, berth, role, hours)
		}
	}
	set(roles.Passage, passageH)
	set(roles.Readiness, m.ownH-passageH)
	if m.gapSeen {
		set(roles.Changeover, m.gapH)
	}
	if len(m.byService) > 0 {
		table := map[string]float64{}
		for service, ownH := range m.byService {
			table[service] = hundredths(ownH - passageH)
		}
		assign(changes, berth, roles.Readiness, tableOf(table, "ship.service", hundredths(m.ownH-passageH)))
	}
	if m.windowH != nil {
		assign(changes, berth, roles.Window, hundredths(*m.windowH-passageH))
	}
	assign(changes, berth, roles.RandomDelay, nil)
	return changes
}

// waitSearch tries models in the twin, and keeps the best.
type waitSearch struct {
	*problem
	waits  []wait
	result *Result
	best   *waitModel
}

// fitWaits reads each part of the waiting from the log, and keeps it if the twin is no worse for it.
func (p *problem) fitWaits(ctx context.Context, r *Result) error {
	s := &waitSearch{problem: p, waits: p.recordedWaits(), result: r}
	if len(s.waits) < fewestCalls {
		return nil
	}
	// A policy that cannot serve the log by itself says nothing against the stays.
	given := &waitModel{}
	if err := s.score(ctx, given, nil); err != nil {
		r.NotFitted = append(r.NotFitted, "the waits: with its policy deciding, the twin fails: "+err.Error())
		return context.Cause(ctx)
	}
	read := delaysOf(s.waits, nil)
	if !p.berth.Has(roles.Passage) && read.ownH+read.gapH > 0 {
		r.NotFitted = append(r.NotFitted, fmt.Sprintf("the waits: %v", p.berth.Lacks(roles.Passage)))
	} else if p.berth.Has(roles.Passage) {
		s.search(ctx, read)
	}
	changed := s.best != nil && s.best.misfit <= 1.02*given.misfit
	if !changed {
		s.best = given
	}
	r.Waits = &Waits{Calls: len(s.waits), Changed: changed, Notes: []string{}, MAEBeforeH: given.mae, MAEAfterH: s.best.mae}
	if changed {
		s.describe(read)
	}
	r.Waits.explain(s.waits, s.best.twin, read, p.scenario.Zone)
	return context.Cause(ctx)
}

func (s *waitSearch) search(ctx context.Context, read delays) {
	// What the log shows directly may cost a little, what it suggests must gain, and what is only tuned must gain
	// more than luck would. These are shares of the error so far.
	const shown, likely, tuned = 1.005, 0.995, 0.97
	if s.keepBest(ctx, 1, waitModel{delays: read}); s.best == nil {
		return
	}
	if windowH := windowOf(s.waits, read.gapH); windowH != nil && s.berth.Has(roles.Window) {
		s.keepBest(ctx, likely, waitModel{delays: delaysOf(s.waits, windowH)})
	}
	if s.namesBerths(s.waits) && len(s.terminal.Berths) > 1 {
		use := s.berthUseOf(s.waits)
		for _, restrict := range []bool{false, true} {
			m := *s.best
			if m.use, m.useNotes = use.settings(s.problem, restrict); len(m.useNotes) > len(s.best.useNotes) {
				s.keepBest(ctx, shown, m)
			}
		}
	}
	if ready, _ := fitted(s.berth, roles.Readiness); reach(ready.Type) >= reach(settings.OverShip) {
		m := *s.best
		if m.byService = readinessByService(s.waits, s.offsH(&m), m.delays); len(m.byService) > 0 {
			s.keepBest(ctx, likely, m)
		}
	}
	for before := (*waitModel)(nil); before != s.best && s.best.mae > 0.01; {
		before = s.best
		s.keepBest(ctx, tuned, s.neighbours()...)
	}
}

// neighbours have other delays than the best. Those that the log shows can be wrong for the twin, which may
// have a tide of its own, or berths that in life lie idle for other causes.
func (s *waitSearch) neighbours() (models []waitModel) {
	for _, share := range []float64{0.5, 1} {
		m := *s.best
		m.ownH = max(0, m.ownH+share*stats.Median(s.offsH(&m)))
		models = append(models, m)
	}
	for _, factor := range []float64{0, 0.5, 0.8, 1.25, 1.6, 2.5} {
		if m := *s.best; m.gapSeen {
			m.gapH = factor * max(m.gapH, 1)
			models = append(models, m)
		}
	}
	return models
}

// keepBest takes the best of some models, if its error is under a share of the best so far.
func (s *waitSearch) keepBest(ctx context.Context, share float64, models ...waitModel) {
	limit := math.Inf(1)
	if s.best != nil {
		limit = share*s.best.misfit + 1e-9
	}
	inParallel(len(models), func(i int) {
		if s.score(ctx, &models[i], models[i].settings(s.berth)) != nil { // such as a ship that is left no berth
			models[i].misfit = math.Inf(1)
		}
	})
	s.result.Runs += len(models)
	for i := range models {
		if models[i].misfit < limit {
			s.best, limit = &models[i], models[i].misfit
		}
	}
}

func (s *waitSearch) score(ctx context.Context, m *waitModel, changes map[string]any) error {
	all := maps.Clone(s.result.settings)
	maps.Copy(all, changes)
	outcome, err := s.run(ctx, all, false)
	if err != nil {
		return err
	}
	m.twin = byID(outcome.Calls)
	offs := s.offsH(m)
	for i, off := range offs {
		offs[i] = math.Abs(off)
	}
	const negligibleH = 0.05
	periods := meansByPeriod(offs)
	floats.AddConst(negligibleH, periods)
	m.mae, m.misfit = stat.Mean(offs, nil), stat.GeometricMean(periods, nil)
	return nil
}

// offsH gives each recorded wait minus the twin's.
func (s *waitSearch) offsH(m *waitModel) []float64 {
	offs := make([]float64, len(s.waits))
	for i, w := range s.waits {
		twin := m.twin[w.ID]
		offs[i] = w.hours - float64(twin.Wait())
	}
	return offs
}

// describe adds the best model to the result.
func (s *waitSearch) describe(read delays) {
	m, r, w := s.best, s.result, s.result.Waits
	maps.Copy(r.settings, m.settings(s.berth))
	w.PassageH, w.ChangeoverH, w.ReadyH = hundredths(m.passageH()), hundredths(m.gapH), hundredths(m.ownH-m.passageH())
	w.Notes = append(w.Notes, m.useNotes...)
	if len(m.byService) > 0 {
		w.Notes = append(w.Notes, fmt.Sprintf("services with a readiness of their own: %d", len(m.byService)))
	}
	if m.windowH != nil {
		w.Notes = append(w.Notes, fmt.Sprintf("a ship that comes early berths no sooner than its ETA %+.1f h", *m.windowH))
	}
	ownH := func(w wait) float64 {
		own := m.delays
		if hours, found := m.byService[w.Service]; found {
			own.ownH = hours
		}
		return own.readyH(w)
	}
	// An access model holds ships by itself, and its holds would count twice.
	if delay := randomDelayOf(s.waits, read, ownH); delay != nil && s.berth.Has(roles.RandomDelay) && !s.scenario.Document.Has("access") {
		assign(r.settings, s.berth, roles.RandomDelay, delay)
		w.Notes = append(w.Notes, "half of the ships get a further delay at random, as in the log; a typical run leaves it out")
	}
	if m.ownH > 0 {
		r.Unpinned = append(r.Unpinned, fmt.Sprintf("passage against readiness: the log shows only their sum, %.2f h", m.ownH))
	}
	if !m.gapSeen {
		r.Unpinned = append(r.Unpinned, "the time between ships: too few have waited for another to leave")
	}
}
