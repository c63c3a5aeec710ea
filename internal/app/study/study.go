// Package study compares policies on the same random numbers.
//
// A study is a fixed list of jobs, each one replication of one policy in one setting. A job needs
// nothing from any other, and the comparison is a function of the jobs' rows alone. So it does not
// matter where, when or in what order they ran.
package study

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/output/version"
)

// Limits that catch a slip of the finger before it fills the memory.
const (
	maxSettings = 10_000
	maxJobs     = 2_000_000
)

// A Study is a comparison that has been checked and is ready to run.
type Study struct {
	// Base is the scenario before any policy or setting. Its [study] table has the flags in it.
	Base *scenario.Scenario
	// Transport says where the built-in components run; inside the host if it is empty.
	Transport twin.Transport

	policies []policy
	axes     []axis
	settings []setting
	// variants are in the order of settings, and within each of policies.
	variants []variant
	hash     string
}

type variant struct {
	results.Variant
	scenario *scenario.Scenario
}

// Plan reads the study of a document, and reports the mistakes of all its variants.
func Plan(ctx context.Context, document *scenario.Document, flags Flags) (*Study, error) {
	base, err := flags.load(document)
	if err != nil {
		return nil, err
	}
	s := &Study{Base: base}
	var policyErr, axisErr error
	s.policies, policyErr = readPolicies(base)
	s.axes, axisErr = readAxes(base)
	if axisErr == nil {
		s.settings, axisErr = grid(base, s.axes)
	}
	if axisErr != nil {
		return nil, errors.Join(policyErr, axisErr)
	}
	if jobs := len(s.settings) * len(s.policies) * base.Study.Replications; jobs > maxJobs {
		return nil, mistake.New("the study has %d runs, and the limit is %d; vary less, or ask for fewer replications", jobs, maxJobs)
	}
	if err := s.learnKeys(ctx); err != nil {
		return nil, errors.Join(policyErr, err)
	}
	if err := distinct(errors.Join(policyErr, s.loadVariants(ctx), s.checkKPI())); err != nil {
		return nil, err
	}
	return s, s.digest()
}

func (s *Study) loadVariants(ctx context.Context) error {
	var mistakes []error
	for _, setting := range s.settings {
		for _, p := range s.policies {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			v := variant{Variant: results.Variant{Policy: p.name, Setting: setting.Name}}
			document, err := p.document(s.Base, setting.changes)
			if err == nil {
				v.scenario, err = twin.CheckVariant(ctx, s.Base, document)
			}
			s.variants, mistakes = append(s.variants, v), append(mistakes, err)
		}
	}
	return errors.Join(mistakes...)
}

// distinct reports once a mistake that many variants share.
func distinct(err error) error {
	seen := map[string]bool{}
	return errors.Join(slices.DeleteFunc(mistake.Split(err), func(err error) bool {
		again := seen[err.Error()]
		seen[err.Error()] = true
		return again
	})...)
}

// legend describes the figures that any variant can have.
func (s *Study) legend() results.Legend {
	legend := results.Legend{Currency: s.Base.Cost.Currency, LoadUnit: s.Base.Calls.LoadUnit}
	for _, v := range s.variants {
		if v.scenario != nil {
			legend = legend.Or(v.scenario.Legend)
		}
	}
	return legend
}

// checkKPI passes where no variant was sound enough to say what figures there are.
func (s *Study) checkKPI() error {
	legend := s.legend()
	if err := legend.CheckKey(s.Base.Study.KPI); err != nil && len(legend.Figures) > 0 {
		place, _ := s.Base.Document.Place("study.kpi")
		return mistake.At(place, 0, "%v", err)
	}
	return nil
}

// digest works out the hash by which an interrupted study is known again.
func (s *Study) digest() error {
	hash := sha256.New()
	fmt.Fprintln(hash, version.String(), s.Base.Study.Replications)
	for _, v := range s.variants {
		fmt.Fprintf(hash, "%q %q\n", v.Policy, v.Setting)
		if err := v.scenario.Digest(hash); err != nil {
			return err
		}
	}
	s.hash = hex.EncodeToString(hash.Sum(nil))
	return nil
}

// policyKey says whether a key is one of a policy's settings, which other policies may lack.
func policyKey(key string) bool {
	return strings.HasPrefix(key, "policy.") && strings.Count(key, ".") >= 2
}
