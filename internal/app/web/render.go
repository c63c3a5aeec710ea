package web

import (
	"bytes"
	"embed"
	"html/template"
	"log/slog"
	"net/http"
	"strings"
	"sync"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/version"
)

//go:embed templates
var templateFiles embed.FS

// templates has all that templates/ defines, beside the parts of a report.
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(report.Templates().Funcs(template.FuncMap{
		"number": chart.Number,
		"count":  func(n int) string { return chart.Number(float64(n), 0) },
		"amount": chart.Amount,
		"moment": chart.Moment,
	}).ParseFS(templateFiles, "templates/*.html"))
})

// A view is a page within the layout.
type view struct {
	Title string
	// Template names what goes under the top bar, and Data is given to it.
	Template string
	Data     any
	// Styles and Scripts name further files of static/. Scripts are modules.
	Styles, Scripts []string
}

// A tab is a link in the top bar.
type tab struct {
	Name, Path string
	Current    bool
}

func (s *Server) tabs(path string) []tab {
	live := strings.HasPrefix(path, livePath)
	results := tab{"Results", "/results", !live}
	if !s.hasLive() {
		return []tab{results}
	}
	return []tab{{"Live", livePath, live}, results}
}

// page answers with a whole page.
func (s *Server) page(w http.ResponseWriter, r *http.Request, status int, v view) {
	content, err := render(v.Template, v.Data)
	if err == nil {
		content, err = render("layout", struct {
			view
			Content template.HTML
			Tabs    []tab
			Version string
		}{v, content, s.tabs(r.URL.Path), version.String()})
	}
	writeHTML(w, status, content, err)
}

// render fills a template in. Nothing is sent before it is whole, so a slip gives no half page.
func render(name string, data any) (template.HTML, error) {
	var markup bytes.Buffer
	err := templates().ExecuteTemplate(&markup, name, data)
	return template.HTML(markup.String()), err // The template has escaped its data.
}

// writeHTML answers with what render gave: a page, or a fragment for a script to swap in.
func writeHTML(w http.ResponseWriter, status int, markup template.HTML, err error) {
	if err != nil {
		slog.Error("drawing a page", "error", err)
		writeJSON(w, http.StatusInternalServerError, failure{Error: "The page could not be drawn."})
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = w.Write([]byte(markup)) // The reader may have gone.
}
