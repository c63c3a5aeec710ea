package gatelevel

import (
	"time"

	"github.com/quaytwin/quaytwin/internal/level"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/tsdb"
)

// reportPart draws the gate's hourly samples.
type reportPart struct {
	level.NoPart
	run   *report.Run
	queue *chart.Trace
	week  [chart.HoursInWeek]hourOfWeek
}

// hourOfWeek has sums over the weeks. Those of the turn times are weighted by the trucks.
type hourOfWeek struct{ weeks, arrivals, queue, trucks, turnMin, p90Min float64 }

// Report implements report.Level.
func (Level) Report(r *report.Run) report.Part {
	return &reportPart{run: r, queue: chart.NewTrace(report.MaxPoints)}
}

func (r *reportPart) Add(p tsdb.Point) {
	if !isHourly(p.Kind, p.ID) {
		return
	}
	// A sample is of the hour that has just ended.
	end := p.Time.In(r.run.Zone)
	if r.run.Extend(end); !r.run.Holds(end) {
		return
	}
	h, trucks, queue := &r.week[chart.HourOfWeek(end.Add(-time.Nanosecond))], valueOf(p.Fields, "trucks"), valueOf(p.Fields, "queue")
	h.weeks, h.arrivals, h.queue, h.trucks = h.weeks+1, h.arrivals+valueOf(p.Fields, "arrivals"), h.queue+queue, h.trucks+trucks
	h.turnMin += trucks * valueOf(p.Fields, "turn_min_mean")
	h.p90Min += trucks * valueOf(p.Fields, "turn_min_p90")
	if start := end.Add(-time.Hour); !start.Before(r.run.Drawn.From) {
		r.queue.Add(chart.Seconds(start), queue)
	}
}

func (r *reportPart) Needs(p tsdb.Point) report.Need {
	if isHourly(p.Kind, p.ID) {
		return report.AllPoints
	}
	return report.NoPoints
}

func (r *reportPart) Charts() []report.Section {
	var means, p90s []chart.Dot
	var arrivals, queues []chart.Point
	queued := 0.0
	for hour, h := range &r.week {
		x := float64(hour) + 0.5
		if h.trucks > 0 {
			dot := func(minutes float64) chart.Dot {
				return chart.Dot{Point: chart.Point{X: x, Y: minutes}, Details: []string{chart.NameOfHour(hour), chart.Number(minutes, 1) + " min", "Trucks: " + report.Count(int(h.trucks))}}
			}
			means, p90s = append(means, dot(h.turnMin/h.trucks)), append(p90s, dot(h.p90Min/h.trucks))
		}
		if queued += h.queue; h.weeks > 0 {
			arrivals, queues = append(arrivals, chart.Point{X: x, Y: h.arrivals / h.weeks}), append(queues, chart.Point{X: x, Y: h.queue / h.weeks})
		}
	}
	if len(means) == 0 {
		return nil
	}
	sections := []report.Section{
		weekSection("gate-turn", "Turn time by hour of the week", "Minutes",
			"From joining the queue outside to leaving, by the hour in which a truck left. The 90th percentile is that of each single hour, as a mean over the weeks.",
			chart.Dots{Name: "90th percentile", Colour: chart.Orange, Dots: p90s, Hollow: true}, chart.Dots{Name: "Mean", Colour: chart.Blue, Dots: means}),
		weekSection("gate-week", "Trucks by hour of the week", "Trucks", "The trucks that arrive in an hour, and the queue outside, as means over the weeks.",
			chart.Line{Name: "Arrivals", Colour: chart.Sky, Points: arrivals, Filled: true}, chart.Line{Name: "Queue", Colour: chart.Vermilion, Points: queues}),
	}
	if queued > 0 {
		s := report.Section{ID: "gate-queue", Title: "Queue at the gate", Intro: "The trucks that wait outside for a lane, as the mean of each hour."}
		sections = append(sections, r.run.Steps(s, chart.Axis{Title: "Trucks"}, report.Series{Trace: r.queue, Line: chart.Line{Name: "Queue", Colour: chart.Vermilion}}))
	}
	return sections
}

func weekSection(id, title, unit, intro string, layers ...chart.Layer) report.Section {
	xy := chart.XY{Label: title, X: chart.WeekAxis(), Y: chart.Axis{Title: unit}, Layers: layers}
	return report.Section{ID: id, Title: title, Intro: intro, Figure: xy.Figure()}
}
