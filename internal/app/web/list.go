package web

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

const pageLength = 50

var kinds = []kind{runKind, validationKind, studyKind, planKind, influxKind}

// A listing is one page of the list of results.
type listing struct {
	Runs    string
	Notices []string
	Search  string
	Kind    kind
	Kinds   []kind
	// Entries are those from First to Last, counting from 1, of the Found that match, of All.
	Entries                 []*entry
	First, Last, Found, All int
	// Newer and Older are links to the neighbouring pages, where there are any.
	Newer, Older string
}

// entries gives the results of the folder, and those that only InfluxDB has, newest first.
func (s *Server) entries(ctx context.Context) (entries []*entry, notices []string) {
	entries, notice := s.index.scan()
	inFolders := map[string]bool{}
	for _, e := range entries {
		inFolders[e.Run] = true
	}
	stored, err := s.influx.entries(ctx)
	for _, e := range stored {
		if !inFolders[e.Run] {
			entries = append(entries, e)
		}
	}
	if notice != "" {
		notices = append(notices, notice)
	}
	if err != nil {
		notices = append(notices, "Runs that are only in InfluxDB may be missing. "+err.Error()+".")
	}
	slices.SortFunc(entries, func(a, b *entry) int { return cmp.Or(b.Made.Compare(a.Made), cmp.Compare(b.Dir+b.Run, a.Dir+a.Run)) })
	return entries, notices
}

func (s *Server) list(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	l := listing{Runs: s.options.Runs, Search: strings.TrimSpace(query.Get("q")), Kind: kind(query.Get("kind"))}
	page, err := strconv.Atoi(cmp.Or(query.Get("page"), "1"))
	switch {
	case err != nil || page < 1:
		s.refuse(w, r, http.StatusBadRequest, failure{"must be a whole number, from 1", "page"})
		return
	case l.Kind != "" && !slices.Contains(kinds, l.Kind):
		s.refuse(w, r, http.StatusBadRequest, failure{"must be run, validation, study, plan or InfluxDB", "kind"})
		return
	}
	all, notices := s.entries(r.Context())
	l.Notices, l.All = notices, len(all)
	for _, k := range kinds {
		if k == l.Kind || slices.ContainsFunc(all, func(e *entry) bool { return e.Kind == k }) {
			l.Kinds = append(l.Kinds, k)
		}
	}
	l.turnTo(page, slices.DeleteFunc(all, func(e *entry) bool { return !l.matches(e) }))
	s.page(w, r, http.StatusOK, view{Title: "Results", Template: "list", Data: l, Styles: []string{"results.css"}, Scripts: []string{"list.js"}})
}

// matches wants each word of the search somewhere in the entry.
func (l *listing) matches(e *entry) bool {
	text := strings.ToLower(strings.Join([]string{e.Title, e.Dir, e.Run, string(e.Kind), e.Status, e.Policy, e.Period}, "\n"))
	lacks := func(word string) bool { return !strings.Contains(text, word) }
	return (l.Kind == "" || e.Kind == l.Kind) && !slices.ContainsFunc(strings.Fields(strings.ToLower(l.Search)), lacks)
}

// turnTo goes to a page of what was found, or to the last.
func (l *listing) turnTo(page int, found []*entry) {
	link := func(page int) string {
		return withQuery("/results", url.Values{"q": {l.Search}, "kind": {string(l.Kind)}, "page": {strconv.Itoa(page)}})
	}
	page = min(page, max(1, (len(found)+pageLength-1)/pageLength))
	l.First, l.Last, l.Found = (page-1)*pageLength+1, min(page*pageLength, len(found)), len(found)
	l.Entries = found[l.First-1 : l.Last]
	if page > 1 {
		l.Newer = link(page - 1)
	}
	if l.Last < l.Found {
		l.Older = link(page + 1)
	}
}

// withQuery makes a link, without the parameters that are empty.
func withQuery(path string, query url.Values) string {
	for name := range query {
		if query.Get(name) == "" {
			query.Del(name)
		}
	}
	return (&url.URL{Path: path, RawQuery: strings.ReplaceAll(query.Encode(), "%3A", ":")}).String()
}
