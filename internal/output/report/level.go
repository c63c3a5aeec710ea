package report

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// A Level is what a report needs of a level of the port.
type Level interface {
	Name() string
	// Figures describes the level's figures, for results that were stored without a legend.
	Figures() []core.Figure
	// Report starts the level's part of a run's report. The run may not have the level.
	Report(*Run) Part
}

// A Part is one level's share of a run's report. The run's files are read once, and every part is
// shown each point as it passes. A part keeps only what it will draw, however long the run.
// It may also be a [Skimmer], an [OrderLister], an [OrderDescriber], a [FileReader] or a [Comparer].
//
// TakeOrder and Read run at the same time as Add and Needs, so the two pairs keep their data apart.
type Part interface {
	Add(tsdb.Point)
	// Facts, Charts and Tables give nothing where the run does not have the level.
	Facts() []Fact
	Charts() []Section
	Tables() []Section
}

// A Skimmer says which points it can do without. Those that no part needs are not parsed, and they
// are nearly all of a large run. A part that is not a Skimmer needs every point.
type Skimmer interface {
	// Needs is asked after Add, about the later points of the same entity. It may be shown them all the same.
	Needs(tsdb.Point) Need
}

// A Need is how much a part wants of an entity's points. Each includes those before it.
type Need int

// The needs, from least to most.
const (
	NoPoints Need = iota
	// PointsInView is every point from the view's start on. Of earlier ones, it is the last value of each field.
	PointsInView
	AllPoints
)

// An OrderLister has a table of its own for orders that would crowd the others out of the decisions.
type OrderLister interface {
	// TakeOrder reports whether the decision is one of those.
	TakeOrder(results.Decision) bool
}

// An OrderDescriber puts its level's orders into words, and gives nothing for any other.
type OrderDescriber interface {
	DescribeOrder(results.Decision) string
}

// A FileReader reads further files of the run's folder, after the decisions.
type FileReader interface {
	Read(results.Reader) error
}

// A Comparer adds sections to the page of two runs that overlap in time.
type Comparer interface {
	// Beside is given the same level's part of run B.
	Beside(b Part) []Section
}

// A StudyLevel is a Level with figures that a study's table shows beside the leading one.
type StudyLevel interface {
	StudyColumns() []StudyColumn
}

// A StudyColumn is one such figure.
type StudyColumn struct {
	// Key ends in * for the first few of a family of figures.
	Key string
	// Label, unless it is empty, is shorter than the figure's own.
	Label string
	// Charted gives the figure a chart as well.
	Charted bool
}

// Complete adds to a stored legend the levels' descriptions of the figures that it lacks.
func Complete(stored results.Legend, levels []Level) results.Legend {
	builtIn := results.Legend{Currency: stored.Currency, LoadUnit: stored.LoadUnit}
	for _, level := range levels {
		builtIn.Add(level.Name(), level.Figures())
	}
	return stored.Or(builtIn)
}
