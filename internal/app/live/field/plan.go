package field

import (
	"errors"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// A Plan is where and when the terminal itself means a ship to lie. What it leaves open is zero.
type Plan struct {
	Berth     string    `json:"berth,omitempty"      key:"berth"`
	PositionM *float64  `json:"position_m,omitempty" key:"position_m" min:"0"`
	Berthing  time.Time `json:"berthing,omitzero"    key:"berthing"`
	Departure time.Time `json:"departure,omitzero"   key:"departure"`
	// Pinned says what the twin's policy must keep, as a call log's column does.
	Pinned string `json:"pinned,omitempty" key:"pinned" oneof:"berth,time,both"`
}

// PlanOf is a call log's plan as an event has it.
func PlanOf(p calllog.Plan) Plan {
	return Plan{Berth: p.Berth, PositionM: p.Position, Berthing: p.Berthing, Departure: p.Departure, Pinned: p.PinText()}
}

// InLog is the plan as a call log has it. A pin of "both" binds whatever the plan has of a place and a time.
func (p Plan) InLog() calllog.Plan {
	return calllog.Plan{
		Berth: p.Berth, Position: p.PositionM, Berthing: p.Berthing, Departure: p.Departure,
		BerthPinned: (p.Pinned == "berth" || p.Pinned == "both") && (p.Berth != "" || p.PositionM != nil),
		TimePinned:  (p.Pinned == "time" || p.Pinned == "both") && !p.Berthing.IsZero(),
	}
}

// CheckPlan finds what is wrong with a plan by itself.
func (t Terminal) CheckPlan(p Plan) error {
	var mistakes []error
	if p.Berth != "" && !slices.Contains(t.Berths, p.Berth) {
		mistakes = append(mistakes, mistake.In("berth", "there is no berth %.80q; %s", p.Berth, mistake.Hint(p.Berth, t.Berths)))
	}
	if p.PositionM != nil && t.QuayM > 0 && *p.PositionM > t.QuayM {
		mistakes = append(mistakes, mistake.In("position_m", "is beyond the end of the quay, at %g m", t.QuayM))
	}
	if !p.Departure.IsZero() && p.Departure.Before(p.Berthing) {
		mistakes = append(mistakes, mistake.In("departure", "is before berthing"))
	}
	if read := p.InLog(); p.Pinned != "" && !read.BerthPinned && !read.TimePinned {
		mistakes = append(mistakes, mistake.In("pinned", "is %q, but the plan has no such thing to pin", p.Pinned))
	}
	return errors.Join(mistakes...)
}

// Fits reports whether a ship of some length can lie at a plan's place.
func (t Terminal) Fits(p Plan, lengthM float64) bool {
	if t.QuayM > 0 && p.PositionM != nil {
		return *p.PositionM+lengthM <= t.QuayM+quay.Tolerance
	}
	room := t.BerthM[p.Berth]
	return slices.Contains(t.Berths, p.Berth) && (room == 0 || lengthM <= room)
}
