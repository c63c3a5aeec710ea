// Package report writes the HTML reports of result folders.
//
// A report is one file that loads nothing and runs no script. Each kind of report fills in a
// page, and page.html lays every page out.
package report

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"github.com/quaytwin/quaytwin/internal/output/chart"
)

// A page is the content of a report. Its strings are plain text.
type page struct {
	Kind, Title, Note string
	// Status is a word shown beside the title.
	Status   string
	Tone     tone
	Banners  []banner
	Facts    []fact
	Tiles    []tile
	Sections []section
	Version  string
}

// A tone is the colour of a status or banner.
type tone string

const (
	neutral tone = "neutral"
	good    tone = "good"
	warning tone = "warning"
	bad     tone = "bad"
)

// A banner says what a reader must know before trusting the figures.
type banner struct {
	Tone        tone
	Title, Text string
}

// A fact is a labelled value in the header.
type fact struct {
	Label, Value string
	// Code marks a value that is copied rather than read, such as a hash.
	Code bool
}

// A tile shows one headline figure.
type tile struct{ Label, Value, Unit, Doc string }

// A section has a figure, a table or both.
type section struct {
	ID, Title, Intro string
	// Limits say what was left out to keep the page small.
	Limits []string
	Figure chart.Figure
	Table  table
	// Empty stands in for a figure and table that have nothing to show.
	Empty string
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

	pageTemplate = Templates()
)

// Templates gives a new set with a report's page and its parts, for the dashboard to add to.
func Templates() *template.Template {
	return template.Must(template.New("report").Funcs(template.FuncMap{
		"label": label,
		"prose": func(s string) string { return chart.Plain(s, maxProseLength) },
	}).Parse(pageHTML))
}

// CSS styles a report and its charts.
func CSS() string {
	// Git may check the style sheets out with CRLF, which a browser turns to LF before hashing.
	return strings.ReplaceAll(pageCSS+chart.CSS, "\r\n", "\n")
}

func label(s string) string { return chart.Plain(s, maxLabelLength) }

func (p page) write(w io.Writer) error {
	css := CSS()
	hash := sha256.Sum256([]byte(css))
	return pageTemplate.Execute(w, struct {
		page
		CSS     template.CSS
		CSSHash string
	}{p, template.CSS(css), base64.StdEncoding.EncodeToString(hash[:])})
}
