package holdplan

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/quaytwin/quaytwin/core"
)

const (
	// packings is how many independent packings a thorough search makes.
	packings = 4
	// A packing gets packRounds for each round of effort.
	packRounds = 2
	// refining is the share of startTemperature at which annealing improves a plan without undoing it.
	refining = 0.1
)

// thorough anneals from the rules, as the plain search does, and from several packings of the ships'
// blocks, and then refines the best of those plans. Each start has its own random stream, so the
// number of cores changes nothing.
func (s Search) thorough(ctx context.Context, site *site) Plan {
	found := make([]candidate, 1+packings)
	failures := make([]error, len(found))
	var group sync.WaitGroup
	for n := range found {
		group.Go(func() {
			failures[n] = core.Catch(func() error { found[n] = s.start(ctx, site, n); return nil })
		})
	}
	group.Wait()
	if err := cmp.Or(failures...); err != nil {
		panic(err) // in the caller's goroutine, where it can be recovered
	}
	best := slices.MinFunc(found, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
	return newAnnealer(site, core.Stream(s.Seed, "holds refining")).improve(ctx, best.choices, refining, s.Effort/2).plan
}

// start gives the plan of the n-th start.
func (s Search) start(ctx context.Context, site *site, n int) candidate {
	if n == 0 {
		return anneal(ctx, site, core.Stream(s.Seed, "holds"), s.Effort)
	}
	random := core.Stream(s.Seed, fmt.Sprint("holds packing ", n))
	blocks := pack(ctx, site, random, packRounds*s.Effort)
	return newAnnealer(site, random).improve(ctx, site.choicesFor(blocks), refining, s.Effort/8)
}
