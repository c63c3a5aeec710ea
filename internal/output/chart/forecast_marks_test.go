package chart

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"testing"
	"time"
)

// busyForecast has 40 ships at 12 berths, each of which follows the one before at once, or a little before it has left.
func busyForecast(random *rand.Rand, quayM float64) Forecast {
	f := Forecast{Zone: time.UTC, From: hour(0), Now: hour(1), To: hour(72), QuayM: quayM, ShadowName: "Twin", PlanName: "Plan"}
	free := make([]float64, 12)
	for i := range 40 {
		berth := i % len(free)
		if i < len(free) {
			f.Berths, free[berth] = append(f.Berths, fmt.Sprint("B", berth)), 4
		}
		from := free[berth] - 2*float64(random.IntN(2))
		to := from + 10 + 5*random.Float64()
		band := func(at float64) Period {
			return Period{hour(at - 1 - 7*random.Float64()), hour(at + 1 + 7*random.Float64())}
		}
		place := Place{Period{hour(from), hour(to)}, f.Berths[berth], 300 * float64(berth), 280}
		f.Ships = append(f.Ships, ForecastShip{
			Name: fmt.Sprint("Northern Endeavour of Rotterdam ", i), Arrival: hour(from - 20), Place: place, Berthing: band(from), Departure: band(to), Shadow: place, Plan: place,
		})
		free[berth] = to
	}
	return f
}

// marksOf gives the room of each name and band, from the markup.
func marksOf(chart node) (marks []box) {
	number := func(text string) float64 {
		v, _ := strconv.ParseFloat(text, 64)
		return v
	}
	for _, name := range chart.find(".name") {
		if x, y := number(name.attr("x")), number(name.attr("y")); name.Text != "" {
			marks = append(marks, box{x, y - 9, x + textWidth(name.Text) - 0.2, y + 2})
		}
	}
	for _, band := range chart.find(".whisker") {
		d := regexp.MustCompile(`[0-9.]+`).FindAllString(band.attr("d"), 3)
		marks = append(marks, box{number(d[0]), number(d[1]) - 2.5, number(d[2]), number(d[1]) + 2.5})
	}
	return marks
}

func TestNamesAndBandsOfABusyForecastDoNotCollide(t *testing.T) {
	for seed := range uint64(20) {
		chart := onlyPanel(t, busyForecast(rand.New(rand.NewPCG(seed, 0)), 3600*float64(seed%2)).Figure())
		marks := marksOf(chart)
		for i, a := range marks {
			for _, b := range append(chart.boxes(".planned"), append(chart.boxes(".shadow"), marks[:i]...)...) {
				if max(a.left, b.left) < min(a.right, b.right) && max(a.top, b.top) < min(a.bottom, b.bottom) {
					t.Fatalf("seed %d: %v collides with %v", seed, a, b)
				}
			}
		}
		want(t, fmt.Sprint("names, bands and plans of seed ", seed), []int{len(chart.find(".plain")), len(chart.find(".whisker")), len(chart.find(".planned"))}, 40, 80, 40)
	}
}
