package web

import (
	"net/http"
	"slices"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/output/report"
)

// maxChoices is the count of the newest runs that a menu offers. The list of results reaches all.
const maxChoices = 300

// A choice is the two menus of runs.
type choice struct {
	Runs []*entry
	// Sides are the ids of those chosen.
	Sides [2]string
}

func (s *Server) compare(w http.ResponseWriter, r *http.Request) {
	ids := slices.DeleteFunc(r.URL.Query()["run"], func(id string) bool { return id == "" })
	if len(ids) > 2 {
		s.refuse(w, r, http.StatusBadRequest, failure{"two runs can be set side by side, and no more", "run"})
		return
	}
	all, _ := s.entries(r.Context())
	var menus choice
	for _, e := range all {
		if e.Comparable() && (len(menus.Runs) < maxChoices || slices.Contains(ids, e.ID)) {
			menus.Runs = append(menus.Runs, e)
		}
	}
	if slices.ContainsFunc(ids, func(id string) bool { return withID(menus.Runs, id) == nil }) {
		s.refuse(w, r, http.StatusNotFound, failure{"no folder of a run or a validation has this id", "run"})
		return
	}
	if copy(menus.Sides[:], ids) < 2 {
		s.page(w, r, http.StatusOK, view{Title: "Side by side", Template: "choose", Data: menus, Styles: []string{"results.css"}})
		return
	}
	a, b := withID(menus.Runs, ids[0]), withID(menus.Runs, ids[1])
	asked, ok := s.viewOf(w, r, a.zone)
	if !ok {
		return
	}
	page, err := report.BesidePage(folder(r.Context(), s.options.Runs, a.Dir), folder(r.Context(), s.options.Runs, b.Dir), asked, catalog.ReportLevels)
	links := []link{{"Open A", "/results/" + a.ID}, {"Open B", "/results/" + b.ID}}
	s.showResult(w, r, result{Page: page, Choice: &menus, Links: links}, asked, err)
}
