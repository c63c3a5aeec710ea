package catalog

import (
	"github.com/quaytwin/quaytwin/internal/engine/kpi"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// FigureLevels are the levels that have figures, from the sea inland.
var FigureLevels = As[kpi.Level]()

// Legend describes the built-in figures, for stored results that do not describe their own.
func Legend() results.Legend { return kpi.NewSet(FigureLevels, "", "").Legend }

// ReportLevels are the levels that have sections in a report.
var ReportLevels = As[report.Level]()
