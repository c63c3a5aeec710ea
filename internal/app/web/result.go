package web

import (
	"net/http"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/app/plan/planpage"
	"github.com/quaytwin/quaytwin/internal/app/validate/validationpage"
	"github.com/quaytwin/quaytwin/internal/output/report"
)

// A result is the page of one result, or of two runs side by side.
type result struct {
	*report.Page
	// Links lead to other pages about the same result.
	Links, Downloads []link
	// Zoom is nil where nothing is drawn over time.
	Zoom *zoom
	// Choice is nil but side by side.
	Choice *choice
}

type link struct{ Text, URL string }

// entryAt finds the result with an id, or else answers that there is none.
func (s *Server) entryAt(w http.ResponseWriter, r *http.Request, id string) *entry {
	if e := s.index.find(id); e != nil {
		return e
	}
	stored, err := s.influx.entries(r.Context())
	e := withID(stored, id)
	if e == nil && err != nil {
		s.fail(w, r, http.StatusBadGateway, "No folder has this result. "+err.Error()+".")
	} else if e == nil {
		s.fail(w, r, http.StatusNotFound, "There is no such result. Its folder may have been moved, renamed or deleted.")
	}
	return e
}

func (s *Server) result(w http.ResponseWriter, r *http.Request) {
	e := s.entryAt(w, r, r.PathValue("id"))
	if e == nil {
		return
	}
	asked, ok := s.viewOf(w, r, e.zone)
	if !ok {
		return
	}
	var err error
	files, self := folder(r.Context(), s.options.Runs, e.Dir), "/results/"+e.ID
	shown := result{Downloads: e.downloads()}
	switch {
	case e.Kind == influxKind:
		if shown.Page, err = s.influx.page(r.Context(), e.Run, asked); err != nil {
			s.fail(w, r, http.StatusBadGateway, "This run is only in InfluxDB. "+err.Error()+".")
			return
		}
	case e.Kind == studyKind:
		shown.Page, err = report.ComparisonPage(files, catalog.ReportLevels)
	case e.Kind == planKind:
		shown.Page, err = planpage.Page(files)
	case e.Kind == validationKind && r.URL.Query().Get("view") != "run":
		shown.Page, err = validationpage.Page(files, asked, catalog.ReportLevels)
		shown.Links = []link{{"The twin's run", self + "?view=run"}}
	case e.Kind == validationKind:
		shown.Page, err = report.RunPage(files, asked, catalog.ReportLevels)
		shown.Links = []link{{"Twin against reality", self}}
	case e.Kind == runKind:
		shown.Page, err = report.RunPage(files, asked, catalog.ReportLevels)
	default:
		s.fail(w, r, http.StatusConflict, e.Dir+": "+e.Headline+".")
		return
	}
	if e.Comparable() {
		shown.Links = append(shown.Links, link{"Set beside another run", "/compare?run=" + e.ID})
	}
	s.showResult(w, r, shown, asked, err)
}

func (s *Server) showResult(w http.ResponseWriter, r *http.Request, shown result, asked report.View, err error) {
	if err != nil {
		s.fail(w, r, http.StatusConflict, "This result is damaged, or is still being written. "+err.Error())
		return
	}
	if shown.Zone != nil {
		shown.Zoom = newZoom(r.URL, shown.Page, asked)
	}
	s.page(w, r, http.StatusOK, view{
		Title: shown.Title + " · " + shown.Kind, Template: "result", Data: shown, Styles: []string{"results.css"}, Scripts: []string{"zoom.js"},
	})
}
