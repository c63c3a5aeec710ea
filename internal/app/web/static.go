package web

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"net/http"
	"path"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/report"
)

var (
	//go:embed static
	staticFiles embed.FS
	//go:embed openapi.yaml
	openAPI []byte

	// assets are the files of static/ and the reports' style and script, by name.
	assets = readAssets()

	// The system's own table of types cannot be relied on: on Windows a script may be text/plain.
	assetTypes = map[string]string{".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".svg": "image/svg+xml"}
)

func readAssets() map[string][]byte {
	files := map[string][]byte{"report.css": []byte(report.CSS()), "slider.js": []byte(report.Script())}
	entries, _ := staticFiles.ReadDir("static") // What is embedded can be read.
	for _, entry := range entries {
		files[entry.Name()], _ = staticFiles.ReadFile("static/" + entry.Name())
	}
	return files
}

func (s *Server) static(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name")
	content, found := assets[name]
	if !found {
		s.fail(w, r, http.StatusNotFound, "The dashboard has no such file.")
		return
	}
	w.Header().Set("Content-Type", assetTypes[path.Ext(name)])
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("ETag", fmt.Sprintf(`"%.8x"`, sha256.Sum256(content)))
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(content))
}

func (s *Server) describe(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/yaml")
	_, _ = w.Write(openAPI) // The reader may have gone.
}
