package mistake

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func many(n int) error {
	all := make([]error, n)
	for i := range all {
		all[i] = At("port.toml", i+1, "is wrong")
	}
	return errors.Join(all...)
}

func TestFewShowsTheFirstAndCountsTheRest(t *testing.T) {
	if err := many(50); Few(err).Error() != err.Error() || Few(nil) != nil {
		t.Errorf("50 mistakes, or none, were changed: %v", Few(err))
	}
	crash := errors.New("the plugin died")
	err := Few(errors.Join(Few(many(90_000)), Few(many(100)), crash))
	lines := strings.Split(err.Error(), "\n")
	if want := "port.toml:20: is wrong\nthe plugin died\nand 90080 more mistakes"; len(lines) != 22 || strings.Join(lines[19:], "\n") != want {
		t.Errorf("got %d lines, want 22 that end in\n%s", len(lines), want)
	}
	if !Is(err) || !errors.Is(err, crash) {
		t.Error("the causes are lost")
	}
}

func TestOneMistakeIsShortToo(t *testing.T) {
	if text := Few(New("unknown key %s; did you mean seed?", strings.Repeat("é", 400_000))).Error(); len(text) > 1000 || !strings.HasSuffix(text, "seed?") {
		t.Errorf("got %d bytes, want the two ends", len(text))
	}
	names := make([]string, 5000)
	for i := range names {
		names[i] = fmt.Sprint("node", i)
	}
	if hint := Hint("quay", names); len(hint) > 1000 || !strings.HasSuffix(hint, "node59 and 4940 more") {
		t.Errorf("got %.1000s", hint)
	}
	if hint := Hint("nodde4321", names); hint != "did you mean node4321?" {
		t.Errorf("got %.1000s", hint)
	}
}
