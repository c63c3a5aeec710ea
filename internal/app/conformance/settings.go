package conformance

import (
	"context"
	"errors"
	"fmt"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

const unknownKey = "no_such_setting"

func (t *pluginTest) checkSettings(ctx context.Context) (_ string, err error) {
	if err = t.placePlugin(); err == nil {
		t.scenario, err = twin.Load(ctx, t.document)
	}
	if err != nil {
		return "", badInput{err}
	}
	err = start(ctx, t.scenario)
	if mistake.Is(err) {
		err = fmt.Errorf("%w\ngive its settings with --set KEY=VALUE", err)
	}
	if table, _ := t.document.Get(t.Table).(map[string]any); len(table) > 1 {
		return "it accepts those given", err
	}
	return "it accepts its defaults", err
}

func (t *pluginTest) checkUnknownKey(ctx context.Context) (string, error) {
	document := t.document.Clone()
	if err := document.Set("plugin test", t.Table+"."+unknownKey, int64(1)); err != nil {
		return "", badInput{err}
	}
	s, err := t.scenario.Variant(document)
	if err != nil {
		return "", badInput{err}
	}
	switch err := start(ctx, s); {
	case err == nil:
		return "", errors.New("it accepts the key " + unknownKey + ", so a misspelt setting would go unnoticed")
	case !mistake.Is(err):
		return "", fmt.Errorf("it fails on the key %s without naming it as a mistake: %w", unknownKey, err)
	}
	return "it refuses the key " + unknownKey, nil
}

func start(ctx context.Context, s *scenario.Scenario) error {
	started, err := twin.Start(ctx, s, twin.InProcess)
	if err != nil {
		return err
	}
	return started.Close()
}
