package positions

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/output/chart"
)

var figure = flag.String("figure", "", "draw feasibility against utilisation into this SVG `file`")

// shareThatFits generates weeks as in section 2.4.2, each until it reaches a utilisation. A week
// that does not reach it, or passes it by 0.05, is not counted.
func shareThatFits(t *testing.T, meanM, meanHours, least float64, weeks int) (share, meanUtilisation float64) {
	counted := 0
	for seed := uint64(0); counted < weeks; seed++ {
		p := fleet{quayM: 1000, hours: 168, cyclic: true, meanM: meanM, meanHours: meanHours}.generate(seed, utilisation(least))
		if u := p.Utilisation(); u < least || u >= least+0.05 {
			continue
		}
		at, impossible := p.fit(t.Context(), 1e8, new(0))
		if _, err := Verify(p, at); err == nil {
			share++
		} else if !impossible {
			t.Fatalf("seed %d is undecided: %v", seed, err)
		}
		counted, meanUtilisation = counted+1, meanUtilisation+p.Utilisation()
	}
	return share / float64(weeks), meanUtilisation / float64(weeks)
}

// The thesis finds that nearly every week fits up to 0.5, and that this falls quickly beyond 0.7.
func TestWeeksFitUntilTheQuayIsCrowded(t *testing.T) {
	usual, _ := shareThatFits(t, 300, 22, 0.45, 30)
	crowded, _ := shareThatFits(t, 300, 22, 0.8, 15)
	if usual < 0.95 || crowded > 0.8 {
		t.Errorf("%v fit at 0.45, and %v at 0.8", usual, crowded)
	}
}

func TestDrawTheFigure(t *testing.T) {
	if *figure == "" {
		t.Skip("draws docs/img/feasibility.svg when given -figure")
	}
	xy := chart.XY{
		Label: "The share of generated weeks whose ships fit, against the utilisation of the quay", Height: 340,
		X: chart.Axis{Title: "Quay utilisation", Min: 0.2, Max: 0.9}, Y: chart.Axis{Title: "Weeks that fit (%)", Min: 0, Max: 100},
	}
	key := `<text x="130" y="215">Generated ships: mean length and stay</text>`
	for i, colour := range []chart.Colour{chart.Blue, chart.Orange, chart.Green, chart.Vermilion} {
		meanM, meanHours := 200+50*float64(i), 14+4*float64(i) // Table 2.3
		line := chart.Line{Name: fmt.Sprintf("%g m, %g h", meanM, meanHours), Colour: colour, Dashed: i%2 == 1}
		for step := 4; step <= 16; step++ {
			share, u := shareThatFits(t, meanM, meanHours, float64(step)/20, 100)
			line.Points = append(line.Points, chart.Point{X: u, Y: 100 * share})
		}
		t.Log(line.Name, line.Points)
		xy.Layers = append(xy.Layers, line)
		key += fmt.Sprintf(`<path class="line %s%s" d="M130 %dh36"/><text x="176" y="%d">%s</text>`,
			colour, []string{"", " dashed"}[i%2], 236+22*i, 240+22*i, line.Name)
	}
	// A chart is made to stand in a page, which gives it its style, background and legend.
	attributes, drawing, _ := strings.Cut(strings.TrimPrefix(string(xy.Figure().Panels[0].SVG), "<svg"), ">")
	svg := fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" font-family="sans-serif"%s><style><![CDATA[%s]]></style><rect width="100%%" height="100%%" fill="#fff"/>%s%s`+"\n",
		attributes, chart.CSS, strings.TrimSuffix(strings.TrimSpace(drawing), "</svg>"), key+"</svg>")
	if err := os.WriteFile(*figure, []byte(svg), 0o644); err != nil {
		t.Fatal(err)
	}
}
