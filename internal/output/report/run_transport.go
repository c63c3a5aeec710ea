package report

import (
	"fmt"
	"sort"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
)

// transportSections are those of a run that moves containers one by one.
func (r *run) transportSections() []section {
	if r.summary.Vehicles == 0 && len(r.traces.containers.Points()) == 0 { // a killed run has no counts
		return nil
	}
	return []section{
		r.equipmentSection(),
		r.rate(section{ID: "containers", Title: "Containers per hour", Intro: "Carried between quay and stack, by all machines together."},
			r.traces.containers.Trace, chart.Line{Name: "Containers per hour", Colour: chart.Blue}),
		r.rate(section{ID: "crane-waiting", Title: "Crane waiting", Intro: "Quay cranes that are prepared and have no vehicle under them."},
			r.traces.craneWait.Trace, chart.Line{Name: "Cranes waiting", Colour: chart.Orange}),
	}
}

// totalsPeriod is how often the totals of the transport level are sampled.
const totalsPeriod = 15 * time.Minute

// rate draws by how much a running total grows in an hour.
func (r *run) rate(s section, total *chart.Trace, line chart.Line) section {
	if points := total.Points(); len(points) > 1 && r.to.After(r.from) {
		intervals := min(max(int(r.to.Sub(r.from)/totalsPeriod), 1), meanIntervals)
		length := r.to.Sub(r.from) / time.Duration(intervals)
		for i := range intervals {
			from := chart.Seconds(r.from) + float64(i)*length.Seconds()
			growth := totalAt(points, from+length.Seconds()) - totalAt(points, from)
			line.Points = append(line.Points, chart.Point{X: from, Y: growth / length.Hours()})
		}
		s.Intro += fmt.Sprintf(" Each step is the mean over %s minutes.", chart.Number(length.Minutes(), 0))
	}
	line.Stepped, line.Filled = true, true
	return r.overTime(s, chart.Axis{Title: line.Name}, line)
}

// totalAt interpolates a running total, which is level before its first point and after its last.
func totalAt(points []chart.Point, x float64) float64 {
	i := sort.Search(len(points), func(i int) bool { return points[i].X > x })
	if i == 0 || i == len(points) {
		return points[max(i-1, 0)].Y
	}
	before, after := points[i-1], points[i]
	return before.Y + (after.Y-before.Y)*(x-before.X)/(after.X-before.X)
}
