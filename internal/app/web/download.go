package web

import (
	"cmp"
	"io"
	"mime"
	"net/http"
	"path"
	"slices"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// decisionsCSV is made from decisions.jsonl when it is asked for.
const decisionsCSV = "decisions.csv"

// offered are the only files that can be had of a folder.
var offered = []string{results.PairsFile, results.FinishesFile, results.CallsFile, decisionsCSV, results.MovesFile, results.RowsFile, results.ReportFile}

func sourceOf(name string) string {
	if name == decisionsCSV {
		return results.DecisionsFile
	}
	return name
}

func (e *entry) downloads() (links []link) {
	for _, name := range offered {
		if e.files[sourceOf(name)] {
			links = append(links, link{name, "/results/" + e.ID + "/" + name})
		}
	}
	return links
}

func (s *Server) download(w http.ResponseWriter, r *http.Request) {
	e, name := s.entryAt(w, r, r.PathValue("id")), r.PathValue("file")
	if e == nil {
		return
	}
	if !slices.Contains(offered, name) || !e.files[sourceOf(name)] {
		s.fail(w, r, http.StatusNotFound, "This result has no such file to download.")
		return
	}
	files := folder(r.Context(), s.options.Runs, e.Dir)
	file, err := files.Open(sourceOf(name))
	if err != nil {
		s.fail(w, r, http.StatusNotFound, "The file cannot be read: "+err.Error())
		return
	}
	defer file.Close()
	// Whoever can write to the runs folder must not get a page of their own into the dashboard.
	header := w.Header()
	header.Set("Content-Type", "application/octet-stream")
	if path.Ext(name) == ".csv" {
		header.Set("Content-Type", "text/csv; charset=utf-8")
	}
	header.Set("Content-Security-Policy", "sandbox; default-src 'none'")
	header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": cmp.Or(e.Run, e.ID) + "-" + name}))
	if name == decisionsCSV {
		err = report.WriteDecisions(w, files, catalog.ReportLevels)
	} else {
		_, err = io.Copy(w, file)
	}
	if err != nil {
		panic(http.ErrAbortHandler) // This breaks the download off, so that half a file is not taken for all of it.
	}
}
