package report

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// maxResults bounds the policies times settings that a page shows.
const maxResults = 400

// A comparison is a finished study, with as many whole settings as fit a page.
type comparison struct {
	*results.Comparison
	lead   results.Figure
	levels []Level
	limits []string
}

// WriteComparison writes the report of a finished study into its folder.
func WriteComparison(dir string, whole *results.Comparison, levels []Level) error {
	return results.WriteFile(filepath.Join(dir, results.ReportFile), newComparison(whole, levels).page().Write)
}

// ComparisonPage is the report of a study's folder, or says that the study is not finished.
func ComparisonPage(folder results.Reader, levels []Level) (*Page, error) {
	var c results.Comparison
	switch err := folder.JSON(results.ComparisonFile, &c); {
	case err != nil:
		return nil, err
	case c.Status == results.Incomplete:
		return &Page{Kind: "Study", Title: c.Scenario, Note: c.Note, Status: string(c.Status), Tone: Warning, Banners: []Banner{
			{Warning, "This study is under way, or was stopped", "Its figures come when it is finished. The same command with --resume takes it up again."},
		}}, nil
	case len(c.Results) == 0 || len(c.Results) != len(c.Settings)*len(c.Policies):
		return nil, mistake.At(folder.Path(results.ComparisonFile), 0, "is damaged: it lacks a result for each policy and setting")
	}
	p := newComparison(&c, levels).page()
	p.Kind = "Study"
	return &p, nil
}

func newComparison(whole *results.Comparison, levels []Level) comparison {
	shown := *whole
	shown.Legend = Complete(shown.Legend, levels)
	shown.Settings = shown.Settings[:min(len(shown.Settings), max(1, maxResults/len(shown.Policies)))]
	shown.Results = shown.Results[:len(shown.Settings)*len(shown.Policies)]
	c := comparison{Comparison: &shown, levels: levels, limits: Listed(len(shown.Settings), len(whole.Settings), "settings", results.ComparisonFile)}
	c.lead = c.Figure(c.KPI)
	return c
}

func (c comparison) page() Page {
	p := Page{
		Kind: "Comparison", Title: c.Scenario, Note: c.Note, Version: c.Version, Status: string(c.Status), Tone: Good,
		Facts: []Fact{
			{Label: "Policies", Value: strings.Join(c.Policies, ", ")},
			{Label: "Varied", Value: strings.Join(slices.Concat(c.Varied...), ", ")},
			{Label: "Replications", Value: Count(c.Replications)},
			{Label: "Seed", Value: strconv.FormatInt(c.Seed, 10), Code: true},
			{Label: "Run", Value: c.Run, Code: true},
		},
		Sections: slices.Concat([]Section{c.resultSection()}, c.punctualitySections(), c.differenceSections(), c.waitSections(), c.curveSections(), c.boundSections(), c.columnSections(),
			[]Section{c.kpiSection()}),
	}
	if len(c.Failures) > 0 {
		p.Tone = Bad
		p.Banners = []Banner{{Bad, "Runs that failed: " + Count(len(c.Failures)), "A policy has no figures in a setting where any of its replications failed."}}
		p.Sections = slices.Insert(p.Sections, 1, c.failureSection())
	}
	p.Banners = append(p.Banners, WarningBanners(c.Warnings)...)
	return p
}

func (c comparison) resultSection() Section {
	rows := ComparisonTable(c.Comparison, c.levels)
	t := Table{Columns: append([]Column{NameColumn(rows[0][0]), NameColumn(rows[0][1])}, NumberColumns(rows[0][2:]...)...), Rows: rows[1:]}
	intro := "Means over the replications. "
	if slices.ContainsFunc(c.Results, func(r results.Result) bool { return r.WorstWait != nil }) {
		intro = "Means over the replications, and the worst wait in any of them. "
	}
	return Section{
		ID: "results", Title: "Results", Limits: c.limits, Table: c.bySetting(t),
		Intro: intro + strings.Join(ComparisonNotes(c.Comparison), " "),
	}
}

// bySetting writes a setting, in the first column, only where it changes. A lone one is left out.
func (c comparison) bySetting(t Table) Table {
	last := ""
	for _, row := range t.Rows {
		if setting := row[0]; setting == last || len(c.Varied) == 0 {
			row[0] = ""
		} else {
			last = setting
		}
	}
	return t.WithoutEmptyColumns()
}

func (c comparison) kpiSection() Section {
	t := Table{Columns: append([]Column{NameColumn("Setting"), NameColumn("Figure"), NameColumn("Policy")},
		NumberColumns("Mean", "Difference", "Difference (%)")...)}
	kpis := otherKPIs(c.Comparison)
	for ofSetting := range slices.Chunk(c.Results, len(c.Policies)) {
		for _, kpi := range kpis {
			title := titleOf(kpi)
			for _, r := range ofSetting {
				if mean, absolute, percent := kpiCells(r, kpi); mean != "" {
					t.Rows, title = append(t.Rows, []string{r.Setting, title, r.Policy, mean, absolute, percent}), ""
				}
			}
		}
	}
	return Section{
		ID: "figures", Title: "Other figures", Table: c.bySetting(t), Limits: c.limits, Empty: "No policy came through all its replications.",
		Intro: fmt.Sprintf("The other KPIs, read as above. Every replication is in %s.", results.RowsFile),
	}
}

func (c comparison) failureSection() Section {
	t := Table{Columns: []Column{NameColumn("Setting"), NameColumn("Policy"), NumberColumn("Replication"), NumberColumn("Seed"), ProseColumn("Error")}}
	for _, row := range c.Failures[:min(len(c.Failures), maxResults)] {
		t.Rows = append(t.Rows, []string{row.Setting, row.Policy, Count(row.Replication), strconv.FormatInt(row.Seed, 10), row.Error})
	}
	return Section{
		ID: "failures", Title: "Failures", Table: c.bySetting(t), Limits: Listed(len(t.Rows), len(c.Failures), "failures", results.RowsFile),
		Intro: "quaytwin run, with the policy, setting and seed of a row, runs that replication again and keeps its trajectories.",
	}
}
