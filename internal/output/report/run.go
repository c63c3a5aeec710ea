package report

import (
	"path/filepath"
	"slices"
	"strconv"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// WriteRun reads the run folder dir and writes its report there. The same folder always gives the
// same bytes. A run that failed or was interrupted is reported as far as its files go.
func WriteRun(dir string) error {
	r, err := readRun(results.Reader{Dir: dir}, inFile)
	if err != nil {
		return err
	}
	return results.WriteFile(filepath.Join(dir, results.ReportFile), r.page().write)
}

func (r *run) page() page {
	p := page{
		Kind: "Run report", Title: r.summary.Scenario, Note: r.summary.Note, Version: r.summary.Version,
		Status: string(r.summary.Status), Tone: good,
		Facts: r.facts(), Tiles: kpiTiles(r.summary.KPIs),
		Sections: r.sections(),
	}
	if r.summary.Status != results.Complete {
		b := r.statusBanner()
		p.Tone, p.Banners = b.Tone, []banner{b}
	}
	p.Banners = append(p.Banners, fallbackBanners(r.summary)...)
	p.Banners = append(p.Banners, warningBanners(r.summary.Warnings)...)
	for _, err := range r.unread {
		p.Banners = append(p.Banners, banner{warning, "Part of the run could not be read", err})
	}
	if len(r.summary.Unserved) > 0 {
		p.Sections = slices.Insert(p.Sections, 0, r.unservedSection())
	}
	return p
}

// sections are those of the levels that the run has: first the charts, then the tables.
func (r *run) sections() []section {
	var tables []section
	if r.hasShips() {
		tables = []section{r.callSection()}
	}
	if len(tables) > 0 || r.decisionCount > 0 {
		tables = append(tables, r.decisionSection())
	}
	if r.dispatches.count > 0 {
		tables = append(tables, r.dispatchSection())
	}
	if r.flows.count > 0 {
		tables = append(tables, r.flowSection())
	}
	return append(r.charts(), tables...)
}

func (r *run) hasShips() bool { return r.summary.Calls > 0 || len(r.names) > 0 }

func (r *run) charts() []section {
	var quay []section
	if r.hasShips() {
		quay = []section{r.berthSection(), r.queueSection(), r.craneSection(), r.costSection()}
	}
	return slices.Concat(quay, r.transportSections(), r.inlandSections())
}

func warningBanners(warnings []string) (banners []banner) {
	for _, text := range warnings {
		banners = append(banners, banner{warning, "Read the figures with care", text})
	}
	return banners
}

func fallbackBanners(summary *results.Summary) (banners []banner) {
	for _, c := range summary.Components {
		if c.Fallback != nil {
			banners = append(banners, banner{warning, "A fallback policy took over", c.Name + " " + c.Fallback.String()})
		}
	}
	return banners
}

func (r *run) statusBanner() banner {
	b := banner{warning, "This run is incomplete: the figures cover only part of it", r.summary.Error}
	if r.summary.Status == results.Failed {
		b.Tone, b.Title = bad, "This run failed: the figures cover only what happened until then"
	}
	if b.Text == "" {
		b.Text = "No reason was recorded."
	}
	return b
}

func (r *run) facts() []fact {
	s := r.summary
	var facts []fact
	if r.period.To.After(r.period.From) {
		facts = append(facts, fact{Label: "Period", Value: r.moment(r.period.From) + " – " + r.moment(r.period.To)})
	}
	facts = append(facts,
		fact{Label: "Time zone", Value: r.zone.String()},
		fact{Label: "Calls", Value: countIfAny(s.Calls)},
		fact{Label: "Left out of the figures", Value: countIfAny(s.Trimmed)},
		r.quayFact(),
		fact{Label: "Cranes", Value: countIfAny(s.Cranes)},
		fact{Label: "Vehicles", Value: countIfAny(s.Vehicles)},
		fact{Label: "Stack cranes", Value: countIfAny(s.StackCranes)},
		fact{Label: "Nodes", Value: countIfAny(s.Nodes)},
		fact{Label: "Steps", Value: countIfAny(s.Steps)},
	)
	for _, c := range s.Components {
		facts = append(facts, fact{Label: c.Name, Value: c.Runs()})
	}
	return append(facts,
		fact{Label: "Run", Value: s.Run, Code: true},
		fact{Label: "Seed", Value: strconv.FormatUint(s.Seed, 10), Code: true},
		fact{Label: "Trace hash", Value: s.TraceHash, Code: true},
	)
}

func (r *run) quayFact() fact {
	if r.summary.QuayM > 0 {
		return fact{Label: "Quay", Value: chart.Amount(r.summary.QuayM) + " m"}
	}
	return fact{Label: "Berths", Value: countIfAny(len(r.summary.Berths))}
}

func kpiTiles(values map[string]float64) []tile {
	var tiles []tile
	for _, kpi := range results.OrderKPIs(values) {
		tiles = append(tiles, tile{kpi.Label, results.FormatKPI(kpi.Key, values[kpi.Key]), kpi.Unit, kpi.Doc})
	}
	return tiles
}

func count(n int) string { return chart.Number(float64(n), 0) }

func countIfAny(n int) string {
	if n == 0 {
		return ""
	}
	return count(n)
}
