package chart

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

// tenHours makes an hour 100 units wide, from x = 100.
func tenHours(visits ...Visit) BerthTime {
	return BerthTime{Zone: time.UTC, From: hour(0), To: hour(10), Lanes: []Lane{{Name: "north"}, {Name: "south"}}, Visits: visits}
}

func visit(name string, arrival, berthed, departed float64) Visit {
	return Visit{Name: name, Lane: "north", Arrival: hour(arrival), Berthed: hour(berthed), Departed: hour(departed)}
}

func TestVisitGeometry(t *testing.T) {
	v := visit("Aurora", 1, 2, 8)
	v.Lane, v.WorkStarted, v.WorkEnded, v.Details = "south", hour(3), hour(7.5), []string{"Load 900"}
	v.Cranes = []Point{{Seconds(hour(1)), 0}, {Seconds(hour(3)), 3}, {Seconds(hour(4)), 3}, {Seconds(hour(5)), 1},
		{Seconds(hour(7.45)), 2}, {Seconds(hour(7.5)), 0}}
	bt := tenHours(v)
	bt.Lanes[0].Closed = []Period{{hour(-5), hour(1)}, {From: hour(9)}, {hour(11), hour(12)}}
	svg := onlyPanel(t, bt.Figure())

	// The anchorage runs from y = 1 to 26, north to 84 and south to 142.
	want(t, "wait", svg.boxes(".wait"), box{200, 7, 300, 22})
	want(t, "stay", svg.boxes(".stay"), box{300, 88, 900, 138})
	want(t, "manoeuvres", svg.boxes(".manoeuvre"), box{300, 105, 400, 138}, box{850, 105, 900, 138})
	want(t, "cranes", svg.boxes(".cranes"), box{400, 105, 600, 138}, box{600, 127, 845, 138}, box{845, 116, 850, 138})
	want(t, "counts that fit", svg.texts(".count"), "3", "1")
	want(t, "closures", svg.boxes(".closed"), box{100, 26, 200, 84}, box{1000, 26, 1100, 84})
	want(t, "tooltip", svg.find(".visit")[0].texts("title"), "Aurora\nLoad 900")
}

func TestNameTooLongForItsBlockTakesFreeRoom(t *testing.T) {
	svg := onlyPanel(t, tenHours(visit("Hemmed in", 0, 0, 0.1), visit("Roomy", 0.2, 0.2, 4), visit("Beside", 4, 4, 4.1),
		visit("Long", 6, 6, 8), visit("Last", 8, 8, 10)).Figure())
	var placed []string
	for _, name := range svg.find(".name") {
		placed = append(placed, name.Text+" at "+name.attr("x"))
	}
	want(t, "names", placed, "Roomy at 123", "Beside at 503", "Long at 703", "Last at 903")
}

func TestUnservedShipsRunToTheEnd(t *testing.T) {
	svg := onlyPanel(t, tenHours(
		Visit{Name: "Waits", Arrival: hour(4)},
		Visit{Name: "Stuck", Lane: "north", Arrival: hour(6), Berthed: hour(6)},
	).Figure())
	want(t, "unserved", svg.boxes(".unserved"), box{500, 7, 1100, 22}, box{700, 30, 1100, 80})
}

func TestWaitingShipsNeverOverlap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, ships := range []int{5, 40, 600} {
		var visits []Visit
		for range ships {
			arrival := float64(random.IntN(20)) / 4
			visits = append(visits, visit("Ship", arrival, arrival+float64(1+random.IntN(16))/4, 10))
		}
		svg := onlyPanel(t, tenHours(visits...).Figure())
		bars, anchorage := svg.boxes(".wait"), svg.boxes(".anchorage")[0]
		if len(bars) != ships {
			t.Fatalf("%d bars for %d ships", len(bars), ships)
		}
		for i, a := range bars {
			if a.height() < 1 || a.top < anchorage.top || a.bottom > anchorage.bottom {
				t.Fatalf("bar %v is too thin, or outside %v", a, anchorage)
			}
			for _, b := range bars[:i] {
				if a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom {
					t.Fatalf("%v overlaps %v", a, b)
				}
			}
		}
	}
}

func TestLongPeriodIsCutIntoWeeksWithShips(t *testing.T) {
	// Ten hours are 60 units wide in a week, and too narrow in a fortnight.
	bt := tenHours(visit("A", 30, 30, 40), visit("Across", 163, 163, 173), visit("Late", 700, 700, 710))
	bt.From, bt.To = hour(30), hour(710)
	var captions, names []string
	for _, panel := range bt.Figure().Panels {
		captions = append(captions, panel.Caption)
		for _, group := range parse(t, panel.SVG).find(".visit") {
			names = append(names, group.texts("title")...)
		}
	}
	want(t, "captions", captions, "20 Jan 2014 – 26 Jan 2014", "27 Jan 2014 – 2 Feb 2014", "17 Feb 2014 – 23 Feb 2014")
	want(t, "ships", names, "A", "Across", "Across", "Late")
}

func TestStripsAreBounded(t *testing.T) {
	bt := tenHours(visit("Brief", 0, 0, 1), Visit{Name: "Forgotten", Arrival: hour(0)})
	bt.To = hour(50 * 365 * 24)
	if n := len(bt.Figure().Panels); n < 2 || n > maxStrips {
		t.Errorf("fifty years took %d strips", n)
	}
}

func TestLastingQueueIsBounded(t *testing.T) {
	bt := tenHours()
	for i := range 500 {
		bt.Visits = append(bt.Visits, visit("Ship", 0, float64(20*i), float64(20*i+10)))
	}
	bt.To = hour(10_000)
	drawn := 0
	for _, panel := range bt.Figure().Panels {
		drawn += strings.Count(string(panel.SVG), `class="visit"`)
	}
	if drawn < 500 || drawn > 500+maxRepeats {
		t.Errorf("500 ships were drawn %d times", drawn)
	}
}

func TestNamesStayText(t *testing.T) {
	const hostile = `</text><script>"&'`
	bt := tenHours(visit(hostile, 0, 0, 8), visit("a\x00\x1b\u202e\xff\nb", 8, 8, 10))
	bt.Label = hostile
	svg := onlyPanel(t, bt.Figure())
	want(t, "names", svg.texts(".name"), hostile, "a\ufffd\ufffd\ufffd\ufffd b")
	want(t, "label", []string{svg.attr("aria-label")}, hostile)
}

func TestFit(t *testing.T) {
	// A Chinese character and an ellipsis are each one em wide, which is 12 units.
	want(t, "fitted", []string{fit("中远海运之星", 80), fit("中远海运之星", 55), fit("中远海运之星", 30), fit(strings.Repeat("海", 1e5), 55)},
		"中远海运之星", "中远海…", "", "海海海…")
}
