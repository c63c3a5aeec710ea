// Package conformance checks that a command is a sound plugin, whatever it is written in.
package conformance

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/host"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// Options say what is tested, and on what.
type Options struct {
	Command []string
	// Sets are the plugin's settings, each KEY=VALUE.
	Sets []string
	// Scenario is a file or an example to run it in. Empty means a small one that suits it.
	Scenario string
	// Table is its place in the scenario. Empty means the one that its messages point to.
	Table string
	// Timeout, unless 0, replaces the scenario's plugin_timeout.
	Timeout time.Duration
}

// Status is how a check came out.
type Status string

// A check is skipped where an earlier one that it builds on has failed.
const (
	Passed  Status = "passed"
	Failed  Status = "failed"
	Skipped Status = "skipped"
)

// A Check is one line of a report.
type Check struct {
	Name   string `json:"name"`
	Status Status `json:"status"`
	Detail string `json:"detail"`
}

// Report is what --json prints.
type Report struct {
	Format  int      `json:"format"`
	Command []string `json:"command"`
	Passed  bool     `json:"passed"`
	Checks  []Check  `json:"checks"`
}

// A pluginTest is one plugin under test, with what the checks so far have found out.
type pluginTest struct {
	Options
	named *scenario.Document // nil unless the user named a scenario

	mismatch error
	spec     core.Spec
	document *scenario.Document // with the plugin in its place
	scenario *scenario.Scenario
	firstRun []stepHash
}

// badInput is a mistake in what the user gave, for which the plugin is not to blame.
type badInput struct{ error }

// checks are in the order in which they are made. Each gives what it found, or why it fails.
var checks = []struct {
	name, needs string
	make        func(*pluginTest, context.Context) (string, error)
}{
	{"handshake", "", (*pluginTest).checkHandshake},
	{"protocol", "handshake", (*pluginTest).checkProtocol},
	{"spec", "protocol", (*pluginTest).checkSpec},
	{"settings", "spec", (*pluginTest).checkSettings},
	{"unknown-key", "settings", (*pluginTest).checkUnknownKey},
	{"run", "settings", (*pluginTest).checkRun},
	{"determinism", "run", (*pluginTest).checkDeterminism},
	{"exit-with-stream", "protocol", (*pluginTest).checkExitWithStream},
	{"exit-with-host", "protocol", (*pluginTest).checkExitWithHost},
}

// Test makes every check, and passes each to done as it ends. An error is never the plugin's fault.
func Test(ctx context.Context, options Options, done func(Check)) (*Report, error) {
	t := &pluginTest{Options: options}
	if err := t.openNamed(); err != nil {
		return nil, err
	}
	report := &Report{Format: 1, Command: options.Command, Passed: true}
	blockedBy := map[string]string{}
	for _, c := range checks {
		check := Check{Name: c.name, Status: Passed}
		var err error
		if blocker := blockedBy[c.needs]; blocker != "" {
			check.Status, check.Detail, blockedBy[c.name] = Skipped, "needs "+blocker, blocker
		} else if check.Detail, err = c.make(t, ctx); err != nil {
			check.Status, check.Detail, blockedBy[c.name], report.Passed = Failed, err.Error(), c.name, false
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if bad, is := errors.AsType[badInput](err); is {
			return nil, bad.error
		}
		report.Checks = append(report.Checks, check)
		done(check)
	}
	return report, nil
}

func (t *pluginTest) checkHandshake(ctx context.Context) (string, error) {
	process, err := host.Launch(ctx, host.Command{Name: "under test", Args: t.Command, Timeout: t.Timeout})
	switch _, wrongVersion := errors.AsType[*host.VersionError](err); {
	case err == nil:
		t.spec, err = process.Describe(), process.Close()
	case wrongVersion:
		t.mismatch, err = err, nil
	}
	return "it starts and says where it listens", err
}

func (t *pluginTest) checkProtocol(context.Context) (string, error) {
	return fmt.Sprintf("version %d", wire.Version), t.mismatch
}
