package level

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// Plain is for a level to embed whose models declare their own figures and charts. It keeps no books,
// gives no orders and adds nothing to a report.
type Plain struct{}

// CheckAbsent implements scenario.Level.
func (Plain) CheckAbsent(*scenario.Document) error { return nil }

// Books implements twin.Level.
func (Plain) Books(twin.Run, []twin.Books) twin.Books { return NoBooks{} }

// Decision implements twin.Level.
func (Plain) Decision(any, bool) *results.Decision { return nil }

// Figures implements kpi.Level.
func (Plain) Figures() []core.Figure { return nil }

// Variables implements kpi.Level.
func (Plain) Variables() rules.Variables { return nil }

// Report implements report.Level.
func (Plain) Report(*report.Run) report.Part { return NoPart{} }

// NoBooks are books that do nothing. Others can embed them.
type NoBooks struct{}

// Stepped implements core.Observer.
func (NoBooks) Stepped(core.Time, *core.Output) error { return nil }

// Settled implements core.Observer.
func (NoBooks) Settled(core.Time) error { return nil }

// ShowProgress implements twin.Books.
func (NoBooks) ShowProgress(*progress.Meter) {}

// AddFacts implements twin.Books.
func (NoBooks) AddFacts(*results.Summary) {}

// Close implements twin.Books.
func (NoBooks) Close(*twin.Outcome, bool) error { return nil }

// AddKPIs implements twin.Books.
func (NoBooks) AddKPIs(map[string]float64) {}

// Variables implements twin.Books.
func (NoBooks) Variables(map[string]float64) rules.Variables { return nil }

// NoPart is a part of a report that shows nothing. Others can embed it.
type NoPart struct{}

// Add implements report.Part.
func (NoPart) Add(tsdb.Point) {}

// Needs implements report.Skimmer.
func (NoPart) Needs(tsdb.Point) report.Need { return report.NoPoints }

// Facts implements report.Part.
func (NoPart) Facts() []report.Fact { return nil }

// Charts implements report.Part.
func (NoPart) Charts() []report.Section { return nil }

// Tables implements report.Part.
func (NoPart) Tables() []report.Section { return nil }
