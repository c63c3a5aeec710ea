package need

import (
	"runtime"
	"testing"
)

// A spy notes how a test would have ended.
type spy struct {
	testing.TB
	ending string
}

func (s *spy) Skip(...any)  { s.ending = "skips"; runtime.Goexit() }
func (s *spy) Fatal(...any) { s.ending = "fails"; runtime.Goexit() }

func ending(t *testing.T, test func(testing.TB)) string {
	s, done := &spy{TB: t, ending: "runs"}, make(chan struct{})
	go func() {
		defer close(done)
		test(s)
	}()
	<-done
	return s.ending
}

func TestWhatIsMissingSkipsATestOrFailsItUnderCI(t *testing.T) {
	t.Setenv("QUAYTWIN_SLOW", "1")
	for name, test := range map[string]func(testing.TB){
		"a program": func(t testing.TB) { Program(t, "no-such-program") },
		"a module":  func(t testing.TB) { Python(t, "no_such_module") },
		"a file":    func(t testing.TB) { Shared(t, "data/no-such-file") },
	} {
		for ci, want := range map[string]string{"": "skips", "true": "fails"} {
			t.Setenv("CI", ci)
			if got := ending(t, test); got != want {
				t.Errorf("with CI=%q a test that lacks %s %s, want it %s", ci, name, got, want)
			}
		}
	}
}

func TestSlowTestsAndWholeSweepsRunWhenAskedForOrUnderCI(t *testing.T) {
	for _, c := range []struct {
		ci, slow, ending string
		size             int
	}{{"", "", "skips", 2}, {"", "1", "runs", 50}, {"true", "", "runs", 50}} {
		t.Setenv("CI", c.ci)
		t.Setenv("QUAYTWIN_SLOW", c.slow)
		if got, size := ending(t, Slow), Sweep(2, 50); got != c.ending || size != c.size {
			t.Errorf("%+v: a slow test %s, and a sweep has %d cases", c, got, size)
		}
		if cases := Sample(2, make([]int, 50)); len(cases) != c.size {
			t.Errorf("%+v: the sample has %d cases", c, len(cases))
		}
	}
}
