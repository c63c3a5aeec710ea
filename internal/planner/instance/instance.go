// Package instance reads the public benchmarks of discrete berth allocation, and verifies plans for
// them. It shares no code with the search whose plans it judges.
package instance

import (
	"fmt"
	"maps"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// An Instance is a quay and its ships. Times are whole numbers in a unit that the files do not name.
type Instance struct {
	Berths []Berth
	Ships  []Ship
}

// A Berth takes one ship at a time between its opening and closing.
type Berth struct{ Opens, Closes int }

// A Ship must leave by its deadline, and costs its weight for each unit of time in port.
type Ship struct {
	Arrival, Deadline, Weight int
	// Handling is its time alongside by berth, or NotAllowed.
	Handling []int
}

// NotAllowed is the handling time of a ship at a berth that it may not use.
const NotAllowed = -1

// layouts are the kinds of file, by name.
var layouts = map[string]func(*numbers, *Instance){"cordeau": readCordeau, "kramer": readKramer}

// Kinds names the kinds of file that Parse reads.
func Kinds() []string { return slices.Sorted(maps.Keys(layouts)) }

// Parse reads the text of a file of the given kind. The file's name is for mistakes.
func Parse(kind, file string, text []byte) (*Instance, error) {
	if layouts[kind] == nil {
		return nil, mistake.New("unknown kind of instance %q; %s", kind, mistake.Hint(kind, Kinds()))
	}
	instance, err := parse(kind, file, text)
	if err == nil {
		return instance, nil
	}
	for _, other := range Kinds() {
		if _, otherErr := parse(other, file, text); otherErr == nil {
			return nil, fmt.Errorf("%w; it reads as a %s instance, so try --instance %[2]s", err, other)
		}
	}
	return nil, err
}

func parse(kind, file string, text []byte) (*Instance, error) {
	n := newNumbers(file, text)
	ships, berths := n.next(1, mostShips, "the number of ships"), n.next(1, mostBerths, "the number of berths")
	if n.err != nil {
		return nil, n.err
	}
	instance := &Instance{Berths: make([]Berth, berths), Ships: make([]Ship, ships)}
	layouts[kind](n, instance)
	n.end(fmt.Sprintf("a %s instance with ships = %d and berths = %d", kind, ships, berths))
	return instance, n.err
}
