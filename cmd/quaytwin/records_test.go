package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
)

func wantIn(t *testing.T, got string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in:\n%s", want, got)
		}
	}
}

// exampleNamed gives the manual's TOML block that reads a file, made to read it from its place in ../shared.
func exampleNamed(t *testing.T, page, folder, file string) string {
	for _, match := range block.FindAllStringSubmatch(pages(t)[page], -1) {
		if strings.Contains(match[3], `"`+file+`"`) {
			return strings.Replace(match[3], `"`+file+`"`, fmt.Sprintf("%q", need.Shared(t, folder+"/"+file)), 1)
		}
	}
	t.Fatalf("%s has no scenario for %s", page, file)
	return ""
}

// The counts are those of the data's own description.
func TestBarcelonasStopsAreMergedIntoCalls(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, dir, "port.toml", exampleNamed(t, "docs/reference/calls.md", "data/barcelona", "escales_arribades_2021.csv"))
	wantIn(t, invoke(t, dir, "check", "port.toml").expect(t, 0).stdout.String(),
		"2699 stops are merged into 2178 calls", ": 2178 calls, ", "6755 rows left out by calls.where")
	invoke(t, dir, "run", "port.toml", "--in-process").expect(t, 0)
}

func TestTianjinsHistoryValidates(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, dir, "port.toml", exampleNamed(t, "docs/reference/validation.md", "data/tianjin", "DSCH.xlsx"))
	wantIn(t, invoke(t, dir, "check", "port.toml").expect(t, 0).stdout.String(), "4198 recorded moves", "by 12 cranes, on 6 ships")
	wantIn(t, invoke(t, dir, "validate", "port.toml", "--from", "2024-10-03T16:00:00").expect(t, 0).stdout.String(), "963 of 4198 moves scored")
}

func TestDraftsValidateWithNoEditing(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name string
		file func(t *testing.T) string
		want []string
	}{
		{
			"Salvador", func(t *testing.T) string { return need.Shared(t, "data/salvador/ProgramacaoDeNavios.xlsx") },
			[]string{`arrival "Chegada na Barra"`, `berthed "Atracação"`, `departed "Desatracação"`, `berth "Berço#1"`, `load "Movs#1"`},
		},
		{
			"the example", func(t *testing.T) string { return inRepository(t, "scenarios/validation/generated-calls.csv") },
			[]string{`arrival "arrival"`, `berthed "berthed"`, `departed "departed"`, `berth "berth"`, `load "load"`},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			said := invoke(t, dir, "init", "--from", c.file(t), "port").expect(t, 0).stdout.String()
			wantIn(t, strings.Join(strings.Fields(said), " "), append(c.want, "Then: quaytwin validate port")...)
			invoke(t, dir, "validate", "port", "--in-process").expect(t, 0)
		})
	}
}
