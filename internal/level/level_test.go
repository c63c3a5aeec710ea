package level_test

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/engine/run"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level"
	"github.com/quaytwin/quaytwin/internal/output/progress"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/sdk"
	"github.com/quaytwin/quaytwin/tsdb"
)

// lockLevel is a level that nothing outside this file knows: a lock that passes barges.
type lockLevel struct{}

var _ level.Level = lockLevel{}

var barges = core.Figure{Key: "barges", Label: "Barges locked through", Count: true}

func (lockLevel) Name() string                            { return "lock" }
func (lockLevel) Table() string                           { return "lock" }
func (lockLevel) Slots() []scenario.Slot                  { return []scenario.Slot{{Table: "lock"}} }
func (lockLevel) CheckAbsent(*scenario.Document) error    { return nil }
func (lockLevel) Figures() []core.Figure                  { return []core.Figure{barges} }
func (lockLevel) Variables() rules.Variables              { return nil }
func (lockLevel) Audit([]twin.Audit) twin.Audit           { return lockAudit{} }
func (lockLevel) Books(twin.Run, []twin.Books) twin.Books { return &lockBooks{} }
func (lockLevel) Report(*report.Run) report.Part          { return &lockPart{} }

func (lockLevel) Decision(body any, _ bool) *results.Decision {
	if n, is := body.(locking); is {
		return &results.Decision{Order: "remark", Reason: fmt.Sprintf("a locking of %d", n)}
	}
	return nil
}

// A locking is the message that so many barges have passed.
type locking int

// chamber is the model. It makes three lockings, an hour apart.
type chamber struct {
	Barges int `key:"barges"`
	made   int
}

func (*chamber) Describe() core.Spec            { return core.Spec{Name: "chamber", Writes: []string{"locking"}} }
func (c *chamber) Start(setup core.Setup) error { return sdk.ReadSettings(setup, c) }

func (c *chamber) Step(in core.Input, out *core.Output) error {
	out.Messages = append(out.Messages, core.Message{Topic: "locking", Body: locking(c.Barges)})
	out.Sample("lock", "chamber", core.Int("barges", int64(c.Barges)))
	if c.made++; c.made < 3 {
		out.Next, out.Busy = in.Now.Add(time.Hour), true
	}
	return nil
}

type lockAudit struct{}

func (lockAudit) Settled(core.Time) error { return nil }
func (lockAudit) Close() error            { return nil }

func (lockAudit) Check(_ core.Time, body any) error {
	if n, _ := body.(locking); n > 4 {
		return errors.New("the chamber holds four barges")
	}
	return nil
}

type lockBooks struct{ barges locking }

func (*lockBooks) Settled(core.Time) error                      { return nil }
func (*lockBooks) ShowProgress(*progress.Meter)                 {}
func (*lockBooks) AddFacts(*results.Summary)                    {}
func (*lockBooks) Close(*twin.Outcome, bool) error              { return nil }
func (*lockBooks) Variables(map[string]float64) rules.Variables { return nil }
func (b *lockBooks) AddKPIs(kpis map[string]float64)            { kpis[barges.Key] = float64(b.barges) }

func (b *lockBooks) Stepped(_ core.Time, out *core.Output) error {
	for _, message := range out.Messages {
		n, _ := message.Body.(locking)
		b.barges += n
	}
	return nil
}

type lockPart struct{ lockings int }

func (*lockPart) Charts() []report.Section { return nil }
func (*lockPart) Tables() []report.Section { return nil }

func (p *lockPart) Add(point tsdb.Point) {
	if point.Kind == "lock" {
		p.lockings++
	}
}

func (p *lockPart) Facts() []report.Fact {
	return []report.Fact{{Label: "Lock", Value: fmt.Sprintf("%d lockings", p.lockings)}}
}

// runWithLock runs a scenario with a catalog that has the lock as a further level.
func runWithLock(t *testing.T, text string) (*run.Result, error) {
	t.Helper()
	c := scenario.Catalog{Levels: append(slices.Clone(catalog.BuiltIn.Levels), lockLevel{}), Components: maps.Clone(catalog.BuiltIn.Components)}
	c.Components["lock"] = func() []core.Component { return []core.Component{&chamber{}} }
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "calls.csv"), []byte("arrival,load\n2025-03-01 00:00,100\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	document, err := c.Parse("port.toml", []byte(text), dir)
	if err != nil {
		t.Fatal(err)
	}
	s, err := twin.Check(t.Context(), document)
	if err != nil {
		return nil, err
	}
	return run.Scenario(t.Context(), s, run.Options{Out: filepath.Join(dir, "run"), Transport: twin.InProcess, Log: io.Discard})
}

func TestANewLevelNeedsOnlyTheCatalog(t *testing.T) {
	const lock = "lock.barges = 2\nkpis.dues = 'barges * 50'\n"
	const quay = "calls.file = 'calls.csv'\nberth.count = 1\ncrane = {count = 1, rate_per_hour = 25}\n"
	for text, craneHours := range map[string]float64{lock: 0, lock + quay: 100 / 25} {
		result, err := runWithLock(t, text)
		if err != nil {
			t.Fatal(err)
		}
		if kpis := result.Summary.KPIs; kpis["barges"] != 3*2 || kpis["dues"] != 3*2*50 || kpis["crane_hours"] != craneHours {
			t.Errorf("%sgives %v", text, kpis)
		}
		for _, want := range [][2]string{{results.ReportFile, barges.Label}, {results.ReportFile, "3 lockings"}, {results.DecisionsFile, "a locking of 2"}} {
			if data, err := os.ReadFile(result.Path(want[0])); !strings.Contains(string(data), want[1]) {
				t.Errorf("%sgives a %s without %q: %v", text, want[0], want[1], err)
			}
		}
	}
}

func TestANewLevelIsCheckedAndAudited(t *testing.T) {
	if _, err := runWithLock(t, "lock.barges = 5"); !errors.Is(err, twin.ErrViolation) || !strings.Contains(err.Error(), "from lock: the chamber holds four barges") {
		t.Errorf("five barges give %v", err)
	}
	for text, want := range map[string]string{
		"lock.bargs = 2":  "port.toml:1: unknown key lock.bargs; did you mean lock.barges?",
		"lokc.barges = 2": "port.toml:1: unknown key lokc; did you mean lock?",
	} {
		if _, err := runWithLock(t, text); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gives %v, want %s", text, err, want)
		}
	}
}
