package study

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/app/slurm"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/output/version"
)

// gather gives the rows of all jobs, or names every shard that is mismatched, repeated, unfinished
// or missing.
func gather(parts []*Part) ([]results.Row, error) {
	model := commonest(parts)
	rows, dirs := make([]results.Row, jobsOf(model.Outline)), map[int]string{}
	var mistakes []error
	for _, p := range parts {
		if p.split() != model.split() {
			mistakes = append(mistakes, mistake.At(p.Dir, 0, "shard %s does not match %s: it has %s", p.Shard, model.Dir, p.mismatch(model)))
			continue
		}
		if other, again := dirs[p.Index]; again {
			mistakes = append(mistakes, mistake.At(p.Dir, 0, "shard %s is repeated: it is also in %s; give only one of the two", p.Shard, other))
			continue
		}
		own, err := p.rows()
		dirs[p.Index], mistakes = p.Dir, append(mistakes, err)
		for _, e := range own {
			rows[e.Job] = e.Row
		}
	}
	if made := model.Outline.Version; made != version.String() {
		mistakes = append(mistakes, mistake.At(model.Dir, 0, "was made by quaytwin %s, and this is %s; merge with the release that made the shards", made, version.String()))
	}
	return rows, errors.Join(append(mistakes, missingShards(dirs, model.Of))...)
}

func missingShards(dirs map[int]string, of int) error {
	var missing []int
	for index := 1; index <= of; index++ {
		if dirs[index] == "" {
			missing = append(missing, index)
		}
	}
	switch len(missing) {
	case 0:
		return nil
	case 1:
		return mistake.New("shard %d/%d is missing; give its folder too, or make it with compare --shard %[1]d/%[2]d", missing[0], of)
	}
	return mistake.New("shards %s of %d are missing; give their folders too, or make them with compare --shard I/%[2]d", slurm.Ranges(missing), of)
}

// split is equal for the shards that belong together.
func (p *Part) split() string {
	c := p.Outline
	return fmt.Sprintln(c.Study, c.Version, p.Of, len(c.Settings), len(c.Policies), c.Replications)
}

// commonest gives the first of the largest group of shards, so that the odd one out is blamed.
func commonest(parts []*Part) *Part {
	counts := map[string]int{}
	for _, p := range parts {
		counts[p.split()]++
	}
	return slices.MaxFunc(parts, func(a, b *Part) int { return counts[a.split()] - counts[b.split()] })
}

// mismatch says what sets a shard apart from the model.
func (p *Part) mismatch(model *Part) string {
	var found []string
	compare := func(what string, own, other any) {
		if fmt.Sprint(own) != fmt.Sprint(other) {
			found = append(found, fmt.Sprintf("%s (%v, not %v)", what, own, other))
		}
	}
	a, b := p.Outline, model.Outline
	compare("another quaytwin version", a.Version, b.Version)
	compare("another number of shards", p.Of, model.Of)
	compare("another scenario", a.Scenario, b.Scenario)
	compare("another seed", a.Seed, b.Seed)
	compare("another number of replications", a.Replications, b.Replications)
	compare("other policies", a.Policies, b.Policies)
	if !slices.EqualFunc(a.Settings, b.Settings, func(a, b results.Setting) bool { return a.Name == b.Name }) {
		found = append(found, "other cases or varied values")
	}
	if table := p.otherTable(model); table != "" {
		found = append(found, "another table "+table)
	}
	if len(found) == 0 {
		return "another scenario or --set; compare their " + results.InputsDir + "/" + scenario.FileName
	}
	return strings.Join(found, " and ")
}

// otherTable names a table that both shards have among their inputs, with other contents.
func (p *Part) otherTable(model *Part) (table string) {
	own, others := os.DirFS(p.path(results.InputsDir)), os.DirFS(model.path(results.InputsDir))
	_ = fs.WalkDir(own, ".", func(name string, _ fs.DirEntry, _ error) error { // what cannot be read is not named
		a, ownErr := fs.ReadFile(own, name)
		b, otherErr := fs.ReadFile(others, name)
		if ownErr == nil && otherErr == nil && name != scenario.FileName && !bytes.Equal(a, b) {
			table = name
		}
		return nil
	})
	return table
}
