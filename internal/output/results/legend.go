package results

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// ScenarioGroup is the group of the figures that a scenario defines in its [kpis] table.
const ScenarioGroup = "scenario"

// A Legend is stored with a result and describes its figures, so that it can be shown without the
// plugins that made it. Results from before there were legends have an empty one: see [Legend.Or].
type Legend struct {
	// Currency and LoadUnit are empty unless the scenario names them.
	Currency string `json:"currency,omitempty"`
	LoadUnit string `json:"load_unit,omitempty"`
	// Figures are in the order in which they are shown.
	Figures []Figure `json:"figures,omitempty"`
	Charts  []Chart  `json:"charts,omitempty"`
}

// A Figure is what a reader needs of a [core.Figure].
type Figure struct {
	// Key ends in * where it stands for a family of figures, such as one for each barge. The rest of
	// a member's key then takes the place of the * in Label.
	Key   string `json:"key"`
	Label string `json:"label"`
	// Unit is as it is shown: the scenario's currency, say, and not [core.UnitMoney].
	Unit string `json:"unit,omitempty"`
	Doc  string `json:"doc,omitempty"`
	// Group is the name of the level or the component that it comes from, or [ScenarioGroup].
	Group          string `json:"group"`
	Count          bool   `json:"count,omitempty"`
	Headline       bool   `json:"headline,omitempty"`
	HigherIsBetter bool   `json:"higher_is_better,omitempty"`
	// Declared marks a component's figure.
	Declared bool `json:"declared,omitempty"`
}

// A Chart is a [core.Chart] with the name of the component that declared it.
type Chart struct {
	Title  string   `json:"title"`
	Unit   string   `json:"unit,omitempty"`
	Group  string   `json:"group"`
	Kind   string   `json:"kind"`
	Fields []string `json:"fields"`
	Total  bool     `json:"total,omitempty"`
}

// Add describes the figures and charts of a level or a component. A key that is there already keeps its description.
func (l *Legend) Add(group string, figures []core.Figure, charts ...core.Chart) {
	for _, f := range figures {
		l.add(Figure{
			Key: f.Key, Label: cmp.Or(f.Label, f.Key), Unit: l.unit(f.Unit), Doc: f.Doc, Group: group,
			Count: f.Count, Headline: f.Headline, HigherIsBetter: f.HigherIsBetter, Declared: f.Method != "",
		})
	}
	for _, c := range charts {
		l.Charts = append(l.Charts, Chart{Title: c.Title, Unit: l.unit(c.Unit), Group: group, Kind: c.Kind, Fields: c.Fields, Total: c.Total})
	}
}

func (l *Legend) add(figure Figure) {
	if !slices.ContainsFunc(l.Figures, func(f Figure) bool { return f.Key == figure.Key }) {
		l.Figures = append(l.Figures, figure)
	}
}

func (l Legend) unit(declared string) string {
	switch declared {
	case core.UnitMoney:
		return l.Currency
	case core.UnitLoad:
		return l.LoadUnit
	}
	return declared
}

// Or gives l, with other's description of each figure that l lacks.
func (l Legend) Or(other Legend) Legend {
	l.Figures = slices.Clone(l.Figures)
	for _, figure := range other.Figures {
		l.add(figure)
	}
	return l
}

// Only gives l with just the figures that values has.
func (l Legend) Only(values map[string]float64) Legend {
	l.Figures = Describe(l, values)
	return l
}

// Find gives the description of a key. One that the legend lacks is taken for the scenario's own.
func (l Legend) Find(key string) (figure Figure, found bool) {
	place := l.place(key)
	if place == len(l.Figures) {
		return Figure{Key: key, Label: key, Doc: "defined in the scenario", Group: ScenarioGroup}, false
	}
	if figure = l.Figures[place]; figure.Key != key {
		member := strings.ReplaceAll(key[len(figure.Key)-1:], "_", " ")
		figure.Key, figure.Label = key, strings.Replace(figure.Label, "*", member, 1)
	}
	return figure, true
}

// place is that of a key or its family among the figures, or else the one after the last.
func (l Legend) place(key string) int {
	for i, f := range l.Figures {
		if prefix, isFamily := strings.CutSuffix(f.Key, "*"); f.Key == key || (isFamily && strings.HasPrefix(key, prefix)) {
			return i
		}
	}
	return len(l.Figures)
}

// Figure is [Legend.Find] for those who need only the description.
func (l Legend) Figure(key string) Figure {
	figure, _ := l.Find(key)
	return figure
}

// CheckKey reports a key that no figure has, and suggests another.
func (l Legend) CheckKey(key string) error {
	if _, found := l.Find(key); found && !strings.HasSuffix(key, "*") {
		return nil
	}
	var known []string
	for _, f := range l.Figures {
		if !strings.HasSuffix(f.Key, "*") {
			known = append(known, f.Key)
		}
	}
	return fmt.Errorf("there is no KPI %q; %s", key, mistake.Hint(key, known))
}

// Describe gives the description of each of values, in the legend's order and then by key.
func Describe[V any](l Legend, values map[string]V) []Figure {
	var figures []Figure
	for _, key := range slices.Sorted(maps.Keys(values)) {
		figures = append(figures, l.Figure(key))
	}
	slices.SortStableFunc(figures, func(a, b Figure) int { return cmp.Compare(l.place(a.Key), l.place(b.Key)) })
	return figures
}

// MemberKey gives the key of the member of a family of figures that has this name.
func MemberKey(family core.Figure, name string) string {
	return strings.TrimSuffix(family.Key, "*") + strings.ReplaceAll(Slug(name), "-", "_")
}

// Format gives a value for reading, without its unit. A fraction becomes a percentage.
func (f Figure) Format(value float64) string {
	printer := message.NewPrinter(language.English)
	anySize := f.Declared || f.Group == ScenarioGroup
	switch {
	case f.Unit == core.UnitPercent:
		return printer.Sprintf("%.1f", 100*value)
	case f.Count, f.Group == ScenarioGroup && value == math.Trunc(value):
		return printer.Sprintf("%.0f", value)
	case anySize && value != 0 && math.Abs(value) < 1:
		return strconv.FormatFloat(value, 'g', 4, 64)
	default:
		return printer.Sprintf("%.2f", value)
	}
}
