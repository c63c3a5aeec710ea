package web

import (
	"crypto/sha256"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A kind is the sort of result that an entry is.
type kind string

const (
	runKind        kind = "run"
	validationKind kind = "validation"
	studyKind      kind = "study"
	planKind       kind = "plan"
	influxKind     kind = "InfluxDB"
)

// An entry is one result, as the list shows it.
type entry struct {
	// ID stands for the result in a URL, so that no request names a path.
	ID   string
	Kind kind
	// Dir is its folder within the runs folder, and Run its own name.
	Dir, Run string
	Title    string
	// Tone is the class that colours Status.
	Status, Tone   string
	Policy, Period string
	Calls          int
	// Headline is its leading figure, or else says what is wrong.
	Headline string
	Made     time.Time

	zone  *time.Location
	files map[string]bool
	// stamp changes with the files that the entry was read from.
	stamp string
}

const damaged = "damaged"

func idOf(source, name string) string {
	return fmt.Sprintf("%.8x", sha256.Sum256([]byte(source+":"+name)))
}

func withID(entries []*entry, id string) *entry {
	if i := slices.IndexFunc(entries, func(e *entry) bool { return e.ID == id }); i >= 0 {
		return entries[i]
	}
	return nil
}

// Comparable reports whether the entry is a run that can be set beside another.
func (e *entry) Comparable() bool { return e.files[results.SummaryFile] && e.Status != damaged }

// describe fills the entry in, and reports whether the folder is a result at all.
func (e *entry) describe(folder results.Reader) bool {
	var err error
	switch e.Title, e.zone = path.Base(e.Dir), time.UTC; {
	case e.files[results.ComparisonFile]:
		err = e.describeStudy(folder)
	case e.files[results.PlanFile]:
		err = e.describePlan(folder)
	case e.files[results.SummaryFile]:
		err = e.describeRun(folder)
	case e.files[results.InputsDir] && !e.files[results.ShardFile] && e.Dir != ".":
		e.Status, e.Tone, e.Headline = string(results.Incomplete), "warning", "there is no result yet: it is under way, or was killed"
	default:
		return false
	}
	if err != nil {
		e.Status, e.Tone, e.Headline = damaged, "bad", err.Error()
	}
	if made, found := madeAt(e.Run); found { // which a copy of the folder leaves as it was
		e.Made = made
	}
	return true
}

var runStamp = regexp.MustCompile(`-(\d{8}-\d{6})-\w{4}$`)

// madeAt reads the time in a name that results.NewRun gave.
func madeAt(run string) (_ time.Time, found bool) {
	match := runStamp.FindStringSubmatch(run)
	if match == nil {
		return time.Time{}, false
	}
	made, err := time.Parse("20060102-150405", match[1])
	return made, err == nil
}

var tones = map[results.Status]string{results.Complete: "good", results.Incomplete: "warning", results.Failed: "bad"}

func (e *entry) describeRun(folder results.Reader) error {
	e.Kind = runKind
	var s results.Summary
	if err := folder.JSON(results.SummaryFile, &s); err != nil {
		return err
	}
	zone, err := time.LoadLocation(s.Timezone)
	if err != nil {
		return err
	}
	e.Run, e.Title, e.Status, e.Tone, e.Calls, e.zone = s.Run, s.Scenario, string(s.Status), tones[s.Status], s.Calls, zone
	var policies []string
	for _, c := range s.Components {
		if strings.HasPrefix(c.Name, "policy") {
			policies = append(policies, c.Use)
		}
	}
	e.Policy, e.Period, e.Headline = strings.Join(policies, ", "), days(s.Start, s.End, zone), s.Error
	if s.Error == "" {
		e.Headline = inShort(&s)
	}
	if e.files[results.ValidationFile] {
		return e.describeValidation(folder)
	}
	return nil
}

// inShort gives a run's mean wait, or else its first figure, and then its components' first headline figures.
func inShort(s *results.Summary) string {
	const most = 3
	var texts []string
	figures := results.Describe(catalog.Complete(s.Legend), s.KPIs)
	first := max(0, slices.IndexFunc(figures, func(f results.Figure) bool { return f.Key == "wait_h_mean" }))
	for i, f := range figures {
		if len(texts) < most && (i == first || f.Declared && f.Headline) {
			texts = append(texts, strings.TrimSpace(f.Label+" "+f.Format(s.KPIs[f.Key])+" "+f.Unit))
		}
	}
	return strings.Join(texts, "; ")
}

func days(from, to time.Time, zone *time.Location) string {
	if from.IsZero() || to.IsZero() {
		return ""
	}
	const layout = "2 Jan 2006"
	return strings.Join(slices.Compact([]string{from.In(zone).Format(layout), to.In(zone).Format(layout)}), " – ")
}

func (e *entry) describeValidation(folder results.Reader) error {
	e.Kind = validationKind
	var v results.Validation
	if err := folder.JSON(results.ValidationFile, &v); err != nil {
		return err
	}
	if e.Calls, e.Period = v.Calls, days(v.Start, v.End, e.zone); v.Departure.N > 0 {
		e.Headline = "Departure error " + chart.Number(float64(v.Departure.MAE), 2) + " h (MAE)"
	}
	switch v.Verdict {
	case results.Pass:
		e.Status = "within tolerance"
	case results.Fail:
		e.Status, e.Tone = "outside tolerance", "bad"
	}
	return nil
}

func (e *entry) describeStudy(folder results.Reader) error {
	e.Kind = studyKind
	var c results.Comparison
	if err := folder.JSON(results.ComparisonFile, &c); err != nil {
		return err
	}
	e.Run, e.Title, e.Status, e.Tone, e.Policy = c.Run, c.Scenario, string(c.Status), tones[c.Status], strings.Join(c.Policies, ", ")
	e.Headline = fmt.Sprintf("%d simulations", len(c.Policies)*len(c.Settings)*c.Replications)
	if lead := c.Figure(c.KPI); lead.Declared {
		e.Headline += ", compared on " + lead.Label
	}
	return nil
}

func (e *entry) describePlan(folder results.Reader) error {
	e.Kind = planKind
	var p results.Plan
	if err := folder.JSON(results.PlanFile, &p); err != nil {
		return err
	}
	e.Run, e.Title, e.Status, e.Tone, e.Policy, e.Headline = p.Run, p.Problem, string(p.Status), "bad", p.Planner, p.Reason
	if p.Found() {
		e.Tone, e.Headline = "good", "Objective "+chart.Amount(float64(p.Objective))
	}
	return nil
}
