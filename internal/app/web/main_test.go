package web

import (
	"os"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/ownmodels"
)

func TestMain(m *testing.M) {
	ownmodels.ServeIfAsked()
	os.Exit(m.Run())
}
