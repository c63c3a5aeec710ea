package watch_test

import (
	"os"
	"syscall"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/watch/watchtest"
)

func TestALockedFileIsReadOnceItIsFree(t *testing.T) {
	f := follow(t, terminal(t, ""), live.Options{}, "export.csv")
	watchtest.Write(t, f.path, csv("a,@3,,,,,,"), hour(1))
	writer, err := os.Open(f.path)
	if err == nil {
		err = syscall.Flock(int(writer.Fd()), syscall.LOCK_EX)
	}
	if err != nil {
		t.Fatal(err)
	}
	f.expect("", "is locked")
	_ = writer.Close()
	f.expect("a:announced", "")
}
