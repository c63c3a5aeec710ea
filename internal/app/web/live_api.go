package web

import (
	"bytes"
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/dcsa"
	"github.com/quaytwin/quaytwin/internal/app/live/store"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

const (
	// longestWait is how long a sender that asks to may wait for the forecast.
	longestWait = 90 * time.Second
	// mostMistakes is how many are named in one answer.
	mostMistakes = 20
	notKept      = "The events could not be written to disk, and none of them was taken. Send them again."
)

// A receipt acknowledges events, with an outcome for each.
type receipt struct {
	Outcomes []store.Outcome `json:"outcomes"`
	// Troubles are the shadow's, for a sender that has waited for the forecast.
	Troubles []string `json:"troubles,omitempty"`
}

// bodyOf drops the byte-order mark with which some Windows programs begin their JSON.
func bodyOf(r *http.Request) ([]byte, error) {
	body, err := io.ReadAll(r.Body)
	return bytes.TrimPrefix(body, []byte("\ufeff")), err
}

func (l *livePages) postEvents(w http.ResponseWriter, r *http.Request) {
	body, err := bodyOf(r)
	if err != nil {
		l.failBody(w, r, err)
		return
	}
	events, err := l.shadow.Terminal.Read(body, l.shadow.Latest())
	if err != nil {
		l.refuse(w, r, http.StatusBadRequest, failureOf(err))
		return
	}
	outcomes, err := l.shadow.Accept(events)
	if err != nil {
		slog.Error("keeping events", "error", err)
		l.fail(w, r, http.StatusServiceUnavailable, notKept)
		return
	}
	answer := receipt{Outcomes: outcomes}
	if r.URL.Query().Get("wait") == "true" {
		ctx, cancel := context.WithTimeout(r.Context(), longestWait)
		defer cancel()
		if v, err := l.shadow.Await(ctx); err == nil { // The events are kept, however long the forecast takes.
			answer.Troubles = v.Troubles
		}
	}
	writeJSON(w, http.StatusOK, answer)
}

// failureOf names the first field that is at fault, and says what is wrong with each.
func failureOf(err error) (f failure) {
	parts := mistake.Split(err)
	var lines []string
	for _, part := range parts[:min(len(parts), mostMistakes)] {
		lines = append(lines, part.Error())
	}
	if m, ok := errors.AsType[*mistake.Mistake](parts[0]); ok {
		f.Field = m.Key
	}
	f.Error = strings.Join(lines, "\n")
	return f
}

// postDCSA answers in the standard's own form.
func (l *livePages) postDCSA(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("API-Version", dcsa.Version)
	answer := func(status int, feedback []dcsa.Feedback) {
		writeJSON(w, status, map[string]any{"feedbackElements": append([]dcsa.Feedback{}, feedback...)})
	}
	if version := r.Header.Get("API-Version"); version != "" && version != "2" && !strings.HasPrefix(version, "2.") {
		answer(http.StatusBadRequest, dcsa.Errors(errors.New("the API-Version header must be of version 2")))
		return
	}
	body, err := bodyOf(r)
	if err != nil {
		l.failBody(w, r, err)
		return
	}
	reports, feedback, err := l.shadow.DCSAReader().Read(body, l.shadow.Latest())
	if err != nil {
		answer(http.StatusBadRequest, dcsa.Errors(err))
		return
	}
	if err := l.shadow.AcceptDCSA(reports); err != nil {
		slog.Error("keeping events", "error", err)
		answer(http.StatusServiceUnavailable, []dcsa.Feedback{{Severity: "ERROR", Message: notKept}})
		return
	}
	answer(http.StatusOK, feedback)
}

func (l *livePages) getState(w http.ResponseWriter, _ *http.Request) {
	writeJSON(w, http.StatusOK, l.shadow.Observed())
}

func (l *livePages) getView(w http.ResponseWriter, _ *http.Request) {
	v, _ := l.shadow.View()
	writeJSON(w, http.StatusOK, v)
}

func (l *livePages) getCall(w http.ResponseWriter, r *http.Request) {
	if history, found := l.history(w, r); found {
		writeJSON(w, http.StatusOK, history)
	}
}
