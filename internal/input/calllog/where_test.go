package calllog

import (
	"testing"
	"time"
)

func TestRowsRejectedByTheirCellsNeedNotBeReadable(t *testing.T) {
	const data = `Status ,arrival,load
Closed,2024-03-14,5
Cancelled,,
Cancelled,03/04/2024,1.234
Cancelled,never,lots
Closed,2024-03-15,0
Closed,2024-03-15,
Closed,2024-03-16,lots
`
	for _, where := range []string{
		`row["Status"] == "Closed" && call.load > 0`,
		`call.load > 0 and row.status not in ["Cancelled", "Void"]`,
		`!(call.load == 0 || row["Status"] matches "^Canc\\w+")`,
		`row["Status"] == "Closed" ? call.load > 0 : false`,
		`any(values(row), # == "Closed") && call.load > 0`,
		`let status = row["Status"]; status == "Closed" && call.load > 0`,
	} {
		t.Run(where, func(t *testing.T) {
			log := mustRead(t, data, Settings{Where: where, OnBadRow: "skip"})
			wantEqual(t, len(log.Calls), 1)
			wantEqual(t, log.Skipped, []Remark{
				{Line: 3, Reason: notMatching}, {Line: 4, Reason: notMatching}, {Line: 5, Reason: notMatching},
				{Line: 6, Reason: notMatching}, {Line: 7, Reason: notMatching}, {Line: 8, Reason: `load "lots" is not a number`},
			})
		})
	}
}

func TestWhereKeepsWhatEitherSideAccepts(t *testing.T) {
	log := mustRead(t, "id,kind,arrival,load\na,x,2024-03-14,1\nb,y,2024-03-14,9\na,y,never,1\n", Settings{Where: `row.kind == "x" || call.load > 5`})
	wantEqual(t, len(log.Calls), 2)
	wantEqual(t, log.Skipped, []Remark{{Line: 4, Reason: notMatching}})
}

func TestDatesInWhereAreLocal(t *testing.T) {
	zone, err := time.LoadLocation("Asia/Jakarta")
	if err != nil {
		t.Fatal(err)
	}
	log, err := Read("calls.csv", []byte("arrival,load\n2024-12-31 23:00,1\n2025-01-01 01:00,2\n"), Settings{Where: `call.arrival >= date("2025-01-01")`}, zone)
	if err != nil || len(log.Calls) != 1 || log.Calls[0].Load != 2 {
		t.Errorf("got %+v, %v", log, err)
	}
}

func TestMistakesInWhere(t *testing.T) {
	for where, want := range map[string]string{
		`row["Statsu"] == "Closed"`: `where: calls.csv has no column "Statsu"`,
		`call.lod > 0`:              "did you mean load?",
		`call.load`:                 "where: ",
		`int(row["Status"]) > 0`:    "calls.csv:2: calls.where fails",
		`call.load > 5`:             "has no calls: calls.where rejects 1 of its 1 rows",
	} {
		wantMistake(t, "Status,arrival,load\nClosed,2024-03-14,5\n", Settings{Where: where}, want)
	}
}
