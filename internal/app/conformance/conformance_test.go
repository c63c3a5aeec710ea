package conformance

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

func self(args ...string) []string { return append([]string{os.Args[0]}, args...) }

// script is a shell script in which $0 is the test binary.
func script(text string) []string { return []string{"sh", "-c", text, os.Args[0]} }

func test(t *testing.T, options Options) *Report {
	t.Helper()
	if _, err := exec.LookPath(options.Command[0]); err != nil && options.Command[0] == "sh" {
		t.Skip("needs sh")
	}
	report, err := Test(t.Context(), options, func(Check) {})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestSoundPluginsOfEveryKindPass(t *testing.T) {
	t.Setenv("INFLUX_TOKEN", "secret") // a plugin that is given it does not start
	for place, options := range map[string]Options{
		"[policy.quay] of busy-terminal":    {Command: self("policy.quay", "planner")},
		"[policy.quay] of tidy-cranes":      {Command: self("policy.quay", "fcfs-dbqa"), Scenario: "tidy-cranes"},
		"[policy.quay] of five-vessels":     {Command: self("demanding"), Scenario: "five-vessels", Sets: []string{"tugs=2"}},
		"[policy.transport] of transport-3": {Command: self("policy.transport", "mps")},
		"[policy.hinterland] of hinterland": {Command: self("policy.hinterland", "direct-truck")},
		"[plugins.meter] of whole-port":     {Command: self("meter")},
		"[policy.yard] of yard-and-gate":    {Command: self("policy.yard", "random")},
		"[yard] of yard-and-gate":           {Command: self("yard", "blocks")},
		"[gate] of yard-and-gate":           {Command: self("gate", "lanes")},
		"[berth] of busy-terminal":          {Command: self("berth", "discrete")},
		"[crane] of busy-terminal":          {Command: self("crane", "pool")},
		"[truck] of transport-3":            {Command: self("truck", "terminal")},
		"[crane] of transport-3":            {Command: self("crane", "cycles")},
		"[hinterland] of hinterland":        {Command: self("hinterland", "network")},
	} {
		t.Run(place, func(t *testing.T) {
			if !strings.HasSuffix(place, " of busy-terminal") {
				need.Slow(t)
			}
			report := test(t, options)
			if run := report.Checks[5]; !report.Passed || !strings.HasPrefix(run.Detail, "as "+place) {
				t.Errorf("want it to pass as %s: %+v", place, report.Checks)
			}
		})
	}
}

func TestEachFlawFailsItsCheckAndNoOther(t *testing.T) {
	for _, c := range []struct {
		check, says string
		command     []string
	}{
		{"handshake", "not on PATH", []string{"no-such-program"}},
		{"handshake", "no licence", script("echo no licence; exit 1")},
		{"protocol", "upgrade quaytwin", script("echo '1|2|unix|nowhere|grpc'; cat")},
		{"protocol", "upgrade the plugin", script("echo '1|0|unix|nowhere|grpc'; cat")},
		{"spec", "no message quaytwin.v1.Arived", self("misspelt")},
		{"spec", "tells the future", self("clairvoyant")},
		{"spec", "does not say that it is a policy", self("model")},
		{"spec", `"dir" would never reach it`, self("reserved")},
		{"spec", `"speed" has the unknown role "crane_rat"`, self("unknown-role")},
		{"spec", `"cost_total" is also one of the quay level`, self("clashing")},
		{"settings", "policy.quay.tugs: is missing", self("demanding")},
		{"unknown-key", "would go unnoticed", self("lenient")},
		{"unknown-key", "without naming it", self("vague")},
		{"run", "ships unserved", self("idle")},
		{"run", "[plugins.fog_horn] of busy-terminal: nothing sends what it reads", self("unheard")},
		{"determinism", "quaytwin.v1.Remark", self("fickle")},
		{"exit-with-stream", "still running", script(`"$0" sound; cat`)},
		{"exit-with-stream", "exit status 5", script(`"$0" sound; exit 5`)},
		{"exit-with-host", "still running", script(`"$0" sound </dev/null`)},
	} {
		t.Run(c.check, func(t *testing.T) {
			if c.says == "still running" { // the check waits for seconds
				need.Slow(t)
			}
			t.Parallel()
			report := test(t, Options{Command: c.command})
			for _, check := range report.Checks {
				if meant := check.Name == c.check; meant != (check.Status == Failed) || (meant && !strings.Contains(check.Detail, c.says)) {
					t.Errorf("%q: %+v; want only %s to fail, with %q", c.command, check, c.check, c.says)
				}
			}
			if report.Passed {
				t.Errorf("%q passed", c.command)
			}
		})
	}
}

func TestBadOptionsAreNotThePluginsFault(t *testing.T) {
	for want, options := range map[string]Options{
		"did you mean policy.quay?": {Table: "policy.quai"},
		"expected KEY=VALUE":        {Sets: []string{"tugs"}},
		"there is no such file":     {Scenario: "missing.toml"},
		"has no use without":        {Scenario: "hinterland"},
	} {
		options.Command = self("sound")
		if _, err := Test(t.Context(), options, func(Check) {}); !mistake.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a mistake with %q", err, want)
		}
	}
}
