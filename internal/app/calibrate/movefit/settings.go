package movefit

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// mostStacks keeps the table of drives small.
const mostStacks = 200

// document is the scenario with the fitted values.
func (p *problem) document(r *Result) (*scenario.Document, error) {
	settings := map[string]any{"crane.use": "cycles", "crane.spread": nil, "crane.cycles_file": nil, "crane.each": nil, "truck.use": "terminal"}
	for key, value := range r.All.settings() {
		settings["crane."+key] = value
	}
	var own []any
	for _, c := range r.Cranes {
		table := c.settings()
		table["crane"] = p.craneKey(c)
		own = append(own, table)
	}
	if own != nil {
		settings["crane.each"] = own
	}
	if r.Fleet != nil {
		settings["truck.pooling"] = r.Fleet.Pooling
	}
	settings["truck.vehicles"] = int64(r.Vehicles)
	maps.Copy(settings, r.Yard.settings(len(p.cranes)))
	if !p.isSet("crane.count") {
		settings["crane.count"] = int64(len(p.cranes))
	}
	// A vehicle must hear of a container in time to drive to the crane.
	if ahead := 2 + math.Ceil(1.5*r.Yard.DriveS/r.All.MeanS/(1-r.All.TwinShare)); ahead > 4 && !p.isSet("crane.lookahead") {
		settings["crane.lookahead"] = int64(min(ahead, 100))
	}
	document := p.scenario.Document.Clone()
	return document, change(document, settings)
}

// craneKey is how crane.each refers to a crane: by its number, which also holds with calls in place of the
// history. The history's own names come first there, so it avoids a spelling that is another crane's name.
func (p *problem) craneKey(c Crane) any {
	number := strconv.Itoa(c.Number)
	if c.Name == number || !slices.Contains(p.cranes, number) {
		return int64(c.Number)
	}
	for number = "Q" + number; number != c.Name && slices.Contains(p.cranes, number); {
		number = "Q0" + number[1:]
	}
	return number
}

func change(document *scenario.Document, settings map[string]any) error {
	var mistakes []error
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		mistakes = append(mistakes, document.Set("calibrate", key, settings[key]))
	}
	return errors.Join(mistakes...)
}

func (c Crane) settings() map[string]any {
	stops := []any{}
	for _, s := range c.Stops {
		stops = append(stops, map[string]any{"name": s.Name, "every_moves": int64(math.Round(s.EveryMoves)), "duration_min": s.DurationMin})
	}
	return map[string]any{"cycle_s": c.distribution(), "twin_share": math.Round(c.TwinShare*1000) / 1000, "stops": stops}
}

func (y Yard) settings(quayCranes int) map[string]any {
	if y.From == fromScenario {
		return nil
	}
	// Stack cranes of which nothing is known are so many and so quick that no vehicle waits for one.
	stacks, prepare, transfer := min(10*quayCranes, mostStacks), 0.0, 1.0
	if y.From == fromBothEnds {
		transfer = transferS
	}
	if y.StackCranes > 0 {
		stacks, prepare = y.StackCranes, y.StackCycleS-transferS
	}
	settings := map[string]any{
		"truck.stack_cranes": int64(stacks), "truck.prepare": fmt.Sprintf("%.0fs", prepare), "truck.transfer": fmt.Sprintf("%.0fs", transfer), "truck.finish": nil,
		"truck.apron_m": int64(math.Round(y.DriveS * speed)), "truck.speed_m_per_s": int64(speed), "truck.crane_spacing_m": int64(0), "truck.stack_spacing_m": int64(0),
		"truck.spread": nil,
	}
	if spread := math.Round(y.Spread*100) / 100; spread > 0 {
		settings["truck.spread"] = spread
	}
	return settings
}

// vehicles is the history's number, or else the scenario's, or else so many that no crane waits for one.
func (p *problem) vehicles(r *Result) int {
	if r.Fleet != nil {
		return r.Fleet.AtWork
	}
	if given, ok := p.scenario.Document.Get("truck.vehicles").(int64); ok {
		return int(given)
	}
	perCrane := 6 + 2*math.Ceil(2*r.Yard.DriveS/r.All.MeanS/(1-r.All.TwinShare))
	return min(len(p.cranes)*int(perCrane), 5000)
}
