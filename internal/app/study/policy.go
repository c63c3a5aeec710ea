package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// A policy is one of those that a study compares.
type policy struct {
	// name is what results call it. choice is as for --policy, or empty for the scenario's own.
	name, choice, place string
	// level is the table that its choice replaces.
	level string
	// ignores has the keys that the study's settings leave alone for this policy: those that it
	// lacks, and those that its choice gives a value.
	ignores map[string]bool
}

// readPolicies gives the policies that exist, and the mistakes of the others.
func readPolicies(s *scenario.Scenario) (policies []policy, err error) {
	if len(s.Study.Policies) == 0 {
		i := slices.IndexFunc(s.Components, func(c scenario.Component) bool { return strings.HasPrefix(c.Name, "policy.") })
		own := s.Components[max(0, i)] // a gate alone has no policy, and goes by its model
		return []policy{{name: cmp.Or(own.Use, own.Name), ignores: map[string]bool{}}}, nil
	}
	var mistakes []error
	times := map[string]int{}
	for i, choice := range s.Study.Policies {
		p := policy{name: choice, choice: choice, ignores: map[string]bool{}}
		p.place, _ = s.Document.Place(fmt.Sprint("study.policies.", i))
		if times[choice]++; times[choice] > 1 {
			p.name = fmt.Sprintf("%s #%d", choice, times[choice])
		}
		level, err := s.Document.Clone().UsePolicy(p.place, choice)
		if err != nil {
			mistakes = append(mistakes, err)
			continue
		}
		p.level = level
		_, assignments, _ := strings.Cut(choice, ":")
		for _, assignment := range scenario.SplitList(assignments) {
			key, _, _ := strings.Cut(assignment, "=")
			p.ignores[level+"."+strings.TrimSpace(key)] = true
		}
		policies = append(policies, p)
	}
	warnOfNamesakes(s, policies)
	return policies, errors.Join(mistakes...)
}

// warnOfNamesakes warns of a name that was taken for one level's policy, though its rival's level has one of that name too.
func warnOfNamesakes(s *scenario.Scenario, policies []policy) {
	for _, p := range policies {
		name, _, _ := strings.Cut(p.choice, ":")
		if slices.Contains(s.Document.NamedPolicies(), name) {
			continue
		}
		for _, rival := range policies {
			if rival.level != p.level && slices.Contains(s.Document.Catalog.Names(rival.level), name) {
				s.Warn(fmt.Sprintf("the policy %s is that of [%s]; for that of [%s], write %s.%s",
					name, p.level, rival.level, strings.TrimPrefix(rival.level, "policy."), name))
			}
		}
	}
}

// document is the scenario with this policy, in one setting. The order is that of Document.Apply.
func (p policy) document(base *scenario.Scenario, changes []change) (*scenario.Document, error) {
	d := base.Document.Clone()
	var mistakes []error
	set := func(named bool) {
		for _, c := range changes {
			if strings.HasPrefix(c.Key, "policies.") == named && !p.ignores[c.Key] {
				mistakes = append(mistakes, d.Set(c.place, c.Key, c.Value))
			}
		}
	}
	set(true)
	if p.choice != "" {
		_, err := d.UsePolicy(p.place, p.choice)
		mistakes = append(mistakes, err)
	}
	set(false)
	return d, errors.Join(mistakes...)
}

// learnKeys finds which policies lack a key that the study changes. A key that all of them lack is
// given to all, so that they report it.
func (s *Study) learnKeys(ctx context.Context) error {
	asked := map[string]bool{}
	for _, setting := range s.settings {
		for _, c := range setting.changes {
			if asked[c.Key] || !policyKey(c.Key) {
				continue
			}
			asked[c.Key] = true
			lacking, err := s.lacking(ctx, c.Key)
			if err != nil {
				return err
			}
			for _, p := range lacking {
				p.ignores[c.Key] = p.ignores[c.Key] || len(lacking) < len(s.policies)
			}
		}
	}
	return nil
}

func (s *Study) lacking(ctx context.Context, key string) (lacking []policy, err error) {
	for _, p := range s.policies {
		d, _ := p.document(s.Base, nil) // its mistakes come out when its variants are loaded
		loaded, _ := s.Base.Variant(d)
		i := slices.IndexFunc(loaded.Components, func(c scenario.Component) bool { return strings.HasPrefix(key, c.Name+".") })
		if i < 0 || d.Get(key) != nil {
			continue
		}
		spec, err := twin.Describe(ctx, loaded, loaded.Components[i])
		if err != nil {
			return nil, err
		}
		wanted := firstPart(strings.TrimPrefix(key, loaded.Components[i].Name+"."))
		if !slices.ContainsFunc(spec.Settings, func(s core.Setting) bool { return firstPart(s.Key) == wanted }) {
			lacking = append(lacking, p)
		}
	}
	return lacking, nil
}

// firstPart gives "at" of "at.NAME.length_m" and of "at[].length_m".
func firstPart(key string) string { return key[:strings.IndexAny(key+".", ".[")] }
