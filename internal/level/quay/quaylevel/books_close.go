package quaylevel

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/results"
	pb "github.com/quaytwin/quaytwin/proto"
)

// ShowProgress implements twin.Books.
func (b *books) ShowProgress(meter *progress.Meter) {
	// Reading the wall clock at each of the millions of instants of a run by the container would slow it.
	if b.instants++; b.departed != b.shown || b.instants%64 == 1 {
		b.shown = b.departed
		meter.Set(b.departed, len(b.rows))
	}
}

// AddFacts implements twin.Books.
func (b *books) AddFacts(summary *results.Summary) {
	summary.Berths, summary.QuayM, summary.Cranes = b.berths, b.quayM, b.cranes
	summary.Start, summary.End = b.span()
}

// Close lists the ships that have not left, and says what holds each up.
func (b *books) Close(outcome *twin.Outcome, ended bool) error {
	b.splitWaits()
	outcome.Calls = b.rows
	if warning := b.passedWarning(); warning != "" {
		outcome.Warnings = append(outcome.Warnings, warning)
	}
	if !ended {
		return nil
	}
	for _, a := range b.accounts {
		if a.row.Departed.IsZero() {
			outcome.Unserved = append(outcome.Unserved, results.Unserved{ID: a.row.ID, Name: a.row.Name, Reason: a.holdUp()})
		}
	}
	if len(outcome.Unserved) == 0 {
		return nil
	}
	return unservedError(outcome.Unserved, len(b.rows))
}

func (a *account) holdUp() string {
	var reason string
	switch row := a.row; {
	case row.Arrival.IsZero():
		reason = "has not arrived"
	case a.heldFor != "":
		reason = "has been held for " + a.heldFor + " since " + a.heldSince.In(row.Arrival.Location()).Format(time.RFC3339)
	case row.Berthed.IsZero():
		reason = "arrived " + row.Arrival.Format(time.RFC3339) + " and was never given a berth"
	case row.WorkEnded.IsZero():
		reason = "berthed " + row.Berthed.Format(time.RFC3339) + " and was left without the cranes to finish"
	default:
		reason = "was done " + row.WorkEnded.Format(time.RFC3339) + " and never left"
	}
	if a.remark != "" {
		reason += "; the policy's last word: " + a.remark
	}
	return reason
}

func unservedError(unserved []results.Unserved, calls int) error {
	const shown = 5
	var text strings.Builder
	fmt.Fprintf(&text, "the run ended with %d of %d ships unserved:", len(unserved), calls)
	for _, ship := range unserved[:min(shown, len(unserved))] {
		fmt.Fprintf(&text, "\n  %s %s", quay.Label(&pb.Call{Id: ship.ID, Name: ship.Name}), ship.Reason)
	}
	if len(unserved) > shown {
		fmt.Fprintf(&text, "\n  and %d more", len(unserved)-shown)
	}
	return errors.New(text.String())
}
