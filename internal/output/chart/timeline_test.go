package chart

import (
	"testing"
	"time"
)

func TestATimelinePlacesCutsAndHighlightsSpans(t *testing.T) {
	figure := Timeline{
		X: Axis{Min: 0, Max: 100}, Highlight: "Critical path",
		States: []State{{"waiting", Orange, true}, {"unused", Green, false}, {"driving", Blue, false}},
		Lanes: []Machine{{Name: "<V1>", Spans: []Span{
			{From: 10, To: 30, State: "driving", Highlighted: true, Details: []string{"to Q1"}},
			{From: 90, To: 150, State: "waiting"},
			{From: 150, To: 160, State: "unused"},
		}}},
	}.Figure()
	svg := onlyPanel(t, figure)
	var edges []float64
	for _, b := range append(svg.boxes(".state"), svg.boxes(".outline")...) {
		edges = append(edges, b.left, b.right)
	}
	want(t, "edges", edges, 200, 400, 1000, 1100, 200, 400)
	want(t, "tooltips", svg.texts("title"), "<V1>: driving\n10 to 30 (20)\nto Q1", "<V1>: waiting\n90 to 150 (60)")
	want(t, "legend", parse(t, figure.Legend).texts("li"), "waiting", "driving", "Critical path")
}

func TestATimelineOfDatesResolvesSeconds(t *testing.T) {
	from := Seconds(hour(8))
	svg := onlyPanel(t, Timeline{
		X: Axis{Zone: time.UTC}, Lanes: []Machine{{Name: "Q1", Spans: []Span{{From: from, To: from + 105, State: "handling"}}}},
	}.Figure())
	want(t, "first ticks", svg.texts(".x")[:2], "08:00:00", "08:00:10")
	want(t, "tooltips", svg.texts("title"), "Q1: handling\n08:00:00 to 08:01:45 (1m45s)")
}
