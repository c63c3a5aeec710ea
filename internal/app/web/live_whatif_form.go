package web

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
)

// Each form of the what-if page carries the changes so far, as JSON in the field "changes", and makes
// one step from them. So the server keeps no draft, and the browser's Back button undoes a step.

func (l *livePages) submitWhatIf(w http.ResponseWriter, r *http.Request) {
	if err := r.ParseForm(); err != nil {
		l.failBody(w, r, err)
		return
	}
	form, fields := r.PostForm, map[string]any{}
	if err := json.Unmarshal([]byte(cmp.Or(form.Get("changes"), "{}")), &fields); err != nil || fields == nil {
		l.fail(w, r, http.StatusBadRequest, "The field changes must be a JSON object.")
		return
	}
	// After a refusal the page goes on from what it had, less what was taken back.
	kept, refused := l.changeOf(fields)
	kept = kept.Without(form.Get("undo"))
	change := kept
	if form.Has("undo") && refused == nil && kept.IsEmpty() {
		http.Redirect(w, r, "/live/what-if", http.StatusSeeOther)
		return
	}
	if refused == nil && !form.Has("undo") {
		applyForm(fields, form, kept)
		change, refused = l.changeOf(fields)
	}
	var result whatIf
	if refused == nil {
		result, refused = l.run(r.Context(), withLatestOnly(change))
	}
	if refused != nil {
		result, _ = l.whatIfs.find(form.Get("result"))
		l.showWhatIf(w, r, result, kept, refused)
		return
	}
	l.leadTo(w, r, result, nil)
}

// applyForm puts into the changes so far what a form says. One that adds to a list names it in "add", and
// its fields are called LIST.KEY. The other has the single choices, whose hours count only beside a choice.
func applyForm(fields map[string]any, form url.Values, sofar forecast.Change) {
	list := form.Get("add")
	if list == "" {
		for _, key := range []string{"policy", "gangs", "crane", "berth", "call"} {
			delete(fields, key)
			delete(fields, key+"_h")
			if form.Get(key) == "" {
				continue
			}
			if fields[key] = formValue(key, form.Get(key)); key != "policy" && key != "gangs" {
				fields[key+"_h"] = formValue(key+"_h", form.Get(key+"_h"))
			}
		}
		return
	}
	item := map[string]any{}
	if list == "added" {
		item["id"] = freeID(sofar.Added)
	}
	for _, name := range slices.Sorted(maps.Keys(form)) {
		if key, isOfList := strings.CutPrefix(name, list+"."); isOfList && form.Get(name) != "" {
			item[key] = formValue(key, form.Get(name))
		}
	}
	items, _ := fields[list].([]any)
	fields[list] = append(items, item)
}

// formValue reads a number where the key is not that of a name.
func formValue(key, text string) any {
	if n, err := strconv.ParseFloat(text, 64); err == nil && !slices.Contains([]string{"policy", "berth", "call", "id", "name"}, key) {
		return n
	}
	return text
}

func freeID(added []forecast.AddedCall) string {
	for n := 1; ; n++ {
		if id := fmt.Sprintf("added-%d", n); !slices.ContainsFunc(added, func(a forecast.AddedCall) bool { return a.ID == id }) {
			return id
		}
	}
}

// withLatestOnly lets a ship's new pin replace its old one, and a new load or number of gangs likewise.
func withLatestOnly(c forecast.Change) forecast.Change {
	if last := len(c.Pins) - 1; last > 0 {
		if i := slices.IndexFunc(c.Pins[:last], func(p forecast.Pin) bool { return p.Call == c.Pins[last].Call }); i >= 0 {
			c.Pins = slices.Delete(c.Pins, i, i+1)
		}
	}
	if last := len(c.Workloads) - 1; last > 0 {
		w := &c.Workloads[last]
		if i := slices.IndexFunc(c.Workloads[:last], func(old forecast.Workload) bool { return old.Call == w.Call }); i >= 0 {
			w.Load, w.Gangs = cmp.Or(w.Load, c.Workloads[i].Load), cmp.Or(w.Gangs, c.Workloads[i].Gangs)
			c.Workloads = slices.Delete(c.Workloads, i, i+1)
		}
	}
	return c
}

func (l *livePages) submitSave(w http.ResponseWriter, r *http.Request) {
	result, refused := l.save(r.PathValue("id"))
	l.leadTo(w, r, result, refused)
}

func (l *livePages) leadTo(w http.ResponseWriter, r *http.Request, result whatIf, refused *refusal) {
	if refused != nil {
		l.showWhatIf(w, r, result, forecast.Change{}, refused)
		return
	}
	http.Redirect(w, r, "/live/what-if?result="+url.QueryEscape(result.ID), http.StatusSeeOther)
}
