package generate

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/dist"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// A reader turns settings into distributions. It gathers every mistake, and an account of what it read.
type reader struct {
	columns  []string // the further columns of all classes and services, in order
	notes    []string
	mistakes []error
}

func (r *reader) fail(key, format string, args ...any) {
	r.mistakes = append(r.mistakes, mistake.In(key, format, args...))
}

func (r *reader) err() error { return errors.Join(r.mistakes...) }

// either refuses two keys that say the same thing.
func (r *reader) either(path, key, other string, both bool) {
	if both {
		r.fail(path+key, "takes the place of %s; give only one of the two", other)
	}
}

// A quantity is a distribution and the key that gave it, which is empty if none did.
type quantity struct {
	dist.Dist
	key string
}

func (q quantity) given() bool { return q.key != "" }

// at is the value at a rank, and 0 for a quantity that was not given.
func (q quantity) at(rank float64) float64 {
	if !q.given() {
		return 0
	}
	return q.Quantile(rank)
}

// Whether a quantity may be below 0.
const signed, unsigned = true, false

// quantity reads text into q. Empty text leaves q as it was inherited.
func (r *reader) quantity(q *quantity, key, text string, mayBeNegative bool) {
	if text == "" {
		return
	}
	d, err := dist.Parse(text)
	if err == nil && !mayBeNegative {
		d, err = dist.NonNegative(d)
	}
	*q = quantity{d, key}
	switch {
	case err != nil:
		r.fail(key, "%v", err)
	case strings.Contains(text, "("):
		r.notes = append(r.notes, fmt.Sprintf("%s = %s, whose mean is %.6g", key, text, d.Mean()))
	default:
		r.notes = append(r.notes, key+" = "+text)
	}
}

// kind reads the ships at path, such as "classes.feeder.", on top of those that they inherit from.
func (r *reader) kind(path, name string, s Ships, k kind) kind {
	k.name = name
	if path != "" && strings.TrimSpace(name) == "" {
		r.fail(strings.TrimSuffix(path, "."), "needs a name")
	}
	r.either(path, "load_per_m", "load", s.Load != "" && s.LoadPerM != "")
	if s.Load+s.LoadPerM != "" {
		k.loadIsPerMetre = s.Load == ""
	}
	r.quantity(&k.load, path+"load", s.Load, unsigned)
	r.quantity(&k.load, path+"load_per_m", s.LoadPerM, unsigned)
	r.quantity(&k.length, path+"length_m", s.LengthM, unsigned)
	r.quantity(&k.etaError, path+"eta_error_h", s.ETAErrorH, signed)
	r.quantity(&k.due, path+"due_h", s.DueH, unsigned)
	r.quantity(&k.maxCranes, path+"max_cranes", s.MaxCranes, unsigned)
	inherited := k.columns
	k.columns = make([]quantity, len(r.columns))
	copy(k.columns, inherited)
	for i, column := range r.columns {
		key, text := path+"columns."+column, s.Columns[column]
		if text != "" && calllog.IsField(column) {
			r.fail(key, "has the name of one of a call's own columns; choose another")
		}
		r.quantity(&k.columns[i], key, text, signed)
	}
	return k
}

// complete checks a kind from which ships will be drawn, as against one that is only inherited from.
func (r *reader) complete(path string, k kind) kind {
	switch {
	case !k.load.given():
		r.fail(path+"load", `is missing; set it to a number, or a distribution such as "uniform(1000, 3000)"`)
	case k.loadIsPerMetre && !k.length.given():
		r.fail(path+"length_m", "is missing, and load_per_m needs it")
	}
	return k
}

// furtherColumns names the columns that any of the ships have.
func furtherColumns(s Settings) []string {
	all := slices.Collect(maps.Keys(s.Columns))
	for _, class := range s.Classes {
		all = slices.AppendSeq(all, maps.Keys(class.Columns))
	}
	for _, service := range s.Services {
		all = slices.AppendSeq(all, maps.Keys(service.Columns))
	}
	slices.Sort(all)
	return slices.Compact(all)
}
