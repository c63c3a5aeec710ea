package main

import (
	"bufio"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/internal/dev/manual"
	"github.com/quaytwin/quaytwin/internal/dev/need"
)

// pluginGuide needs Python, so TestThePluginsPageCanBeFollowed runs its commands.
const pluginGuide = "docs/guides/plugin.md"

// block matches a fenced block: its language, the file that it names with title="…", and its text.
var block = regexp.MustCompile("(?ms)^```(\\w*)(?: title=\"(.*?)\")?\n(.*?)^```")

func pages(t *testing.T) map[string]string {
	texts, err := manual.Pages("../..")
	if err != nil {
		t.Fatal(err)
	}
	return texts
}

// Each page is followed in a folder of its own. A block with a title is saved under that name, and
// the quaytwin commands of sh blocks are run. One that ends in "# exit status N" must give that,
// and one that ends in "&" is a dashboard for the rest of its block.
func TestTheCommandsInTheDocsRun(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs sh to read the commands as a shell does")
	}
	for name, page := range pages(t) {
		if name == pluginGuide {
			continue
		}
		t.Run(strings.ReplaceAll(name, "/", "-"), func(t *testing.T) {
			if name != "README.md" && name != "docs/guides/compare.md" {
				need.Slow(t)
			}
			t.Parallel()
			dir := t.TempDir()
			if strings.Contains(page, "--influx http://127.0.0.1:8086") {
				page = strings.ReplaceAll(page, "http://127.0.0.1:8086", influxtest.New(t).URL)
			}
			for _, match := range block.FindAllStringSubmatch(page, -1) {
				if match[2] != "" {
					writeFile(t, dir, match[2], match[3])
				} else if match[1] == "sh" {
					runCommands(t, dir, match[3])
				}
			}
		})
	}
}

func runCommands(t *testing.T, dir, script string) {
	script = strings.NewReplacer("\\\n", " ", "go run ./cmd/quaytwin", "quaytwin").Replace(script)
	address := "127.0.0.1:0"
	for line := range strings.Lines(script) {
		if !strings.HasPrefix(line, "quaytwin ") {
			continue
		}
		line = strings.ReplaceAll(line, "127.0.0.1:8080", address)
		if serve, found := strings.CutSuffix(line, "&\n"); found {
			address = serveInBackground(t, dir, serve)
			continue
		}
		want := 0
		if _, after, found := strings.Cut(line, "# exit status "); found {
			want = int(after[0] - '0')
		}
		command := exec.CommandContext(t.Context(), "sh", "-c", line)
		command.Dir = dir
		if output, err := command.CombinedOutput(); status(err) != want {
			t.Fatalf("%s%v, want exit status %d\n%s", line, err, want, output)
		}
	}
}

// serveInBackground keeps a dashboard running until the test ends, and gives its address.
func serveInBackground(t *testing.T, dir, line string) string {
	command := exec.CommandContext(t.Context(), "sh", "-c", "exec "+line)
	command.Dir = dir
	output, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = command.Wait() }) // the test's context has killed it
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if address := regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(lines.Text()); address != "" {
			return address
		}
	}
	t.Fatalf("%s gave no address", line)
	return ""
}
