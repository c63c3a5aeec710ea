// Package report writes the HTML reports of result folders.
//
// A report is one file that loads nothing, and runs no script but that of a chart's slider. Each kind
// of report fills in a [Page], and page.html lays every page out. A run's sections come from each
// [Level], and from the charts that its components declare.
package report

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
)

// A Page is the content of a report, in a file or in the dashboard. Its strings are plain text.
type Page struct {
	Kind, Title, Note string
	// Status is a word shown beside the title.
	Status  string
	Tone    Tone
	Banners []Banner
	Facts   []Fact
	// Tiles are the figures that the page opens with, and Groups have the others.
	Tiles    []Tile
	Groups   []FigureGroup
	Sections []Section
	Version  string

	// The rest is for the dashboard. Zone is nil where nothing is drawn over time. Else the charts show Shown, of Whole.
	Zone         *time.Location
	Whole, Shown chart.Period
	// HasShips says that View.Ship has something to search.
	HasShips bool
}

// A Tone is the colour of a status or banner.
type Tone string

// The tones.
const (
	Neutral Tone = "neutral"
	Good    Tone = "good"
	Warning Tone = "warning"
	Bad     Tone = "bad"
)

// A Banner says what a reader must know before trusting the figures.
type Banner struct {
	Tone        Tone
	Title, Text string
}

// A Fact is a labelled value in the header.
type Fact struct {
	Label, Value string
	// Code marks a value that is copied rather than read, such as a hash.
	Code bool
}

// A Tile shows one figure.
type Tile struct{ Label, Value, Unit, Doc string }

// A Section has a figure, a table or both.
type Section struct {
	ID, Title, Intro string
	// Limits say what was left out to keep the page small.
	Limits []string
	Figure chart.Figure
	Table  Table
	// Empty stands in for a figure and table that have nothing to show.
	Empty string
	// MainLine, if any, stands for the chart where two runs are drawn on one pair of axes.
	MainLine *MainLine
}

// The most characters shown of a user's text, so that no one string can swamp a page.
const (
	maxLabelLength = 120
	maxProseLength = 2000
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string

	pageTemplate = sync.OnceValue(Templates)
)

// Templates gives a new set with a report's page and its parts, for the dashboard to add to.
func Templates() *template.Template {
	return template.Must(template.New("report").Funcs(template.FuncMap{
		"label": Label,
		"prose": func(s string) string { return chart.Plain(s, maxProseLength) },
	}).Parse(pageHTML))
}

// CSS styles a report and its charts.
func CSS() string {
	// Git may check the style sheets out with CRLF, which a browser turns to LF before hashing.
	return strings.ReplaceAll(pageCSS+chart.CSS, "\r\n", "\n")
}

// Script works the sliders of a report's charts.
func Script() string { return strings.ReplaceAll(chart.SliderJS, "\r\n", "\n") }

// Write writes the page as one HTML file.
func (p Page) Write(w io.Writer) error {
	css, script := CSS(), ""
	if slices.ContainsFunc(p.Sections, func(s Section) bool { return s.Figure.Slides }) {
		script = Script()
	}
	return pageTemplate().Execute(w, struct {
		Page
		CSS                 template.CSS
		Script              template.JS
		CSSHash, ScriptHash string
	}{p, template.CSS(css), template.JS(script), hashOf(css), hashOf(script)})
}

// hashOf is how a content security policy names the one style sheet or script that it allows.
func hashOf(text string) string {
	hash := sha256.Sum256([]byte(text))
	return base64.StdEncoding.EncodeToString(hash[:])
}
