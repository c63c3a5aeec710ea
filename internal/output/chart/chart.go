// Package chart draws charts as SVG to be placed inside an HTML page.
//
// A chart is a plain value with a Figure method. The markup has classes but no ids, styles or
// scripts, so any number of charts can share a page under a strict content security policy. The
// page supplies CSS once. Every string given to this package is treated as users' text.
package chart

import (
	_ "embed"
	"html/template"
)

// CSS styles every chart. A page may override its --chart-* variables.
//
//go:embed chart.css
var CSS string

// SliderJS works the slider of each figure that Slides.
//
//go:embed slider.js
var SliderJS string

// A Figure is a drawn chart.
type Figure struct {
	Legend template.HTML
	// Panels holds one drawing, or several where a long period is cut into strips. It is empty
	// where there was nothing to draw.
	Panels []Panel
	// Slides says that the legend has a slider, for which the page supplies [SliderJS].
	Slides bool
}

// A Panel is one SVG element, which scales to the width it is given.
type Panel struct {
	// Caption tells a strip from its neighbours. A lone panel has none.
	Caption string
	SVG     template.HTML
}

// Every chart has the same width and side margins, so that charts of one period line up.
const (
	width     = 1120.0
	plotLeft  = 100.0
	plotRight = 1100.0
	plotWidth = plotRight - plotLeft
	// axisHeight is the room under a plot for two lines of tick labels and a title.
	axisHeight = 54.0
)
