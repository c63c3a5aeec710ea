package results

import (
	"crypto/rand"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// DefaultDir is where results go unless the user says otherwise.
const DefaultDir = "runs"

// A Folder is where one command puts its results.
type Folder struct {
	Dir string
	// Run names the results among all others. It is their run tag in InfluxDB.
	Run string
}

// PlanFolder names a new folder for the results of a scenario: out, or one under DefaultDir.
// Results are never overwritten, so out may not exist yet or must be empty.
func PlanFolder(out, scenario string) (Folder, error) {
	run := NewRun(scenario)
	if out == "" {
		return Folder{Dir: filepath.Join(DefaultDir, run), Run: run}, nil
	}
	if entries, err := os.ReadDir(out); len(entries) > 0 || (err != nil && !os.IsNotExist(err)) {
		return Folder{}, mistake.At(out, 0, "is not a new or empty folder, and results are never overwritten; choose another --out")
	}
	return Folder{Dir: out, Run: run}, nil
}

// NewRun gives a name for new results of a scenario.
func NewRun(scenario string) string {
	return Slug(scenario) + time.Now().UTC().Format("-20060102-150405-") + strings.ToLower(rand.Text()[:4])
}

// Path gives the path of a file in the folder.
func (f Folder) Path(name string) string { return filepath.Join(f.Dir, name) }

// Claim makes the folder with its inputs folder. Of two commands given the same one, one fails here.
func (f Folder) Claim() error {
	if err := os.MkdirAll(f.Dir, 0o755); err != nil {
		return err
	}
	return os.Mkdir(f.Path(InputsDir), 0o755)
}

// Slug keeps the first words of a name in a form that suits every file system and shell.
func Slug(name string) string {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if len(words) == 0 {
		return "run"
	}
	joined := []rune(strings.Join(words[:min(len(words), 4)], "-"))
	return string(joined[:min(len(joined), 40)])
}
