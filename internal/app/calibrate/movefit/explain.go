package movefit

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

const minuteLayout = "2006-01-02T15:04"

func add(sentences *[]string, format string, values ...any) {
	*sentences = append(*sentences, fmt.Sprintf(format, values...))
}

// explain puts the fit, and its limits, in sentences.
func (p *problem) explain(r *Result) {
	p.explainCranes(r)
	p.explainFleet(r)
	explainYard(r)
	if off := r.Twin.BetweenStops/r.Field.BetweenStops - 1; math.Abs(off) > 0.05 {
		add(&r.Warnings, "between stops the fitted twin makes %.1f moves per crane-hour, and the field made %.1f; check the scenario's own vehicles, yard and transport policy",
			r.Twin.BetweenStops, r.Field.BetweenStops)
	}
	if r.Ships == 0 {
		add(&r.Warnings, "the history names no ships, so a crane's time between two ships counts as a stop; set moves.columns.ship")
	}
	for _, key := range []string{"crane.time_between_breakdowns", "crane.breakdowns", "shifts"} {
		if p.isSet(key) {
			add(&r.Warnings, "the fitted stops include every breakdown and break in the history, so with %s some count twice", key)
		}
	}
}

func (p *problem) explainCranes(r *Result) {
	add(&r.Findings, "A crane's own cycle (crane.cycle_s) has a median of %.0f s and a mean of %.0f s. %.0f%% of containers are the second of a twin lift.",
		r.All.MedianS(), r.All.MeanS, 100*r.All.TwinShare)
	for _, s := range r.All.Stops {
		add(&r.Findings, "A %s comes once in %.0f moves and takes %.0f min on average (%d seen).", s.Name, s.EveryMoves, s.MeanMin, s.Seen)
	}
	if r.ResolutionS >= 30 {
		add(&r.Unpinned, "Times are rounded to %.0f s, so a gap of 0 may be a twin lift or a short cycle. Their split rests on the cycle being log-normal.", r.ResolutionS)
	}
	add(&r.Unpinned, "A gap of up to %.1f min counts as a cycle, and a longer one as a stop. A stop may be a hatch cover, a break, a breakdown, or work that the history leaves out, such as loading.", p.longest/60)
	gaps := secondsOf(p.field.gaps)
	stops := those(gaps, func(seconds float64) bool { return seconds > p.longest })
	// The standard deviation of a sum of stops that come at random is the root of the sum of their squares.
	if doubt := 2 * floats.Norm(stops, 2) / floats.Sum(gaps); doubt >= 0.03 {
		add(&r.Unpinned, "Stops take %.0f%% of the cranes' time, and the longest took %.1f h. With so few, moves per crane-hour are known only to about %.0f%% either way.",
			100*floats.Sum(stops)/floats.Sum(gaps), slices.Max(stops)/3600, 100*doubt)
	}
}

func (p *problem) explainFleet(r *Result) {
	f := r.Fleet
	for _, name := range p.standIns {
		add(&r.Findings, "%s comes too often to be one vehicle, and is not counted. Vehicles that it stands for are missing from the fleet.", table.Quote(name))
	}
	if f == nil {
		why, whose := "The history names no vehicles", "so many that no crane waits"
		if len(countNames(p.moves, vehicleOf)) > 0 {
			why = "The names under vehicle are too few, or do not come and go as vehicles do"
		}
		if p.isSet("truck.vehicles") {
			whose = "the scenario's own"
		}
		add(&r.Unpinned, "%s. truck.vehicles = %d is %s, and the history cannot tell a slow crane from one that waited.", why, r.Vehicles, whose)
		return
	}
	add(&r.Findings, "%d vehicles were at work at one time, of %d names. They look %s: %.0f%% of trips end at the crane where they began. The median trip takes %.1f min.",
		f.AtWork, f.Named, f.Pooling, 100*f.SameCraneShare, f.TripS/60)
	if f.Bottleneck {
		add(&r.Findings, "Vehicles held the cranes up: cycles were %.0f%% shorter when the vehicle was already back. The crane's own cycle is fitted on those moves.", 100*f.WaitShare)
		add(&r.Unpinned, "Where cranes wait, their own cycle is less certain than the rate of work, and so is the gain from more vehicles.")
	} else {
		add(&r.Unpinned, "Cycles were much the same when the vehicle was already back. Any waiting that remains is in the fitted cycle, so the twin shows what fewer vehicles would cost, but little gain from more.")
	}
	add(&r.Unpinned, "A vehicle that stood by and took no container leaves no trace, so the fleet may have been larger.")
	if f.SharedShare >= 0.05 && r.Yard.From == fromTrips {
		add(&r.Unpinned, "%.0f%% of containers seem to have shared a vehicle with another, while the twin's vehicles take one at a time.", 100*f.SharedShare)
	}
}

func explainYard(r *Result) {
	switch y := r.Yard; y.From {
	case fromScenario:
		add(&r.Findings, "The yard is left as the scenario has it.")
	case fromNothing:
		add(&r.Unpinned, "The history says nothing of the yard, so drives and stack cranes take no time. Before asking how many vehicles are needed, give the yard under [truck] and calibrate again.")
	case fromTrips:
		add(&r.Findings, "A vehicle needs %.1f min from the quay to the stack and back (truck.apron_m, at %v m/s).", 2*y.DriveS/60, speed)
		if !r.Fleet.Bottleneck {
			add(&r.Unpinned, "The round trip is taken from the quickest trips. If even those stood in a queue at the quay it is too long, and the twin will ask for too many vehicles.")
		}
		add(&r.Unpinned, "Without at_stack, driving cannot be told from time at the stack. All of it is written as distance, and the stack cranes are made too many and too quick to matter.")
	case fromBothEnds:
		add(&r.Findings, "A drive between quay and stack takes %.0f s (truck.apron_m, at %v m/s).", y.DriveS, speed)
		add(&r.Unpinned, "A drive cannot be told from the transfer at its end, which is taken to be %v s. All drives between quay and stack are made equally long.", transferS)
		if y.StackCranes > 0 {
			add(&r.Findings, "%d stack cranes need %.0f s for a container, or less if they never had a queue.", y.StackCranes, y.StackCycleS)
		} else {
			add(&r.Unpinned, "The history names no stack cranes. Waiting for them is in the drive, and the twin's are made too many to matter.")
		}
	}
}

// Summary says what was fitted on, and how near the twin comes on those same ships.
func (r *Result) Summary() []string {
	ships := fmt.Sprintf("%d ships", r.Ships)
	switch r.Ships {
	case 0:
		ships = "unnamed ships"
	case 1:
		ships = "1 ship"
	}
	if !r.Until.IsZero() {
		ships += " begun before " + r.Until.Format(time.RFC3339)
	}
	return []string{
		fmt.Sprintf("Fitted on %d moves of %s.", r.Moves, ships),
		fmt.Sprintf("On those the twin makes %.1f moves per crane-hour and the field %.1f; between stops, %.1f and %.1f.",
			r.Twin.PerCraneHour, r.Field.PerCraneHour, r.Twin.BetweenStops, r.Field.BetweenStops),
	}
}

// Write saves the scenario with the fitted values, and with what to know of them as comments.
func (r *Result) Write(s *scenario.Scenario, path string) error {
	fitted, err := s.Variant(r.document)
	if err != nil {
		return err
	}
	comments := slices.Concat([]string{"Written by quaytwin calibrate."}, r.Summary(), []string{
		"Judge it on later ships, with quaytwin validate --from. To run other traffic, put [calls] and berth.count in place of [moves].", "",
	})
	list := func(sentences []string) {
		for _, sentence := range sentences {
			comments = append(comments, wrap("- "+sentence)...)
		}
	}
	list(r.Findings)
	for _, c := range r.Cranes {
		add(&comments, "- Crane %d of crane.each is %s.", c.Number, table.Quote(c.Name))
	}
	for _, warning := range r.Warnings {
		comments = slices.Concat(comments, []string{""}, wrap("Warning: "+warning))
	}
	comments = append(comments, "", "What the history cannot tell:")
	list(r.Unpinned)
	return fitted.WriteFile(path, append(comments, ""))
}

// wrap breaks a sentence into lines of a comment.
func wrap(sentence string) []string {
	const width = 120
	words := strings.Fields(sentence)
	lines := words[:1:1]
	for _, word := range words[1:] {
		if last := &lines[len(lines)-1]; len(*last)+len(word) < width {
			*last += " " + word
		} else {
			lines = append(lines, "  "+word)
		}
	}
	return lines
}
