package web

import (
	"encoding/json"
	"errors"
	"net/http"
	"strings"
)

// A failure is the body of an answer that refuses.
type failure struct {
	Error string `json:"error"`
	// Field names the parameter or the field that is at fault, where one is.
	Field string `json:"field,omitempty"`
}

func writeJSON(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // The reader may have gone.
}

func wantsPage(r *http.Request) bool { return strings.Contains(r.Header.Get("Accept"), "text/html") }

// fail tells a browser what is wrong in a page, and a program in JSON.
func (s *Server) fail(w http.ResponseWriter, r *http.Request, status int, text string) {
	s.refuse(w, r, status, failure{Error: text})
}

func (s *Server) refuse(w http.ResponseWriter, r *http.Request, status int, f failure) {
	if !wantsPage(r) {
		writeJSON(w, status, f)
		return
	}
	s.page(w, r, status, view{Title: http.StatusText(status), Template: "failure", Data: struct {
		failure
		Title string
	}{f, http.StatusText(status)}})
}

// failBody answers a request whose body could not be read.
func (s *Server) failBody(w http.ResponseWriter, r *http.Request, err error) {
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		s.fail(w, r, http.StatusRequestEntityTooLarge, bodyTooLarge)
		return
	}
	s.fail(w, r, http.StatusBadRequest, "The body could not be read: "+err.Error())
}
