package twin_test

import (
	"cmp"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

var kills = flag.Int("kills", 5, "how many processes of whole-port to kill in mid-run")

// These tests look at all the children of this process, so none of them runs in parallel.

// children gives their command lines by pid.
func children() map[int]string {
	found := map[int]string{}
	lists, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range lists {
		stat, _ := os.ReadFile(path)
		if fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:])); len(fields) > 1 && fields[1] == strconv.Itoa(os.Getpid()) {
			line, _ := os.ReadFile(filepath.Join(filepath.Dir(path), "cmdline"))
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			found[pid] = strings.ReplaceAll(string(line), "\x00", " ")
		}
	}
	return found
}

func signal(table string, s syscall.Signal) {
	for pid, line := range children() {
		if strings.Contains(line, " plugin serve ") && strings.Contains(line, " "+table+" ") {
			_ = syscall.Kill(pid, s) // it may have gone already
		}
	}
}

// A trial is a run with its steps counted, and something done at some of them.
type trial struct {
	at         map[int]func()
	steps      int
	hash       string
	components map[string]results.Component
	restarts   int
	outcome    *twin.Outcome
	err        error
}

func (r *trial) Stepped(core.Time, *core.Output) error {
	if r.steps++; r.at[r.steps] != nil {
		r.at[r.steps]()
	}
	return nil
}

func (*trial) Settled(core.Time) error { return nil }

// try also checks that no process is left behind.
func try(t *testing.T, s *scenario.Scenario, transport twin.Transport, at map[int]func()) *trial {
	t.Helper()
	started, err := twin.Start(t.Context(), s, transport)
	if err != nil {
		t.Fatal(err)
	}
	r, recorder := &trial{at: at, components: map[string]results.Component{}}, tsdb.NewRecorder(io.Discard, "trial", "twin")
	r.outcome, err = started.Run(t.Context(), twin.Watchers{Trajectories: recorder, Decisions: r, Timed: true})
	r.err, r.hash = cmp.Or(err, started.Close()), recorder.Hash()
	for _, c := range started.Components() {
		r.components[c.Name], r.restarts = c, r.restarts+c.Restarts
	}
	if left := children(); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
	return r
}

func (r *trial) wantSameAs(t *testing.T, calm *trial, what string) {
	t.Helper()
	if r.err != nil || calm.err != nil || r.hash != calm.hash {
		t.Errorf("%s: the trace is %.12s (%v), and undisturbed %.12s (%v)", what, r.hash, r.err, calm.hash, calm.err)
	}
}

func smallPort(t *testing.T, sets ...string) *scenario.Scenario {
	t.Helper()
	return livetest.Example(t, "whole-port", append([]string{"calls.generate.count=2", "calls.generate.load_per_m=0.15", "policy.hinterland.iterations=200"}, sets...)...)
}

const yard = `groups.yard=["crane", "truck", "policy.transport"]`

func TestAKillAtAnyMomentChangesNothing(t *testing.T) {
	need.Slow(t)
	calm, random := try(t, smallPort(t), twin.InProcess, nil), rand.New(rand.NewPCG(1, 2))
	struck := map[string]int{}
	for round, total := 0, 0; total < *kills || round < 2; round++ {
		s, transport := smallPort(t), twin.Isolated
		if round%4 == 1 {
			transport = twin.Process
		}
		var killers sync.WaitGroup
		at := map[int]func(){}
		for _, c := range s.Components {
			delay := time.Duration(random.IntN(500)) * time.Microsecond // so that some die within a step
			at[1+random.IntN(calm.steps)] = func() {
				killers.Go(func() {
					time.Sleep(delay)
					signal(c.Name, syscall.SIGKILL)
				})
			}
		}
		r := try(t, s, transport, at)
		killers.Wait()
		if r.wantSameAs(t, calm, fmt.Sprint("round ", round)); r.restarts == 0 {
			t.Fatal("no kill was noticed")
		}
		for name, c := range r.components { // a kill after a component's last step does not count
			if c.Group == "" || name == "truck" {
				struck[cmp.Or(c.Group, name)], total = struck[cmp.Or(c.Group, name)]+c.Restarts, total+c.Restarts
			}
		}
	}
	t.Logf("restarts: %v", struck)
}

func TestAStoppedProcessIsReplaced(t *testing.T) {
	need.Slow(t)
	calm := try(t, livetest.Example(t, "tanjung-priok"), twin.InProcess, nil)
	r := try(t, livetest.Example(t, "tanjung-priok", "plugin_timeout=5s"), twin.Process, map[int]func(){40: func() { signal("crane", syscall.SIGSTOP) }})
	if r.wantSameAs(t, calm, "stopped"); r.components["crane"].Restarts == 0 {
		t.Error("the crane model was not started again")
	}
}

func TestFaultsOfAPolicyGiveTheRightResultOrAClearError(t *testing.T) {
	calm := try(t, livetest.Example(t, "tanjung-priok"), twin.InProcess, nil)
	for fault, want := range map[string]string{
		"dies once":      "",
		"garbles once":   "",
		"dies":           "given up after plugin_restarts = 3: the process ended (exit status 7)",
		"varies":         "given its inputs again, it answers otherwise from 2014-01-",
		"panics":         "panic: aground",
		"talks for ever": "does not settle",
		"stays busy":     "1000000 steps while nothing else happened",
	} {
		t.Run(fault, func(t *testing.T) {
			if fault == "talks for ever" || fault == "stays busy" {
				need.Slow(t)
			}
			r := try(t, livetest.Example(t, "tanjung-priok", withFault(t, "policy.quay", "fcfs-dbqa", fault, 12)), twin.Process, nil)
			switch {
			case want == "" && r.restarts != 1:
				t.Errorf("%s: %d restarts, and %v", fault, r.restarts, r.err)
			case want == "":
				r.wantSameAs(t, calm, fault)
			case r.err == nil || !strings.Contains(r.err.Error(), want) || !strings.Contains(r.err.Error(), "policy.quay"):
				t.Errorf("%s: got %v, want %q", fault, r.err, want)
			}
		})
	}
}

// A policy that is replaced by another copy of itself gives the run that it would have given alone.
func TestAFallbackTakesOverWhereThePolicyLeftOff(t *testing.T) {
	calm := try(t, smallPort(t, "truck.capacity=2"), twin.InProcess, nil)
	for _, c := range need.Sample(1, []struct {
		table, use, fallback string
		step                 int
	}{
		{"policy.quay", "fcfs-dbqa", "fcfs-dbqa", 5},
		{"policy.transport", "greedy", "greedy", 60},
		{"policy.quay", "rolling", "planner", 5},
		{"policy.transport", "mps", "greedy", 60},
		{"policy.hinterland", "mpc", "direct-truck", 55},
	}) {
		sets := []string{c.table + "={}", withFault(t, c.table, c.use, "panics", c.step), c.table + ".fallback=" + c.fallback, "truck.capacity=2"}
		r := try(t, smallPort(t, sets...), twin.InProcess, nil)
		if took := r.components[c.table].Fallback; r.err != nil || took == nil || took.Use != c.fallback || !strings.Contains(r.outcome.Fallbacks[0], "aground") {
			t.Errorf("%+v: %v, %v", c, took, r.err)
		} else if c.use == c.fallback {
			r.wantSameAs(t, calm, c.use)
		}
	}
}

func TestAnyGroupGivesTheSameTrace(t *testing.T) {
	calm, random := try(t, smallPort(t), twin.InProcess, nil), rand.New(rand.NewPCG(3, 4))
	for trial := range need.Sweep(1, 4) {
		var names []string
		for _, c := range smallPort(t).Components {
			names = append(names, strconv.Quote(c.Name))
		}
		random.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
		sets := []string{"groups.all=[" + strings.Join(names, ",") + "]"}
		if cut := 1 + trial; trial > 0 {
			sets = []string{"groups.one=[" + strings.Join(names[:cut], ",") + "]", "groups.other=[" + strings.Join(names[cut:], ",") + "]"}
		}
		try(t, smallPort(t, sets...), twin.Process, nil).wantSameAs(t, calm, fmt.Sprint(sets))
	}
}

func TestAMistakeWithinAGroupIsBlamedOnItsMember(t *testing.T) {
	sets := []string{`policy.transport={use="rules", order="job.number < 20 ? 1 : [1][job.number]"}`}
	alone, grouped := try(t, smallPort(t, sets...), twin.InProcess, nil), try(t, smallPort(t, sets...), twin.Process, nil)
	if alone.err == nil || grouped.err == nil || alone.err.Error() != grouped.err.Error() || alone.steps != grouped.steps {
		t.Errorf("in-process, at step %d: %v\nin a group, at step %d: %v", alone.steps, alone.err, grouped.steps, grouped.err)
	}
}

func TestAGroupIsKilledInTheMiddleOfALongSprint(t *testing.T) {
	sets := []string{"crane.jobs_per_crane=3000", "policy.transport={use='greedy'}", "truck.spread=0.2", "detail=totals"}
	calm := try(t, livetest.Example(t, "transport-5", sets...), twin.InProcess, nil)
	kill := func() { signal("truck", syscall.SIGKILL) }
	r := try(t, livetest.Example(t, "transport-5", sets...), twin.Process, map[int]func(){calm.steps / 4: kill, calm.steps / 2: kill})
	if r.wantSameAs(t, calm, "killed"); r.components["truck"].Restarts != 2 {
		t.Errorf("%+v in %d steps", r.components["truck"], calm.steps)
	}
}
