package report

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// maxTiles is as many figures as a reader takes in at a glance. They fill one row.
const maxTiles = 6

// A FigureGroup is the figures of one level or component that have no tile.
type FigureGroup struct {
	Title   string
	Figures []Tile
}

// showFigures gives the headline figures as tiles, and the others by group.
func showFigures(legend results.Legend, values map[string]float64) (tiles []Tile, groups []FigureGroup) {
	figures := results.Describe(legend, values)
	headlines := headlinesOf(figures)
	for _, f := range figures {
		shown := Tile{f.Label, f.Format(values[f.Key]), f.Unit, f.Doc}
		if slices.Contains(headlines, f) {
			tiles = append(tiles, shown)
			continue
		}
		title := groupTitle(f.Group)
		i := slices.IndexFunc(groups, func(g FigureGroup) bool { return g.Title == title })
		if i < 0 {
			i, groups = len(groups), append(groups, FigureGroup{Title: title})
		}
		groups[i].Figures = append(groups[i].Figures, shown)
	}
	return tiles, groups
}

// headlinesOf picks the figures for tiles. Where too many are headlines, the groups take turns.
func headlinesOf(figures []results.Figure) []results.Figure {
	if len(figures) <= maxTiles {
		return figures
	}
	headlines := Only(figures, func(f *results.Figure) bool { return f.Headline })
	turn, inGroup := map[string]int{}, map[string]int{}
	for _, f := range headlines {
		turn[f.Key] = inGroup[f.Group]
		inGroup[f.Group]++
	}
	slices.SortStableFunc(headlines, func(a, b results.Figure) int { return cmp.Compare(turn[a.Key], turn[b.Key]) })
	return headlines[:min(len(headlines), maxTiles)]
}

// groupTitle gives "Quay" for the level quay, and "Energy" for the component plugins.energy.
func groupTitle(group string) string {
	name := strings.TrimPrefix(group, "plugins.")
	if name == "" {
		return "Other"
	}
	first, size := utf8.DecodeRuneInString(name)
	return string(unicode.ToUpper(first)) + name[size:]
}
