package calllog

import (
	"errors"
	"os"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/dev/need"
)

// readReal reads a terminal's own file, and checks that its calls survive being written.
func readReal(t *testing.T, name, timezone string, s Settings) *Log {
	t.Helper()
	data, err := os.ReadFile(need.Shared(t, "data/"+name))
	zone, zoneErr := time.LoadLocation(timezone)
	if err := errors.Join(err, zoneErr); err != nil {
		t.Fatal(err)
	}
	log, err := Read(name, data, s, zone)
	if err != nil {
		t.Fatal(err)
	}
	wantRoundTrip(t, log, zone)
	return log
}

// The counts are those in the data's README.
func TestSalvador(t *testing.T) {
	s := Settings{Where: `row["Situação"] == "Fechado" && call.load > 0`, OnBadRow: "skip", Columns: columns{
		"id": {"Navio / Viagem"}, "name": {"Navio / Viagem#2"}, "service": {"Serviço"}, "load": {"Movs"}, "length": {"Comprimento"},
		"eta": {"Chegada na Barra"}, "arrival": {"Chegada na Barra"}, "berth": {"Berço"}, "berthed": {"Atracação"}, "departed": {"Desatracação"},
	}}
	log := readReal(t, "salvador/ProgramacaoDeNavios.csv", "America/Bahia", s)
	workbook := readReal(t, "salvador/ProgramacaoDeNavios.xlsx", "America/Bahia", s)
	wantEqual(t, written(t, workbook) == written(t, log), true)
	wantEqual(t, workbook.Skipped, log.Skipped)
	byYear := map[int]int{}
	for _, c := range log.Calls {
		byYear[c.Arrival.Year()]++
	}
	wantEqual(t, byYear, map[int]int{2024: 453, 2025: 189})
	wantEqual(t, len(log.Calls)+len(log.Skipped), 859)
}

func TestHamburg(t *testing.T) {
	s := Settings{Columns: columns{"name": {"vehicle_name"}, "eta": {"arrival (planned)"}, "arrival": {"arrival (realized)"}, "load": {"capacity"}}}
	deepSea := readReal(t, "hamburg/deep_sea_vessel_input.csv", "Europe/Berlin", s)
	feeders := readReal(t, "hamburg/feeder_input.csv", "Europe/Berlin", s)
	wantEqual(t, len(deepSea.Calls)+len(feeders.Calls), 180)
}
