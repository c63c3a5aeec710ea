package chart

import (
	"strings"
	"testing"
	"time"
	_ "time/tzdata"
)

func labels(ticks []tick) string {
	var all []string
	for _, t := range ticks {
		if t.context != "" {
			t.label += " (" + t.context + ")"
		}
		all = append(all, t.label)
	}
	return strings.Join(all, "; ")
}

func TestNumberTicks(t *testing.T) {
	for _, c := range []struct {
		axis      Axis
		low, high float64
		want      string
	}{
		{Axis{}, 5, 984398, "0; 200,000; 400,000; 600,000; 800,000; 1,000,000"},
		{Axis{}, 0, 0.3, "0; 0.1; 0.2; 0.3"},
		{Axis{}, -12, 7, "−15; −10; −5; 0; 5; 10"},
		{Axis{}, 0, 3.5e7, "0; 10 M; 20 M; 30 M; 40 M"},
		{Axis{Whole: true}, 0, 0, "0; 1"},
		{Axis{Max: 7}, 0, 1, "0; 2; 4; 6"},
	} {
		if got := labels(c.axis.layOut(c.low, c.high, 0, 1, 5).ticks); got != c.want {
			t.Errorf("%v to %v: got %s, want %s", c.low, c.high, got, c.want)
		}
	}
}

func TestTimeTicks(t *testing.T) {
	for _, c := range []struct{ zone, from, to, want string }{
		{"Asia/Kathmandu", "2024-05-01T12:00:00Z", "2024-05-02T07:00:00Z", "18:00 (1 May 2024); 00:00 (2 May 2024); 06:00; 12:00"},
		// Berlin had no 02:00 that day, and São Paulo no midnight on the 4th.
		{"Europe/Berlin", "2024-03-30T23:00:00Z", "2024-03-31T03:00:00Z", "00:00 (31 Mar 2024); 01:00; 03:00; 04:00; 05:00"},
		{"America/Sao_Paulo", "2018-11-02T12:00:00Z", "2018-11-06T12:00:00Z", "Sat 3 (Nov 2018); Sun 4; Mon 5; Tue 6"},
		{"UTC", "2024-12-18T00:00:00Z", "2025-01-15T00:00:00Z", "23 Dec (2024); 30 Dec; 6 Jan (2025); 13 Jan"},
		{"UTC", "2024-02-10T00:00:00Z", "2025-04-20T00:00:00Z", "Apr (2024); Jul; Oct; Jan (2025); Apr"},
		{"UTC", "2013-06-01T00:00:00Z", "2031-01-01T00:00:00Z", "2015; 2020; 2025; 2030"},
	} {
		zone, err := time.LoadLocation(c.zone)
		if err != nil {
			t.Fatal(err)
		}
		from, _ := time.Parse(time.RFC3339, c.from)
		to, _ := time.Parse(time.RFC3339, c.to)
		if got := labels(timeTicks(from.In(zone), to, 5)); got != c.want {
			t.Errorf("%s from %s: got %s, want %s", c.zone, c.from, got, c.want)
		}
	}
}

func TestNumbers(t *testing.T) {
	want(t, "numbers", []string{Number(-1234567.891, 2), Number(-0.001, 2), Number(999.9, 0), Amount(1200), Amount(0.5), Amount(0)},
		"−1,234,567.89", "0.00", "1,000", "1,200", "0.5", "0")
}
