package policy

import "github.com/quaytwin/quaytwin/core"

// Yard gives a fresh copy of each policy that stacks containers.
func Yard() []core.Component {
	return []core.Component{
		newLowest(),
		newRandom(),
	}
}
