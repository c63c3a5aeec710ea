package report

import (
	"path/filepath"
	"slices"
	"strconv"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// WriteRun reads the run folder dir and writes its report there. The same folder always gives the
// same bytes. A run that failed or was interrupted is reported as far as its files go.
func WriteRun(dir string, levels []Level) error {
	r, err := readRun(results.Reader{Dir: dir}, InFile, levels)
	if err != nil {
		return err
	}
	return results.WriteFile(filepath.Join(dir, results.ReportFile), r.page().Write)
}

func (r *Run) page() Page {
	p := Page{
		Kind: "Run report", Title: r.Summary.Scenario, Note: r.Summary.Note, Version: r.Summary.Version,
		Status: string(r.Summary.Status), Tone: Good,
		Facts: r.facts(), Sections: r.charts(),
	}
	p.Tiles, p.Groups = showFigures(r.Summary.Legend, r.Summary.KPIs)
	for _, part := range r.parts {
		p.Sections = append(p.Sections, part.Tables()...)
	}
	if r.HasShips() || r.decisionCount > 0 {
		p.Sections = append(p.Sections, r.DecisionSection())
	}
	if r.Summary.Status != results.Complete {
		b := r.statusBanner()
		p.Tone, p.Banners = b.Tone, []Banner{b}
	}
	p.Banners = append(p.Banners, FallbackBanners(r.Summary)...)
	p.Banners = append(p.Banners, WarningBanners(r.Summary.Warnings)...)
	for _, err := range r.unread {
		p.Banners = append(p.Banners, Banner{Warning, "Part of the run could not be read", err})
	}
	if len(r.Summary.Unserved) > 0 {
		p.Sections = slices.Insert(p.Sections, 0, r.unservedSection())
	}
	return p
}

func (r *Run) charts() (sections []Section) {
	for _, part := range r.parts {
		sections = append(sections, part.Charts()...)
	}
	return sections
}

// WarningBanners gives a banner for each of a result's warnings.
func WarningBanners(warnings []string) (banners []Banner) {
	for _, text := range warnings {
		banners = append(banners, Banner{Warning, "Read the figures with care", text})
	}
	return banners
}

// FallbackBanners gives a banner for each policy that failed and was replaced.
func FallbackBanners(summary *results.Summary) (banners []Banner) {
	for _, c := range summary.Components {
		if c.Fallback != nil {
			banners = append(banners, Banner{Warning, "A fallback policy took over", c.Name + " " + c.Fallback.String()})
		}
	}
	return banners
}

func (r *Run) statusBanner() Banner {
	b := Banner{Warning, "This run is incomplete: the figures cover only part of it", r.Summary.Error}
	if r.Summary.Status == results.Failed {
		b.Tone, b.Title = Bad, "This run failed: the figures cover only what happened until then"
	}
	if b.Text == "" {
		b.Text = "No reason was recorded."
	}
	return b
}

func (r *Run) facts() []Fact {
	s := r.Summary
	var facts []Fact
	if r.period.To.After(r.period.From) {
		facts = append(facts, Fact{Label: "Period", Value: r.Moment(r.period.From) + " – " + r.Moment(r.period.To)})
	}
	facts = append(facts,
		Fact{Label: "Time zone", Value: r.Zone.String()},
		Fact{Label: "Calls", Value: CountIfAny(s.Calls)},
		Fact{Label: "Left out of the figures", Value: CountIfAny(s.Trimmed)},
	)
	for _, part := range r.parts {
		facts = append(facts, part.Facts()...)
	}
	for _, c := range s.Components {
		facts = append(facts, Fact{Label: c.Name, Value: c.Runs()})
	}
	return append(facts,
		Fact{Label: "Run", Value: s.Run, Code: true},
		Fact{Label: "Seed", Value: strconv.FormatUint(s.Seed, 10), Code: true},
		Fact{Label: "Trace hash", Value: s.TraceHash, Code: true},
	)
}
