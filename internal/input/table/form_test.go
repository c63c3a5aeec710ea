package table_test

import (
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/table"
)

func TestAFormRefusesAMisspeltColumn(t *testing.T) {
	for header, refused := range map[string]bool{"storage": false, "notes": false, "storrage": true, "Storage (TEU)": true} {
		form, err := table.Dialect{}.Form("hinterland", "nodes.csv", []byte("node,"+header+"\nPort,12\n"), time.UTC, "node")
		if err != nil {
			t.Fatal(err)
		}
		form.NumbersOf("storage")
		if err := form.Err(); (err != nil) != refused || refused && !strings.Contains(err.Error(), "nodes.csv:1: column \""+header) {
			t.Errorf("%s gives %v", header, err)
		}
	}
}
