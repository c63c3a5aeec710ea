package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// block matches a fenced block: its language, the file that it names with title="…", and its text.
var block = regexp.MustCompile("(?ms)^```(\\w*)(?: title=\"(.*?)\")?\n(.*?)^```")

func pages(t *testing.T) map[string]string {
	paths, _ := filepath.Glob("../../docs/*.md")
	texts := map[string]string{}
	for _, path := range append(paths, "../../README.md") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[filepath.Base(path)] = string(text)
	}
	return texts
}

// Each page is followed in a folder of its own. A block with a title is saved under that name, and
// the quaytwin commands of sh blocks are run. One that ends in "# exit status N" must give that.
func TestTheCommandsInTheDocsRun(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs sh to read the commands as a shell does")
	}
	for name, page := range pages(t) {
		t.Run(name, func(t *testing.T) {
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
	for line := range strings.Lines(script) {
		if !strings.HasPrefix(line, "quaytwin ") {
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

func TestEverySettingAndExampleIsInTheDocs(t *testing.T) {
	var manual strings.Builder
	for _, page := range pages(t) {
		manual.WriteString(page)
	}
	words := scenario.Examples()
	keys := scenario.Keys()
	for _, slot := range catalog.Slots {
		for _, component := range slot.Choices() {
			words, keys = append(words, component.Describe().Name), append(keys, component.Describe().Settings...)
		}
	}
	for _, setting := range keys {
		words = append(words, setting.Key[strings.LastIndex(setting.Key, ".")+1:])
	}
	for _, word := range words {
		if !regexp.MustCompile("[`.]" + regexp.QuoteMeta(word) + "[`. ]").MatchString(manual.String()) {
			t.Errorf("no page mentions `%s`", word)
		}
	}
}
