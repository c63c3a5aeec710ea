package accesslevel

import (
	"time"

	"github.com/quaytwin/quaytwin/internal/level"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/tsdb"
)

// reportPart draws the depth of water, where a run has a tide.
type reportPart struct {
	level.NoPart
	run   *report.Run
	depth *chart.Trace
}

// Report implements report.Level.
func (Level) Report(r *report.Run) report.Part {
	return &reportPart{run: r, depth: chart.NewTrace(report.MaxPoints)}
}

func (r *reportPart) Add(p tsdb.Point) {
	if at := p.Time.In(time.UTC); p.Kind == "water" && p.ID == "channel" && !at.Before(r.run.Drawn.From) && r.run.Holds(at) {
		for _, f := range p.Fields {
			if f.Key == "depth_m" {
				r.depth.Add(chart.Seconds(at), report.NumberOf(f))
			}
		}
	}
}

func (r *reportPart) Needs(p tsdb.Point) report.Need {
	if p.Kind == "water" && !r.run.IsPast(p) {
		return report.AllPoints
	}
	return report.NoPoints
}

func (r *reportPart) Charts() []report.Section {
	if len(r.depth.Points()) == 0 {
		return nil
	}
	s := report.Section{ID: "tide", Title: "Tide", Intro: "The depth of water in the channel."}
	line, y := chart.Line{Name: "Depth", Colour: chart.Sky, Points: r.depth.Points()}, chart.Axis{Title: "Metres"}
	if r.depth.Thinned() {
		return []report.Section{r.run.Steps(s, y, report.Series{Trace: r.depth, Line: line})}
	}
	return []report.Section{r.run.OverTime(s, y, line)}
}
