package web

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/settings"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// One what-if runs at a time, for at most whatIfTime, and the last keptWhatIfs can be shown and saved.
const whatIfTime, keptWhatIfs = 90 * time.Second, 20

type whatIfs struct {
	running sync.Mutex
	mu      sync.Mutex
	kept    []whatIf
}

type whatIf struct {
	ID string `json:"id"`
	*forecast.WhatIf
	// Saved is the folder of its scenario, once there is one.
	Saved string `json:"saved,omitempty"`
}

// A refusal is a failure with its status.
type refusal struct {
	status int
	failure
}

var forgottenWhatIf = &refusal{http.StatusNotFound, failure{Error: fmt.Sprintf("Only the last %d what-ifs are kept. Run it again.", keptWhatIfs)}}

func (l *livePages) changeOf(fields map[string]any) (forecast.Change, *refusal) {
	var change forecast.Change
	if err := settings.Decode("", fields, l.shadow.Scenario.Zone, &change); err != nil {
		return forecast.Change{}, &refusal{http.StatusBadRequest, failureOf(err)}
	}
	return change, nil
}

func (l *livePages) run(ctx context.Context, change forecast.Change) (whatIf, *refusal) {
	if !l.whatIfs.running.TryLock() {
		return whatIf{}, &refusal{http.StatusTooManyRequests, failure{Error: "Another what-if is running. Try again in a moment."}}
	}
	defer l.whatIfs.running.Unlock()
	ctx, cancel := context.WithTimeoutCause(ctx, whatIfTime, fmt.Errorf("it took over %v; lower live.replications", whatIfTime))
	defer cancel()
	made, err := l.shadow.WhatIf(ctx, change)
	switch {
	case mistake.Is(err):
		return whatIf{}, &refusal{http.StatusBadRequest, failureOf(err)}
	case err != nil:
		return whatIf{}, &refusal{http.StatusUnprocessableEntity, failure{Error: "The what-if could not be run: " + err.Error()}}
	}
	result := whatIf{ID: results.NewRun("what if"), WhatIf: made}
	l.whatIfs.mu.Lock()
	defer l.whatIfs.mu.Unlock()
	l.whatIfs.kept = slices.Insert(l.whatIfs.kept[:min(len(l.whatIfs.kept), keptWhatIfs-1)], 0, result)
	return result, nil
}

// with gives use the what-if that has an id.
func (w *whatIfs) with(id string, use func(*whatIf) error) (whatIf, *refusal) {
	w.mu.Lock()
	defer w.mu.Unlock()
	i := slices.IndexFunc(w.kept, func(kept whatIf) bool { return kept.ID == id })
	if i < 0 {
		return whatIf{}, forgottenWhatIf
	}
	if err := use(&w.kept[i]); err != nil {
		return whatIf{}, &refusal{http.StatusInternalServerError, failure{Error: "The scenario could not be saved: " + err.Error()}}
	}
	return w.kept[i], nil
}

func (w *whatIfs) find(id string) (whatIf, *refusal) {
	return w.with(id, func(*whatIf) error { return nil })
}

// planCSV gives a what-if's result as a berth plan.
func (l *livePages) planCSV(w http.ResponseWriter, r *http.Request) {
	result, refused := l.whatIfs.find(r.PathValue("id"))
	if refused != nil {
		l.refuse(w, r, refused.status, refused.failure)
		return
	}
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", `attachment; filename="plan.csv"`)
	_ = result.WritePlan(w) // it fails only if the client has gone
}

// save puts a what-if in the runs folder, under the name that the server gave it.
func (l *livePages) save(id string) (whatIf, *refusal) {
	return l.whatIfs.with(id, func(w *whatIf) error {
		if w.Saved != "" {
			return nil
		}
		dir := filepath.Join(l.options.Runs, w.ID)
		err := w.Save(dir)
		if err == nil {
			w.Saved = dir
		}
		return err
	})
}

func (l *livePages) postWhatIf(w http.ResponseWriter, r *http.Request) {
	var fields map[string]any
	if err := json.NewDecoder(r.Body).Decode(&fields); err != nil {
		if _, wrongType := errors.AsType[*json.UnmarshalTypeError](err); wrongType {
			err = errors.New(`it must be an object, such as {"policy": "planner"}`)
		}
		l.failBody(w, r, err)
		return
	}
	var result whatIf
	change, refused := l.changeOf(fields)
	if refused == nil {
		result, refused = l.run(r.Context(), change)
	}
	l.answerWhatIf(w, r, result, refused)
}

func (l *livePages) postSave(w http.ResponseWriter, r *http.Request) {
	result, refused := l.save(r.PathValue("id"))
	l.answerWhatIf(w, r, result, refused)
}

func (l *livePages) answerWhatIf(w http.ResponseWriter, r *http.Request, result whatIf, refused *refusal) {
	if refused == nil {
		writeJSON(w, http.StatusOK, result)
		return
	}
	if refused.status == http.StatusTooManyRequests {
		w.Header().Set("Retry-After", "5")
	}
	l.refuse(w, r, refused.status, refused.failure)
}
