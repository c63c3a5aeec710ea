package forecast

import (
	"context"
	"strings"
	"testing"
)

func TestAPanicInAReplicationIsItsError(t *testing.T) {
	err := replicate(t.Context(), 3, func(context.Context, int) error { panic("no room") })
	if err == nil || !strings.Contains(err.Error(), "panic: no room") {
		t.Errorf("got %v", err)
	}
}
