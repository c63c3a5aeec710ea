package report

import (
	"fmt"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// quayFigure is the berth–time chart of a continuous quay.
func (r *run) quayFigure() chart.Figure {
	qt := chart.QuayTime{Label: "Berth–time chart in metres", Zone: r.zone, From: r.from, To: r.drawnUntil(), Strips: r.strips, LengthM: r.summary.QuayM}
	for _, c := range r.calls {
		if !c.Arrival.IsZero() {
			qt.Ships = append(qt.Ships, quayShip(r.visit(c), &c))
		}
	}
	qt.Cranes = r.traces.rail.paths(latest(qt.To, r.to), r.ship)
	return qt.Figure()
}

func quayShip(v chart.Visit, c *results.Call) chart.QuayShip {
	ship := chart.QuayShip{Visit: v, LengthM: c.Length}
	if c.Position != nil {
		ship.PositionM = *c.Position
	}
	return ship
}

// placeOf says where a ship lay: between which metres of a continuous quay, or else at which berth.
func placeOf(c *results.Call) string {
	if c.Position == nil {
		return label(laneOf(c))
	}
	return fmt.Sprintf("%s–%s m", chart.Amount(*c.Position), chart.Amount(*c.Position+c.Length))
}

// metres writes a position, or nothing where there is none.
func metres(position *float64) string {
	if position == nil {
		return ""
	}
	return chart.Number(*position, 1)
}
