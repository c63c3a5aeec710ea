package host

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// overflow sends a puppet more mail than a journal holds in memory, and then ends its process.
func overflow(t *testing.T, p *Process) {
	t.Helper()
	for range 3 {
		must(t, p.Step(core.Input{Inbox: []core.Message{{Topic: "x", Body: make([]byte, journalMemory/2)}}}, &core.Output{}))
	}
	must(t, p.link.child.cmd.Process.Kill())
}

func TestALongJournalIsReplayedFromItsFile(t *testing.T) {
	p := launchCommand(t.Context(), t, Command{Name: "tide", Args: playing(t, "puppet"), Restarts: 1})
	must(t, p.Start(core.Setup{Name: "tide", Seed: 7, Common: &pb.Common{Timezone: "UTC"}}))
	overflow(t, p)
	if got := ask(t, p, "setup"); got != "tide 7  UTC" || p.Usage().Restarts != 1 || p.journal.filed == 0 {
		t.Errorf("it has the setup %q after %+v", got, p.Usage())
	}
}

func TestAJournalThatCannotBeWrittenFailsOnlyARestart(t *testing.T) {
	p := launchCommand(t.Context(), t, Command{Name: "tide", Args: playing(t, "puppet"), Restarts: 1})
	full, err := os.CreateTemp(t.TempDir(), "")
	must(t, err)
	p.journal.file = full
	must(t, full.Close())
	overflow(t, p)
	wantError(t, tell(p, "setup"), "its inputs could not be kept", "the process ended")
}

func TestAPinnedPluginStartsOnlyWithItsChecksum(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "tides.csv"), []byte("abc"), 0o600))
	const ofABC = "BA7816BF8F01CFEA414140DE5DAE2223B00361A396177A9CB410FF61F20015AD" // FIPS 180-2, appendix B.1
	command := Command{Name: "tide", Args: playing(t, "puppet", "tides.csv"), Dir: dir, SHA256: []string{ofABC}, Restarts: 1}
	p := launchCommand(t.Context(), t, command)

	must(t, os.WriteFile(filepath.Join(dir, "tides.csv"), []byte("abd"), 0o600))
	want := []string{"sha256: no file of the command has the checksum " + ofABC, fmt.Sprintf("%x  tides.csv", sha256.Sum256([]byte("abd")))}
	wantError(t, tell(p, "exit"), want...)
	_, err := Launch(t.Context(), command)
	wantError(t, err, want...)
}
