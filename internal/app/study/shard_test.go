package study

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func TestEveryJobIsInOneShardAndEachHasItsShareOfEveryPolicy(t *testing.T) {
	for _, size := range [][4]int{{1, 1, 1, 3}, {12, 6, 1, 6}, {12, 6, 100, 16}, {5, 2, 3, 6}, {4, 3, 2, 50}, {7, 1, 5, 1}} {
		settings, policies, replications, of := size[0], size[1], size[2], size[3]
		c := &results.Comparison{Settings: make([]results.Setting, settings), Policies: make([]string, policies), Replications: replications}
		var all []int
		shares := map[string][]int{}
		for i := range of {
			for _, job := range (Shard{i + 1, of}).jobs(c) {
				all = append(all, job)
				for _, kind := range []string{"all", fmt.Sprint("policy ", job/replications%policies), fmt.Sprint("variant ", job/replications)} {
					if shares[kind] == nil {
						shares[kind] = make([]int, of)
					}
					shares[kind][i]++
				}
			}
		}
		slices.Sort(all)
		if jobs := settings * policies * replications; len(all) != jobs || len(slices.Compact(all)) != jobs || all[jobs-1] != jobs-1 {
			t.Errorf("%v: the shards have the jobs %v", size, all)
		}
		for kind, counts := range shares {
			if slices.Max(counts)-slices.Min(counts) > 1 {
				t.Errorf("%v: the shares of %s are %v", size, kind, counts)
			}
		}
	}
}

var pointTimes = regexp.MustCompile(`(?m)(,decision_ms=\S+)? \d+$`)

// everything is all that a study's folder holds, without the run's name and wall times.
func everything(r *Result) string {
	read := func(name string) string {
		return strings.ReplaceAll(string(must(os.ReadFile(r.Path(name)))), r.Run, "RUN")
	}
	page := regexp.MustCompile(`<td[^>]*>[^<]*</td>\s*</tr>`) // the time per decision ends the rows of the first table
	first, rest, _ := strings.Cut(read(results.ReportFile), "</table>")
	return fmt.Sprint(outcome(r.Dir), pointTimes.ReplaceAllString(read(results.PointsFile), ""), page.ReplaceAllString(first, ""), rest,
		read("inputs/scenario.toml"), must(os.ReadDir(r.Dir)))
}

func TestShardsJoinToTheResultOfOneMachine(t *testing.T) {
	failing := must(Plan(t.Context(), must(catalog.BuiltIn.OpenExample("tanjung-priok")), Flags{
		Overrides: scenario.Overrides{Policies: []string{"fcfs-dbqa", "rules:allow=ship.load < 0"}}, Replications: new(int64(2)),
	}))
	for _, c := range []struct {
		study *Study
		of    int
		fails bool
	}{{small(t), 1, false}, {small(t), 5, false}, {small(t), 27, false}, {failing, 3, true}} {
		whole, wholeErr := c.study.Run(t.Context(), Options{Out: t.TempDir(), Log: io.Discard})
		parent, dirs := t.TempDir(), []string{}
		for index := c.of; index > 0; index-- {
			dirs = append(dirs, filepath.Join(parent, fmt.Sprint("part ", index*7%10, index)))
			if p, err := c.study.RunShard(t.Context(), Shard{index, c.of}, Options{Out: dirs[len(dirs)-1], Log: io.Discard}); p == nil {
				t.Fatal(err)
			}
		}
		for _, given := range [][]string{dirs, {parent}} {
			joined, err := Join(t.Context(), given, Options{Out: t.TempDir(), Log: io.Discard})
			if joined == nil || (err != nil) != c.fails || fmt.Sprint(err) != fmt.Sprint(wholeErr) {
				t.Fatalf("%d shards give %v, and one machine %v", c.of, err, wholeErr)
			}
			if got, want := everything(joined), everything(whole); got != want {
				t.Errorf("%d shards give\n%s\nand one machine\n%s", c.of, got, want)
			}
		}
	}
}

// The shard is left as a scheduler leaves it, which has killed a plugin a moment before its host.
func TestAnInterruptedShardCarriesOnAndForgetsItsFailures(t *testing.T) {
	s, shard, o := small(t), Shard{1, 1}, Options{Out: t.TempDir(), Log: io.Discard}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if p, err := s.RunShard(stopped, shard, o); p != nil || !errors.Is(err, context.Canceled) {
		t.Fatalf("an interrupted shard gives %v, %v", p, err)
	}
	j, killed := must(openJournal(filepath.Join(o.Out, journalFile), s.Jobs())), s.RunJob(t.Context(), 5)
	killed.Status, killed.Error, killed.KPIs = results.Failed, "signal: terminated", nil
	if err := errors.Join(s.RunJobs(t.Context(), []int{7, 0}, 1, j.add), j.add(5, killed), j.file.Close()); err != nil {
		t.Fatal(err)
	}
	var log strings.Builder
	must(s.RunShard(t.Context(), shard, Options{Out: o.Out, Log: &log}))
	joined := must(Join(t.Context(), []string{o.Out}, Options{Out: t.TempDir(), Log: io.Discard}))
	if !strings.Contains(log.String(), "resuming, with 2 of 24 runs done") || outcome(joined.Dir) != runIn(t, s, t.TempDir(), 2) {
		t.Errorf("it says %q, and gives\n%s", &log, outcome(joined.Dir))
	}
}
