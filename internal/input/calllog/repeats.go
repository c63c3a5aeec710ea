package calllog

import (
	"cmp"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/input/times"
)

const repeatsAdvice = `some rows repeat an id; set calls.repeats to "last" if they are reports of one call, or to "merge" if they are its stops`

func (s Settings) checkRepeats() error {
	if s.AtAnchor != "" && s.Repeats != "merge" {
		return mistake.In("at_anchor", `is for the stops of a call; set calls.repeats = "merge"`)
	}
	return nil
}

// settleRepeats leaves one row for each id, unless repeats are to be errors.
func (r *reader) settleRepeats() error {
	how, t := r.settings.Repeats, r.table
	if how == "" || how == "error" {
		return nil
	}
	if r.columns["id"] == nil {
		return mistake.In("repeats", "needs an id to tell which rows belong together; set calls.columns.id or calls.derive.id")
	}
	if how == "merge" {
		return r.mergeStops()
	}
	kept := map[string]*table.Row{}
	for i := range r.drafts {
		if id := r.drafts[i].ID; kept[id] == nil || how == "last" {
			kept[id] = &t.Rows[i]
		}
	}
	r.keep(func(row *table.Row, d *draft) bool {
		if kept[d.ID] != row {
			r.repeated = append(r.repeated, row.Remark("has the id of "+kept[d.ID].Remark("").Place()+", which is the "+how+" and is kept"))
		}
		return kept[d.ID] == row
	})
	return nil
}

// A stop is one row of a call that has several.
type stop struct {
	draft
	place    int // among the rows
	atAnchor bool
}

func (s *stop) start() time.Time { return cmp.Or(s.Berthed, s.Arrival) }

// mergeStops makes one call of the rows with an id. Its further columns are those of its first berthing.
func (r *reader) mergeStops() error {
	atAnchor, err := r.compile("at_anchor", cmp.Or(r.settings.AtAnchor, "false"))
	if err != nil {
		return err
	}
	calls := map[string][]stop{}
	for i := range r.drafts {
		s := stop{draft: r.drafts[i], place: i}
		atAnchor.Variables["call"] = s.asRead()
		if s.atAnchor, err = atAnchor.Holds(&r.table.Rows[i]); err != nil {
			s.faults = append(s.faults, fault{"berth", "calls.at_anchor fails: " + err.Error()})
		}
		calls[s.ID] = append(calls[s.ID], s)
	}
	leads := make([]bool, len(r.drafts))
	for _, stops := range calls {
		call := merged(stops)
		r.drafts[call.place], leads[call.place] = call.draft, true
	}
	r.table.Note("%d stops are merged into %d calls", len(r.drafts), len(calls))
	next := 0
	r.keep(func(*table.Row, *draft) bool { next++; return leads[next-1] })
	return nil
}

func merged(stops []stop) stop {
	slices.SortStableFunc(stops, func(a, b stop) int { return a.start().Compare(b.start()) })
	berthings := slices.DeleteFunc(slices.Clone(stops), func(s stop) bool { return s.atAnchor })
	// A row that only announces the ship is no berthing beside one that records it.
	if isBlank := func(s stop) bool { return s.Berthed.IsZero() && s.Departed.IsZero() }; slices.ContainsFunc(berthings, func(s stop) bool { return !isBlank(s) }) {
		berthings = slices.DeleteFunc(berthings, isBlank)
	}
	// A row that stands twice, as in two exports that overlap, is one berthing.
	berthings = slices.CompactFunc(berthings, func(a, b stop) bool { return a.Berth == b.Berth && a.start().Equal(b.start()) })
	call := stops[0]
	if len(berthings) == 0 {
		call.Berth, call.Berthed, call.Departed, call.Position = "", time.Time{}, time.Time{}, nil
	} else {
		last := berthings[len(berthings)-1]
		call = berthings[0]
		call.Departed, call.WorkEnded, call.Shifted = last.Departed, last.WorkEnded, call.Shifted || len(berthings) > 1
	}
	call.faults, call.planFaults = nil, nil
	for _, s := range stops {
		call.Plan, call.pin, call.planFaults = call.Plan.or(s.Plan), cmp.Or(call.pin, s.pin), append(call.planFaults, s.planFaults...)
		call.Plan.Departure = times.Latest(call.Plan.Departure, s.Plan.Departure)
		call.Arrival, call.ETA = times.EarliestKnown(call.Arrival, s.Arrival), times.EarliestKnown(call.ETA, s.ETA)
		call.Name, call.Service, call.Due = cmp.Or(call.Name, s.Name), cmp.Or(call.Service, s.Service), cmp.Or(call.Due, s.Due)
		call.Length, call.faults = cmp.Or(call.Length, s.Length), append(call.faults, s.faults...)
		if !call.hasLoad {
			call.Load, call.Holds, call.hasLoad = s.Load, s.Holds, s.hasLoad
		}
	}
	// A load that is the same on every berthing is that of the call. Loads that differ are its parts.
	if call.Holds == nil && slices.ContainsFunc(berthings, func(s stop) bool { return s.hasLoad && s.Load != call.Load }) {
		call.Load = 0
		for _, s := range berthings {
			call.Load += s.Load
		}
	}
	return call
}
