package main

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
)

// Each size of disk fills at another file. Temporary files go to the same disk.
func TestAFullDiskGivesAClearErrorAndNoCompleteRun(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	const script = `mount -t tmpfs -o size="$1" full "$PWD" && cd "$PWD" || exit 99
TMPDIR=$PWD quaytwin run tanjung-priok --out run >/dev/null; echo "exit $?"; grep -s '"status"' run/summary.json; ls`
	if exec.Command("unshare", "-rm", "sh", "-c", `mount -t tmpfs full "$0"`, t.TempDir()).Run() != nil {
		t.Skip("needs a mount namespace, for a small disk")
	}
	failures := 0
	for _, size := range []string{"4k", "12k", "24k", "48k", "64k", "80k", "1m"} {
		run := exec.Command("unshare", "-rm", "sh", "-c", script, "sh", size)
		run.Dir = t.TempDir()
		output, err := run.CombinedOutput()
		has := func(text string) bool { return strings.Contains(string(output), text) }
		failed, complete := has("exit 1") && has("no space left on device"), has(`"complete"`)
		// A run whose report alone is lost is complete, and says that.
		honest := (failed && (!complete || has("report.html"))) || (has("exit 0") && complete)
		if err != nil || !honest || has("plugin-dir") || has("journal") {
			t.Errorf("on %s: %v\n%s", size, err, output)
		}
		if failed {
			failures++
		}
	}
	if failures < 3 || failures == 7 {
		t.Errorf("%d of the disks were too small", failures)
	}
}
