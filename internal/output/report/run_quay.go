package report

import (
	"fmt"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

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
