// Package relocation says where a container that is in the way should go, in a bay whose order of
// retrieval is known. Only containers above the next one to leave are moved.
package relocation

import (
	"math"
	"slices"
)

// A Bay has, for each stack from the ground up, when its containers leave. Of equal ones the upper leaves first.
type Bay struct {
	Stacks [][]int64
	Tiers  int
}

// A Planner keeps its storage between calls. The zero value is ready to use.
type Planner struct {
	trial Bay
	// first has, for each stack of the trial, when its first container leaves.
	first []int64
}

const never = math.MaxInt64

// Best gives the stack for the top container of another, or -1 if none has room. It tries each, plays
// the rest of the bay out by the min-max rule, and takes the one with the fewest moves. A tie goes to
// the rule's own choice.
func (p *Planner) Best(bay Bay, from int) int {
	p.load(bay)
	best := p.minMax(from)
	if best < 0 {
		return best
	}
	byRule, fewest := best, p.try(bay, from, best, math.MaxInt)
	for to, stack := range bay.Stacks {
		if to == from || to == byRule || len(stack) >= bay.Tiers {
			continue
		}
		if moves := p.try(bay, from, to, fewest); moves < fewest {
			best, fewest = to, moves
		}
	}
	return best
}

func (p *Planner) load(bay Bay) {
	n := len(bay.Stacks)
	p.trial = Bay{Stacks: slices.Grow(p.trial.Stacks[:0], n)[:n], Tiers: bay.Tiers}
	p.first = p.first[:0]
	for i, stack := range bay.Stacks {
		p.trial.Stacks[i] = append(p.trial.Stacks[i][:0], stack...)
		p.first = append(p.first, firstOf(stack))
	}
}

func firstOf(stack []int64) int64 {
	if len(stack) == 0 {
		return never
	}
	return slices.Min(stack)
}

// try counts the moves that empty the bay after a first one. It stops at the limit.
func (p *Planner) try(bay Bay, from, to, limit int) (moves int) {
	p.load(bay)
	p.push(to, p.pop(from))
	for moves < limit {
		leaves := slices.Min(p.first)
		if leaves == never {
			break
		}
		next := slices.Index(p.first, leaves)
		for p.top(next) != leaves {
			moves++
			if to := p.minMax(next); to >= 0 {
				p.push(to, p.pop(next))
			} else { // it is set aside and put back, which leaves it one tier lower
				stack := p.trial.Stacks[next]
				wanted := slices.Index(stack, leaves)
				moves += 2*(len(stack)-wanted-1) - 1
				p.trial.Stacks[next] = append(slices.Delete(stack, wanted, wanted+1), leaves)
			}
		}
		p.pop(next)
	}
	return moves
}

// minMax is the rule of Caserta, Schwarze and Voss. Of the stacks on which the container is in nobody's way
// it takes the one that is needed soonest, which spares the others. Failing that, it takes the one that is needed last.
func (p *Planner) minMax(from int) int {
	leaves, best := p.top(from), -1
	for to, first := range p.first {
		if to == from || len(p.trial.Stacks[to]) >= p.trial.Tiers {
			continue
		}
		if best < 0 || p.first[best] < leaves && first > p.first[best] || first >= leaves && first < p.first[best] {
			best = to
		}
	}
	return best
}

func (p *Planner) top(stack int) int64 { return p.trial.Stacks[stack][len(p.trial.Stacks[stack])-1] }

func (p *Planner) push(stack int, leaves int64) {
	p.trial.Stacks[stack] = append(p.trial.Stacks[stack], leaves)
	p.first[stack] = min(p.first[stack], leaves)
}

func (p *Planner) pop(stack int) int64 {
	leaves := p.top(stack)
	p.trial.Stacks[stack] = p.trial.Stacks[stack][:len(p.trial.Stacks[stack])-1]
	if leaves == p.first[stack] {
		p.first[stack] = firstOf(p.trial.Stacks[stack])
	}
	return leaves
}
