package holdplan

import (
	"reflect"
	"runtime"
	"testing"
)

func TestAThoroughSearchIsNoWorseAndTheSameOnOneCore(t *testing.T) {
	for seed := range uint64(4) {
		p, search := randomProblem(seed, 25, 5, 4), Search{Seed: seed, Effort: 300, Thorough: true}
		plain := search.start(t.Context(), newSite(p), 0).plan
		plan, _, _ := search.Run(t.Context(), p)
		if got, other := scoreOf(t, p, plan), scoreOf(t, p, plain); got > other {
			t.Errorf("seed %d: got %v, and annealing alone %v", seed, got, other)
		}
		cores := runtime.GOMAXPROCS(1)
		again, _, _ := search.Run(t.Context(), p)
		if runtime.GOMAXPROCS(cores); !reflect.DeepEqual(plan, again) {
			t.Errorf("seed %d: one core gives another plan", seed)
		}
	}
}
