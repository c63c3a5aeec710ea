package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Join writes the study that the shards in some folders make up. It only reads those folders, and
// writes nothing unless they are all the shards of one study.
func Join(ctx context.Context, dirs []string, o Options) (*Result, error) {
	parts, err := findParts(dirs)
	if err != nil {
		return nil, err
	}
	rows, err := gather(parts)
	if err != nil {
		return nil, err
	}
	first := parts[0]
	if slices.ContainsFunc(parts, func(p *Part) bool {
		return p.Outline.Scenario != first.Outline.Scenario || p.Outline.KPI != first.Outline.KPI
	}) {
		fmt.Fprintf(o.Log, "warning: the shards differ in the scenario's name or the leading KPI; taking those of %s\n", first.Dir)
	}
	inputs := first.path(results.InputsDir)
	if _, err := os.Stat(inputs); err != nil {
		return nil, mistake.At(first.Dir, 0, "lacks its %s folder; copy the shard whole", results.InputsDir)
	}
	return source{
		outline:    first.Outline,
		saveInputs: func(dir string) error { return os.CopyFS(dir, os.DirFS(inputs)) },
		rows:       func(context.Context, results.Folder) ([]results.Row, error) { return rows, nil },
	}.write(ctx, o)
}

// findParts reads the shards that the folders are or hold, and sorts them by their index.
func findParts(dirs []string) (parts []*Part, err error) {
	var mistakes []error
	for _, dir := range dirs {
		found, err := shardDirs(dir)
		mistakes = append(mistakes, err)
		for _, dir := range found {
			p, err := readPart(dir)
			parts, mistakes = append(parts, p), append(mistakes, err)
		}
	}
	if err := errors.Join(mistakes...); err != nil {
		return nil, err
	}
	slices.SortFunc(parts, func(a, b *Part) int { return cmp.Or(cmp.Compare(a.Index, b.Index), cmp.Compare(a.Dir, b.Dir)) })
	return parts, nil
}

// shardDirs gives dir if it is a shard, and else the shards that are directly in it.
func shardDirs(dir string) (found []string, err error) {
	isShard := func(dir string) bool {
		_, err := os.Stat(filepath.Join(dir, results.ShardFile))
		return err == nil
	}
	if isShard(dir) {
		return []string{dir}, nil
	}
	children, err := os.ReadDir(dir)
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		return nil, mistake.At(dir, 0, "%v", pathErr.Err)
	}
	for _, child := range children {
		if path := filepath.Join(dir, child.Name()); isShard(path) {
			found = append(found, path)
		}
	}
	if len(found) == 0 {
		return nil, mistake.At(dir, 0, "is not a shard, and holds none; compare --shard I/N makes them")
	}
	return found, nil
}

// rows reads the shard's journal, and leaves it as it is. Of two rows for a job the later holds.
func (p *Part) rows() (rows []entry, err error) {
	data, err := os.ReadFile(p.path(journalFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	latest := map[int]entry{}
	for e := range entries(data, jobsOf(p.Outline)) {
		latest[e.Job] = e
	}
	jobs := p.jobs(p.Outline)
	for _, job := range jobs {
		if e, has := latest[job]; has && p.fits(e) {
			rows = append(rows, e)
		}
	}
	switch {
	case !p.finished():
		err = mistake.At(p.Dir, 0, "shard %s is unfinished, with %d of %d runs done; wait for it, or run its command again", p.Shard, len(rows), len(jobs))
	case len(rows) < len(jobs):
		err = mistake.At(p.Dir, 0, "shard %s is damaged: %s has %d of its %d runs; copy it again, or run its command again", p.Shard, journalFile, len(rows), len(jobs))
	}
	return rows, err
}

// fits reports whether a row is of the replication that its job stands for.
func (p *Part) fits(e entry) bool {
	c := p.Outline
	variant, replication := e.Job/c.Replications, e.Job%c.Replications+1
	return e.Policy == c.Policies[variant%len(c.Policies)] && e.Setting == c.Settings[variant/len(c.Policies)].Name &&
		e.Replication == replication && e.Seed == seedOf(c.Seed, replication)
}
