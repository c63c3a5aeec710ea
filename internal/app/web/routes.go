package web

import (
	"net/http"
	"slices"
	"strings"
)

// A route is one operation of openapi.yaml.
type route struct {
	// path is written as in openapi.yaml, with {name} for a path value.
	method, path string
	handle       http.HandlerFunc
}

// The live shadow's page, where there is one, and the pattern of what no route takes.
const (
	livePath = "/live"
	unknown  = "/"
)

// table lists the routes that every dashboard has.
func (s *Server) table() []route {
	return []route{
		{"GET", "/", s.home},
		{"GET", "/results", s.heavy(s.list)},
		{"GET", "/results/{id}", s.heavy(s.result)},
		{"GET", "/results/{id}/{file}", s.heavy(s.download)},
		{"GET", "/compare", s.heavy(s.compare)},
		{"GET", signInPath, s.signInForm},
		{"POST", signInPath, s.signIn},
		{"GET", "/static/{name}", s.static},
		{"GET", "/openapi.yaml", s.describe},
		{"GET", healthPath, s.health},
		{"GET", "/metrics", s.metrics},
	}
}

// extend adds routes to the table, before the server starts.
func (s *Server) extend(routes ...route) {
	for _, r := range routes {
		pattern := r.method + " " + r.path
		if strings.HasSuffix(pattern, "/") {
			pattern += "{$}"
		}
		s.mux.HandleFunc(pattern, r.handle)
	}
	s.routes = append(s.routes, routes...)
}

func (s *Server) hasLive() bool {
	return slices.ContainsFunc(s.routes, func(r route) bool { return r.path == livePath })
}

func (s *Server) home(w http.ResponseWriter, r *http.Request) {
	path := "/results"
	if s.hasLive() {
		path = livePath
	}
	http.Redirect(w, r, path, http.StatusSeeOther)
}

func (s *Server) notFound(w http.ResponseWriter, r *http.Request) {
	var allowed []string
	for _, method := range []string{"GET", "POST", "PUT", "DELETE"} {
		other := *r
		other.Method = method
		if _, pattern := s.mux.Handler(&other); pattern != unknown {
			allowed = append(allowed, method)
		}
	}
	switch {
	case len(allowed) > 0:
		w.Header().Set("Allow", strings.Join(allowed, ", "))
		s.fail(w, r, http.StatusMethodNotAllowed, "This address takes only "+strings.Join(allowed, " and ")+".")
	case !s.hasLive() && (strings.HasPrefix(r.URL.Path, livePath) || r.URL.Path == "/events"):
		s.fail(w, r, http.StatusNotFound, "This dashboard has no live shadow. Start it with: quaytwin serve --live SCENARIO")
	default:
		s.fail(w, r, http.StatusNotFound, "There is nothing at this address. /openapi.yaml lists what there is.")
	}
}
