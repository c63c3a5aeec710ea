package chart

import (
	"slices"
	"strings"
	"testing"
	"time"
)

// tenPeriods has 100 units to a period and one to a metre. With no anchorage, 0 m is at 349.
func tenPeriods(ships ...Visit) BerthTime {
	return BerthTime{Unit: "Period", From: At(0), To: At(10), QuayM: quayHeight, Visits: ships}
}

func lying(name string, from, to, positionM, lengthM float64) Visit {
	return Visit{Name: name, Berthed: At(from), Departed: At(to), PositionM: positionM, LengthM: lengthM}
}

func TestAShipIsARectangleOfMetresAndPeriods(t *testing.T) {
	ship := lying("<Ada>", 2, 5, 100, 120)
	ship.PreferredM, ship.Window = new(0.0), Period{At(1), At(4)}
	ship.Holds = []Period{{At(2), At(3)}, {}, {At(3), At(5)}}
	svg := onlyPanel(t, tenPeriods(ship).Figure())
	want(t, "stay", svg.boxes(".stay"), box{300, 129, 600, 249})
	want(t, "preferred", svg.boxes(".preferred"), box{300, 229, 600, 349})
	want(t, "window", svg.boxes(".window"), box{200, 129, 500, 249})
	want(t, "holds", svg.boxes(".hold"), box{300, 209, 400, 249}, box{400, 129, 600, 169})
	want(t, "name", svg.texts(".name"), "<Ada>")
	want(t, "ticks", svg.texts(".x"), strings.Fields("0 1 2 3 4 5 6 7 8 9 10")...)
	want(t, "anchorage", svg.boxes(".anchorage"))
}

func TestACyclicStayWrapsRound(t *testing.T) {
	week := tenPeriods(lying("Ada", 8, 13, 0, 100))
	week.Cyclic = true
	want(t, "stays", onlyPanel(t, week.Figure()).boxes(".stay"), box{100, 249, 400, 349}, box{900, 249, 1100, 349})
}

func TestACranesPathIsCutAtTheEdgeOfTheChart(t *testing.T) {
	bt := tenPeriods(lying("Ada", 2, 5, 100, 120))
	bt.Cranes = []CranePath{{Legs: []Leg{
		{Period: Period{At(-2), At(2)}, FromM: 0, ToM: 200},
		{Period: Period{At(2), At(3)}, FromM: 200, ToM: 200, State: Working},
		{Period: Period{At(3), At(5)}, FromM: 200, ToM: 200, State: Working},
		{Period: Period{At(5), At(12)}, FromM: 200, ToM: 200, State: Down},
	}}}
	svg := onlyPanel(t, bt.Figure())
	want(t, "way", []string{svg.find(".idle")[0].attr("d")}, "M100 249L300 149L600 149L1100 149")
	want(t, "tooltips", svg.find(".crane")[0].texts("title"),
		"Crane 1, idle or travelling", "Crane 1, working\n2 to 5", "Crane 1, broken down\n5 to 12")
}

func TestALongQuayChartHasEveryShipInSomeStrip(t *testing.T) {
	bt := BerthTime{Zone: time.UTC, From: hour(0), To: hour(4 * 168), QuayM: 500}
	for day := range 28 {
		h := 24 * float64(day)
		bt.Visits = append(bt.Visits, Visit{Arrival: hour(h), Berthed: hour(h + 1), Departed: hour(h + 12), LengthM: 200})
	}
	var stays, waits []int
	for _, panel := range bt.Figure().Panels {
		svg := parse(t, panel.SVG)
		stays, waits = append(stays, len(svg.find(".stay"))), append(waits, len(svg.find(".wait")))
	}
	want(t, "stays and waits in each week", slices.Concat(stays, waits), 7, 7, 7, 7, 7, 7, 7, 7)
}

func TestBothSidesOfAPairedQuayShareAScale(t *testing.T) {
	svg := onlyPanel(t, BerthTime{
		Zone: time.UTC, From: At(0), To: At(10), QuayM: 110, Paired: true,
		Field: []Visit{lying("Ada", 2, 5, 120, 100)}, Visits: []Visit{lying("Ada", 2, 5, 0, 100)},
	}.Figure())
	stays := svg.boxes(".stay")
	want(t, "heights", []float64{stays[0].height(), stays[1].height()}, 100, 100)
}

func TestANameThatIsTooLongLosesTheWordThatAllShare(t *testing.T) {
	svg := onlyPanel(t, tenPeriods(lying("Generated AE1", 0, 5, 0, 30), lying("Generated FD1", 6, 6.5, 0, 30)).Figure())
	want(t, "names", svg.texts(".name"), "Generated AE1", "FD1")
}
