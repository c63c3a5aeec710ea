package transportlevel

import (
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// reportPart is the transport level's part of a run's report.
type reportPart struct {
	*report.Run
	containers, craneWait *report.Total
	equipment             equipment
	dispatches            dispatches
}

// Report starts the transport level's part of a run's report.
func (Level) Report(r *report.Run) report.Part {
	return &reportPart{Run: r, containers: r.NewTotal(), craneWait: r.NewTotal(), equipment: equipment{machines: map[string]map[string]*machine{}}}
}

// StudyColumns shows whether the vehicles hold the quay cranes up.
func (Level) StudyColumns() []report.StudyColumn {
	return []report.StudyColumn{{Key: "crane_wait_share", Label: "Crane waiting"}}
}

func (r *reportPart) Add(p tsdb.Point) {
	if p.Kind == "transport" {
		totals := map[string]*report.Total{"containers": r.containers, "crane_wait_h": r.craneWait}
		for _, f := range p.Fields {
			if total := totals[f.Key]; total != nil {
				total.Sample(p.Time, f)
			}
		}
	} else if now := times.Latest(p.Time.In(time.UTC), r.From); machineGroups[p.Kind] != "" && r.Holds(now) {
		r.equipment.add(p, now)
	}
}

func (r *reportPart) Needs(p tsdb.Point) report.Need {
	switch {
	case p.Kind == "transport":
		return report.AllPoints
	case machineGroups[p.Kind] == "" || r.IsPast(p) || r.equipment.isFull(p.Time.In(time.UTC)):
		return report.NoPoints
	}
	return report.PointsInView
}

func (r *reportPart) TakeOrder(d results.Decision) bool {
	taken := d.Order == "dispatch"
	if taken && r.Holds(d.Time) {
		r.dispatches.add(d)
	}
	return taken
}

func (r *reportPart) Read(folder results.Reader) error { return r.dispatches.readMoves(folder) }

func (r *reportPart) Facts() []report.Fact {
	return []report.Fact{{Label: "Vehicles", Value: report.CountIfAny(r.Summary.Vehicles)}, {Label: "Stack cranes", Value: report.CountIfAny(r.Summary.StackCranes)}}
}

func (r *reportPart) Charts() []report.Section {
	if r.Summary.Vehicles == 0 && len(r.containers.Points()) == 0 { // a killed run has no counts
		return nil
	}
	return []report.Section{
		r.equipmentSection(),
		r.rate(report.Section{ID: "containers", Title: "Containers per hour", Intro: "Carried between quay and stack, by all machines together."},
			r.containers.Trace, chart.Line{Name: "Containers per hour", Colour: chart.Blue}),
		r.rate(report.Section{ID: "crane-waiting", Title: "Crane waiting", Intro: "Quay cranes that are prepared and have no vehicle under them."},
			r.craneWait.Trace, chart.Line{Name: "Cranes waiting", Colour: chart.Orange}),
	}
}

func (r *reportPart) Tables() []report.Section {
	if r.dispatches.count == 0 {
		return nil
	}
	return []report.Section{r.dispatchSection()}
}

// totalsPeriod is how often the totals of the transport level are sampled.
const totalsPeriod = 15 * time.Minute

// rate draws by how much a running total grows in an hour.
func (r *reportPart) rate(s report.Section, total *chart.Trace, line chart.Line) report.Section {
	if points := total.Points(); len(points) > 1 && r.Drawn.To.After(r.Drawn.From) {
		intervals := min(max(int(r.Drawn.To.Sub(r.Drawn.From)/totalsPeriod), 1), report.MeanIntervals)
		length := r.Drawn.To.Sub(r.Drawn.From) / time.Duration(intervals)
		for i := range intervals {
			from := chart.Seconds(r.Drawn.From) + float64(i)*length.Seconds()
			growth := report.TotalAt(points, from+length.Seconds()) - report.TotalAt(points, from)
			line.Points = append(line.Points, chart.Point{X: from, Y: growth / length.Hours()})
		}
		s.Intro += fmt.Sprintf(" Each step is the mean over %s minutes.", chart.Number(length.Minutes(), 0))
	}
	line.Stepped, line.Filled = true, true
	return r.OverTime(s, chart.Axis{Title: line.Name}, line)
}
