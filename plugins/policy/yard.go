package policy

import "github.com/quaytwin/quaytwin/core"

// Yard gives a fresh copy of each policy that stacks containers. The first is the default.
func Yard() []core.Component {
	return []core.Component{
		newByDeparture(),
		newLowest(),
		newRandom(),
		newStackingRules(),
	}
}
