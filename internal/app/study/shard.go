package study

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

const maxShards = 100_000

// A Shard is one of the parts into which a study is split. Its index counts from 1.
type Shard struct {
	Index int `json:"shard"`
	Of    int `json:"of"`
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Of) }

func (s Shard) valid() bool { return 1 <= s.Index && s.Index <= s.Of && s.Of <= maxShards }

// ParseShard reads I/N.
func ParseShard(text string) (Shard, error) {
	index, of, _ := strings.Cut(text, "/")
	i, indexErr := strconv.Atoi(index)
	n, ofErr := strconv.Atoi(of)
	if s := (Shard{i, n}); indexErr == nil && ofErr == nil && s.valid() {
		return s, nil
	}
	return Shard{}, mistake.At("--shard "+text, 0, "expected I/N, such as 2/8, where I counts from 1 to N and N is at most %d", maxShards)
}

// jobs lists the shard's jobs. What a job costs depends most on its policy and then on its
// setting, so they are dealt like cards in that order, and every shard gets its share of each, to
// within one. The settings are shuffled, or a grid whose period is the number of shards would
// give one of them all the heavy ones.
func (s Shard) jobs(c *results.Comparison) (jobs []int) {
	next := s.Index - 1 // how many cards go to others before this shard's turn
	for policy := range c.Policies {
		for _, setting := range core.Stream(uint64(policy), "shards").Perm(len(c.Settings)) {
			for ; next < c.Replications; next += s.Of {
				jobs = append(jobs, (setting*len(c.Policies)+policy)*c.Replications+next)
			}
			next -= c.Replications
		}
	}
	slices.Sort(jobs)
	return jobs
}

// A Part is the folder of a shard, as its shard.json describes it. Its rows are in its journal.
type Part struct {
	Dir    string `json:"-"`
	Format int    `json:"format"`
	Shard
	// Status is Failed where the shard has finished and any of its replications failed.
	Status results.Status `json:"status"`
	Runs   int            `json:"runs"`
	// Outline is the comparison of the whole study, without results.
	Outline *results.Comparison `json:"comparison"`
}

func (p *Part) path(name string) string { return filepath.Join(p.Dir, name) }

func (p *Part) finished() bool { return p.Status == results.Complete || p.Status == results.Failed }

func (p *Part) save() error { return results.WriteJSON(p.path(results.ShardFile), p) }

func readPart(dir string) (*Part, error) {
	p := &Part{Dir: dir}
	if err := results.ReadJSON(p.path(results.ShardFile), p); err != nil {
		return nil, err
	}
	if c := p.Outline; !p.valid() || c == nil || c.Replications < 1 || c.Replications > maxJobs || jobsOf(c) < 1 || jobsOf(c) > maxJobs {
		return nil, mistake.At(p.path(results.ShardFile), 0, "is damaged: it does not say which shard of which study it is")
	}
	return p, nil
}
