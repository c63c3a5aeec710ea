package main

import (
	"encoding/json"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
)

// salvador gives a folder with the scenario that is in the docs, and the folder of its log.
func salvador(t *testing.T) (dir, data string) {
	t.Helper()
	data = need.Shared(t, "data/salvador")
	dir = t.TempDir()
	for _, match := range block.FindAllStringSubmatch(pages(t)["docs/guides/validate.md"], -1) {
		if match[2] == "salvador.toml" {
			writeFile(t, dir, match[2], match[3])
		}
	}
	return dir, data
}

// The best regression on this log has a stay error of 4.90 h, and the median wait an error of 5.17 h.
// The twin's waits beat the median, but fall short of the goal of 4.9 h.
func TestSalvadorCalibratedOn2024PredictsItsStaysAndWaitsOf2025(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	dir, data := salvador(t)
	type score struct {
		N   int
		MAE float64
	}
	var scores [2]struct {
		Stay score `json:"stay_h"`
	}
	for i, format := range []string{"xlsx", "csv"} {
		log, fitted := "calls.file="+filepath.Join(data, "ProgramacaoDeNavios."+format), format+".toml"
		invoke(t, dir, "calibrate", "salvador.toml", "--set", log, "--until", "2025-01-01", "--by", "service", "--out", fitted).expect(t, 0)
		validation := invoke(t, dir, "validate", fitted, "--from", "2025-01-01", "--replay", "--in-process", "--json").expect(t, 0)
		if err := json.Unmarshal(validation.stdout.Bytes(), &scores[i]); err != nil {
			t.Fatal(err)
		}
	}
	t.Logf("%+v", scores[0])
	if stay := scores[0].Stay; stay.N != 189 || stay.MAE > 4.3 || !reflect.DeepEqual(scores[0], scores[1]) {
		t.Errorf("the workbook and the CSV give %+v, want 189 calls within 4.3 h from both", scores)
	}
	var decided struct {
		Wait score `json:"wait_h"`
	}
	validation := invoke(t, dir, "validate", "csv.toml", "--from", "2025-01-01", "--in-process", "--json").expect(t, 0)
	if err := json.Unmarshal(validation.stdout.Bytes(), &decided); err != nil || decided.Wait.N != 189 || decided.Wait.MAE >= 5.17 {
		t.Errorf("with the policy deciding, the waits score %+v (%v), want 189 calls and less than the median's 5.17 h", decided.Wait, err)
	}
	t.Logf("%+v", decided)
}
