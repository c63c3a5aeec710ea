package pymessages

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

func TestThePythonPackageHasTodaysMessages(t *testing.T) {
	if protos, _ := filepath.Glob("../../../proto/*.proto"); len(protos) != len(sources) {
		t.Errorf("proto/ has %q, and sources lists %d files", protos, len(sources))
	}
	files, err := Files()
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range files {
		if got, err := os.ReadFile(filepath.Join("../../..", Dir, name)); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s/%s is out of date (%v); run: go run ./internal/dev/pymessages/generate", Dir, name, err)
		}
	}
}
