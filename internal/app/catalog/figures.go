package catalog

import (
	"github.com/quaytwin/quaytwin/internal/engine/kpi"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// FigureLevels are the levels that have figures, from the sea inland.
var FigureLevels = As[kpi.Level]()

// Complete adds to a stored legend the descriptions of the built-in figures that it lacks.
func Complete(stored results.Legend) results.Legend { return report.Complete(stored, ReportLevels) }

// ReportLevels are the levels that have sections in a report.
var ReportLevels = As[report.Level]()
