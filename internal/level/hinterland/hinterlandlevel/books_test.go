package hinterlandlevel

import (
	"testing"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

func TestTheTailOfTheSolversGaps(t *testing.T) {
	var n books
	n.open(0, &pb.Network{})
	for gap := 40; gap > 0; gap-- {
		n.noteGaps([]core.Sample{
			{Kind: "solver", Fields: []core.Field{core.Float("objective", 99), core.Float("gap", float64(gap))}},
			{Kind: "node", Fields: []core.Field{core.Float("gap", 99)}},
		})
	}
	kpis := map[string]float64{}
	if n.AddKPIs(kpis); kpis["solver_gap_median"] != 20 || kpis["solver_gap_p95"] != 38 || kpis["solver_gap_max"] != 40 {
		t.Errorf("gaps of 1 to 40 give %v", kpis)
	}
}
