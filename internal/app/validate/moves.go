package validate

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// ScoreMoves compares the twin's containers with those recorded in the window. A row may give a ship
// by the id or the name of one of the calls.
func ScoreMoves(twin []results.Move, calls []results.Call, field []scenario.RecordedMove, window Window) *results.MoveScores {
	scores := &results.MoveScores{Recorded: len(field), ByCrane: []results.CraneScores{}, Unmatched: []results.Finding{}}
	twin, field = slices.Clone(twin), slices.Clone(field)
	slices.SortStableFunc(twin, func(a, b results.Move) int { return a.AtQuay.Compare(b.AtQuay) })
	slices.SortStableFunc(field, func(a, b scenario.RecordedMove) int { return a.Time().Compare(b.Time()) })
	index := indexMoves(twin, calls)
	index.numberInOrder(field, twin)
	for _, row := range field {
		if !window.holds(row.Time()) {
			continue
		}
		move, fault := index.claim(row)
		if fault != "" {
			scores.Unmatched = append(scores.Unmatched, results.Finding{Kind: "unmatched", ID: row.Ship, Line: row.Line, Text: fault})
			continue
		}
		scores.Pairs = append(scores.Pairs, results.MovePair{
			Twin: *move, Crane: cmp.Or(row.Crane, "Q"+strconv.Itoa(move.Crane)), AtQuay: row.AtQuay, AtStack: row.AtStack,
			QuayError: secondsOff(move.AtQuay, row.AtQuay), StackError: secondsOff(move.AtStack, row.AtStack), CycleError: results.Unknown(),
		})
	}
	slices.SortFunc(scores.Unmatched, func(a, b results.Finding) int { return cmp.Compare(a.Line, b.Line) })
	scoreCycles(twin, scores.Pairs)
	scores.Matched, scores.MoveErrors = len(scores.Pairs), moveErrors(scores.Pairs)
	scores.PerCraneHour = perCraneHour(scores.Pairs)
	byCrane := map[string][]results.MovePair{}
	for _, p := range scores.Pairs {
		byCrane[p.Crane] = append(byCrane[p.Crane], p)
	}
	for _, name := range slices.SortedFunc(maps.Keys(byCrane), table.CompareNames) {
		scores.ByCrane = append(scores.ByCrane, results.CraneScores{Name: name, MoveErrors: moveErrors(byCrane[name])})
	}
	return scores
}

// A container is named by its number and its ship's id, name or nothing.
type container struct {
	ship   string
	number int
}

// A moveIndex finds the twin's move that a row means.
type moveIndex struct {
	byID, byOther map[container][]*results.Move
	claimedOn     map[*results.Move]int // by line
	names         map[string]string     // of the calls, by id
}

func indexMoves(twin []results.Move, calls []results.Call) moveIndex {
	names := map[string]string{}
	for _, call := range calls {
		names[call.ID] = call.Name
	}
	x := moveIndex{map[container][]*results.Move{}, map[container][]*results.Move{}, map[*results.Move]int{}, names}
	for i, move := range twin {
		if key := (container{move.Ship, move.Number}); move.Ship != "" {
			x.byID[key] = append(x.byID[key], &twin[i])
		}
		for _, ship := range slices.Compact([]string{"", names[move.Ship]}) {
			key := container{ship, move.Number}
			x.byOther[key] = append(x.byOther[key], &twin[i])
		}
	}
	return x
}

// numberInOrder gives each row that has no number the twin's container in the same place of an order: that
// of its ship if the twin knows the ship, and else that of its crane. Both lists are in order of time.
func (x moveIndex) numberInOrder(field []scenario.RecordedMove, twin []results.Move) {
	if !slices.ContainsFunc(field, func(row scenario.RecordedMove) bool { return row.Number == 0 }) {
		return
	}
	ofShip, ofCrane, cranes := map[string][]results.Move{}, map[int][]results.Move{}, map[string]bool{}
	for _, move := range twin {
		for _, ship := range slices.Compact([]string{move.Ship, x.names[move.Ship]}) {
			ofShip[ship] = append(ofShip[ship], move)
		}
		ofCrane[move.Crane] = append(ofCrane[move.Crane], move)
	}
	for _, row := range field {
		cranes[row.Crane] = true
	}
	names := slices.SortedFunc(maps.Keys(cranes), table.CompareNames)
	for i := range field {
		var moves []results.Move
		row, crane := &field[i], slices.Index(names, field[i].Crane)+1
		if _, known := ofShip[row.Ship]; known && row.Ship != "" && len(x.names) > 0 {
			moves, ofShip[row.Ship] = ofShip[row.Ship], ofShip[row.Ship][min(1, len(ofShip[row.Ship])):]
		} else {
			moves, ofCrane[crane] = ofCrane[crane], ofCrane[crane][min(1, len(ofCrane[crane])):]
		}
		if len(moves) > 0 {
			row.Ship, row.Number = moves[0].Ship, moves[0].Number
		}
	}
}

// perCraneHour is the gross rate of the moves with a recorded time at the quay.
func perCraneHour(pairs []results.MovePair) results.Rates {
	rate := func(of func(p *results.MovePair) (crane string, at time.Time)) results.Number {
		place, visits := map[[2]string]int{}, [][]float64{}
		for i := range pairs {
			if pairs[i].AtQuay.IsZero() {
				continue
			}
			crane, at := of(&pairs[i])
			key := [2]string{crane, pairs[i].Twin.Ship}
			if _, seen := place[key]; !seen {
				place[key], visits = len(visits), append(visits, nil)
			}
			visits[place[key]] = append(visits[place[key]], unixSeconds(at))
		}
		var gross grossRate
		for _, times := range visits {
			gross.add(times)
		}
		return gross.perHour()
	}
	none := results.Unknown()
	return results.Rates{
		Twin:  rate(func(p *results.MovePair) (string, time.Time) { return strconv.Itoa(p.Twin.Crane), p.Twin.AtQuay }),
		Field: rate(func(p *results.MovePair) (string, time.Time) { return p.Crane, p.AtQuay }),
		Naive: none, TwinP10: none, TwinP90: none,
	}
}

// claim gives a row its move, or says why it has none.
func (x moveIndex) claim(row scenario.RecordedMove) (move *results.Move, fault string) {
	key := container{row.Ship, row.Number}
	moves := x.byID[key]
	if moves == nil {
		moves = x.byOther[key]
	}
	switch {
	case row.Number == 0:
		return nil, "the twin has fewer moves on this ship or crane"
	case len(moves) == 0:
		return nil, fmt.Sprintf("the twin has no %v", key)
	case len(moves) > 1:
		return nil, fmt.Sprintf("%d calls have a %v; put the call's id in the ship column", len(moves), key)
	case x.claimedOn[moves[0]] > 0:
		return nil, fmt.Sprintf("%v is also on line %d", key, x.claimedOn[moves[0]])
	}
	x.claimedOn[moves[0]] = row.Line
	return moves[0], ""
}

func (c container) String() string {
	if c.ship == "" {
		return fmt.Sprintf("container %d", c.number)
	}
	return fmt.Sprintf("container %d of ship %q", c.number, c.ship)
}

func secondsOff(twin, field time.Time) results.Number {
	if field.IsZero() {
		return results.Unknown()
	}
	return results.Number(twin.Sub(field).Seconds())
}

// scoreCycles compares, for each container, the time since its quay crane's last handover for the
// same ship. Where the twin's container before it was not recorded, the field's time would span
// two cycles, so it is left out. Both lists are in order of their times at the quay.
func scoreCycles(twin []results.Move, pairs []results.MovePair) {
	recorded := map[int]bool{}
	for _, p := range pairs {
		recorded[p.Twin.Job] = !p.AtQuay.IsZero()
	}
	cycles, lastInTwin := map[int]time.Duration{}, map[int]results.Move{}
	for _, move := range twin {
		if last, found := lastInTwin[move.Crane]; found && last.Ship == move.Ship && recorded[last.Job] {
			cycles[move.Job] = move.AtQuay.Sub(last.AtQuay)
		}
		lastInTwin[move.Crane] = move
	}
	lastInField := map[string]*results.MovePair{}
	for i := range pairs {
		p := &pairs[i]
		if p.AtQuay.IsZero() {
			continue
		}
		cycle, known := cycles[p.Twin.Job]
		if last := lastInField[p.Crane]; known && last != nil && last.Twin.Ship == p.Twin.Ship {
			p.CycleError = results.Number((cycle - p.AtQuay.Sub(last.AtQuay)).Seconds())
		}
		lastInField[p.Crane] = p
	}
}

func moveErrors(pairs []results.MovePair) results.MoveErrors {
	var atQuay, atStack, cycles []results.Number
	for _, p := range pairs {
		atQuay, atStack, cycles = append(atQuay, p.QuayError), append(atStack, p.StackError), append(cycles, p.CycleError)
	}
	return results.MoveErrors{AtQuay: sumUp(atQuay), AtStack: sumUp(atStack), Cycle: sumUp(cycles)}
}
