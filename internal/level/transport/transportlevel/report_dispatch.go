package transportlevel

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

const maxErrands = 300

// An errand is what one vehicle was told to do with one container.
type errand struct {
	results.Stop
	time         time.Time
	verb, reason string
}

// dispatches are the first errands, of count in all, and the moves that they led to, by job.
type dispatches struct {
	errands []errand
	count   int
	moves   map[int64]results.Move
}

// add takes a pickup and the dropoff that follows it at once as one errand.
func (d *dispatches) add(decision results.Decision) {
	for stops := decision.Stops; len(stops) > 0; stops = stops[1:] {
		e := errand{stops[0], decision.Time, "pick up", decision.Reason}
		if e.Dropoff {
			e.verb = "drop off"
		} else if len(stops) > 1 && stops[1].Job == e.Job {
			e.verb, stops = "carry", stops[1:]
		}
		if d.count++; d.count <= maxErrands {
			d.errands = append(d.errands, e)
		}
	}
}

// readMoves reads no further than the errands need. A run that carried nothing has no file.
func (d *dispatches) readMoves(folder results.Reader) error {
	wanted := map[int64]bool{}
	for _, e := range d.errands {
		wanted[e.Job] = true
	}
	d.moves = map[int64]results.Move{}
	if len(wanted) == 0 {
		return nil
	}
	for move, err := range folder.MovesOf(func(job int) bool { return wanted[int64(job)] }) {
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err != nil {
			return err
		}
		if d.moves[int64(move.Job)] = move; len(d.moves) == len(wanted) {
			break
		}
	}
	return nil
}

func (r *reportPart) dispatchSection() report.Section {
	t := report.Table{Columns: []report.Column{
		report.TimeColumn("Time"), report.TimeColumn("Order"), report.TimeColumn("Container"), report.TimeColumn("Way"), report.NumberColumn("Crane waited (s)"), report.ProseColumn("Reason"),
	}}
	lastReason := ""
	for _, e := range r.dispatches.errands {
		var container, way, waited, reason string
		if m, found := r.dispatches.moves[e.Job]; found {
			container, waited = ContainerName(m.Number, cmp.Or(r.Names[m.Ship], m.Ship)), fmt.Sprintf("%.0f", m.CraneWaitS)
			if way = fmt.Sprintf("Q%d → S%d", m.Crane, m.Stack); m.Kind == "load" {
				way = fmt.Sprintf("S%d → Q%d", m.Stack, m.Crane)
			}
		}
		if e.reason != lastReason {
			reason, lastReason = e.reason, e.reason
		}
		t.Rows = append(t.Rows, []string{
			e.time.In(r.Zone).Format("2 Jan 15:04:05"), fmt.Sprintf("V%d: %s job %d", e.Vehicle, e.verb, e.Job), container, way, waited, reason,
		})
	}
	return report.Section{
		ID: "dispatches", Title: "Dispatches", Table: t.WithoutEmptyColumns(),
		Intro:  "What each vehicle was ordered to do, and how long the quay crane then waited. A reason holds until the next.",
		Limits: report.Listed(len(t.Rows), r.dispatches.count, "orders", results.DecisionsFile),
	}
}

// ContainerName says which container a move is of. The ship may be empty.
func ContainerName(number int, ship string) string {
	if ship == "" {
		return strconv.Itoa(number)
	}
	return fmt.Sprintf("%d of ship %s", number, report.Label(ship))
}
