package chart

import (
	"math"
	"strings"
	"testing"
)

func TestXYGeometry(t *testing.T) {
	// One unit is 100 across from x = 100, and 30 up from y = 190.
	points := []Point{{0, 1}, {2, math.NaN()}, {4, 6}, {9, 2}}
	figure := XY{
		X: Axis{Title: "Hours", Max: 10}, Y: Axis{Title: "Ships", Whole: true},
		Layers: []Layer{
			Band{Name: "Range", Ranges: []Range{{0, 0, 1}, {5, 2, 3}}},
			Line{Name: "Steps", Points: points, Stepped: true},
			Line{Name: "<Slope>", Points: points, Filled: true},
			Line{Name: "Empty"},
		},
	}.Figure()
	svg := onlyPanel(t, figure)

	var paths []string
	for _, p := range svg.find("path") {
		paths = append(paths, p.attr("d"))
	}
	want(t, "paths", paths,
		"M100 160L600 160L600 100L1100 100L1100 130L600 130L600 190L100 190",
		"M100 160L500 160L500 10L1000 10L1000 130L1100 130",
		"M100 160L500 10L1000 130L1000 190L100 190",
		"M100 160L500 10L1000 130")
	want(t, "titles", svg.texts(".axis-title"), "Ships", "Hours")
	want(t, "tooltips", svg.texts("title")[:3], "Range", "Steps: 1\n0", "Steps: 6\n4")
	want(t, "legend", parse(t, figure.Legend).texts("li"), "Range", "Steps", "<Slope>")
}

func TestLongLineIsDrawnToItsEnd(t *testing.T) {
	var line Line
	for i := range 1001 {
		line.Points = append(line.Points, Point{float64(i), 1})
	}
	d := onlyPanel(t, XY{Layers: []Layer{line}}.Figure()).find(".line")[0].attr("d")
	if strings.Count(d, "L") != 1000 || !strings.HasSuffix(d, "L1100 10") {
		t.Errorf("the path is %s", d)
	}
}

func TestNothingToDraw(t *testing.T) {
	want(t, "XY", XY{Layers: []Layer{Line{Name: "Empty"}}}.Figure().Panels)
	want(t, "berth–time", tenHours().Figure().Panels)
}
