package yard

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// A row is a container of containers_file.
type row struct {
	line           int
	name, from, to string
	forty, booked  bool
	// kind is what it is, and area where it goes.
	kind, area pb.YardArea
	// port and weight are -1 where they are not given. So are dwell and pile, and in and out are Never.
	port, weight int32
	dwell        time.Duration
	in, out      core.Time
	pile         int32
	tier         int
}

// tableReader has the table's columns.
type tableReader struct {
	*table.Form
	*stacks
	ids, sizes, areas, froms, tos, booked, blocks []string
	ports, weights                                []int32
	ins, outs                                     []table.Value[time.Time]
	dwells, bays, rows, tiers                     []table.Value[float64]
	// firstPiles is by a block's name in capitals.
	firstPiles map[string]int32
}

func (m *model) readTable(setup core.Setup) error {
	s := &m.settings
	if s.ContainersFile == "" {
		return nil
	}
	f, err := s.Form(setup.Name, s.ContainersFile, setup.Files["containers_file"], sdk.Zone(setup), "id")
	if err != nil {
		return err
	}
	t := tableReader{
		Form: f, stacks: &m.stacks, firstPiles: map[string]int32{},
		ids: f.TextsOf("id"), sizes: f.TextsOf("size"), areas: f.TextsOf("area"), froms: f.TextsOf("from_ship"), tos: f.TextsOf("to_ship"),
		ports: ranks(f.TextsOf("port")), weights: ranks(f.TextsOf("weight_class")), booked: f.TextsOf("booked"),
		ins: f.TimesOf("in"), outs: f.TimesOf("out"), dwells: f.NumbersOf("dwell_days"),
		blocks: f.TextsOf("block"), bays: f.NumbersOf("bay"), rows: f.NumbersOf("row"), tiers: f.NumbersOf("tier"),
	}
	for _, zone := range slices.Backward(m.room.Zones) {
		t.firstPiles[strings.ToUpper(zone.Block.Name)] = zone.First
	}
	if err := f.Err(); err != nil {
		return err
	}
	m.rows = make([]row, len(f.Rows))
	for i := range m.rows {
		r := &m.rows[i]
		*r = row{line: f.Rows[i].Line, name: t.ids[i], from: t.froms[i], to: t.tos[i], port: t.ports[i], weight: t.weights[i], pile: yard.NoPile}
		f.Fault(i, cmp.Or(t.readKind(i, r), t.readTimes(i, r), t.readSlot(i, r)))
	}
	if err := f.Err(); err != nil {
		return err
	}
	checkDoubles(f, m.rows)
	m.checkPiles(f)
	return f.Err()
}

// ranks numbers a column's values from 0 in their natural order, and gives -1 for an empty cell.
func ranks(cells []string) []int32 {
	rank := map[string]int32{"": -1}
	var values []string
	for _, cell := range cells {
		if _, seen := rank[cell]; !seen {
			rank[cell], values = 0, append(values, cell)
		}
	}
	slices.SortStableFunc(values, func(a, b string) int {
		return cmp.Or(cmp.Compare(weightWords[strings.ToLower(a)], weightWords[strings.ToLower(b)]), table.CompareNames(a, b))
	})
	for i, value := range values {
		rank[value] = int32(i)
	}
	all := make([]int32, len(cells))
	for i, cell := range cells {
		all[i] = rank[cell]
	}
	return all
}

var weightWords = map[string]int{"light": 1, "medium": 2, "heavy": 3}

// Each of these reads a part of a row, and says what is wrong with it.

func (t *tableReader) readKind(i int, r *row) (fault string) {
	if !strings.ContainsFunc(r.name, func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) }) {
		return "has no id"
	}
	size := strings.TrimRight(strings.ToLower(t.sizes[i]), "'ft ")
	feet, _ := strconv.ParseFloat(strings.Replace(size, ",", ".", 1), 64)
	if r.forty = feet == 40 || feet == 45; t.sizes[i] != "" && !r.forty && feet != 20 {
		return fmt.Sprintf("size is %s; it must be 20, 40 or 45", table.Quote(t.sizes[i]))
	}
	var known bool
	if r.kind, known = areaNamed(t.areas[i]); !known && t.areas[i] != "" {
		return fmt.Sprintf("area is %s; it must be dry, reefer or empty", table.Quote(t.areas[i]))
	}
	if t.stacks.areas[r.kind].slots > 0 {
		r.area = r.kind
	}
	switch strings.ToLower(t.booked[i]) {
	case "true", "yes", "y", "1":
		r.booked = true
	case "false", "no", "n", "0", "":
	default:
		return fmt.Sprintf("booked is %s; it must be yes or no", table.Quote(t.booked[i]))
	}
	return ""
}

func (t *tableReader) readTimes(i int, r *row) (fault string) {
	r.in, r.out, r.dwell = core.Never, core.Never, -1
	for _, cell := range []table.Value[time.Time]{t.ins[i], t.outs[i]} {
		if cell.Present && (cell.V.Year() < 1700 || cell.V.Year() > 2200) {
			return "has a time that is not between the years 1700 and 2200"
		}
	}
	if t.ins[i].Present {
		r.in = core.At(t.ins[i].V)
	}
	if t.outs[i].Present {
		r.out = core.At(t.outs[i].V)
	}
	if dwell := t.dwells[i]; dwell.Present {
		if dwell.V < 0 || dwell.V > 10*longestDwellDays {
			return fmt.Sprintf("dwell_days is %g; it must be from 0 to %d", dwell.V, 10*longestDwellDays)
		}
		r.dwell = core.Hours(24 * dwell.V).Round(time.Second)
	}
	if t.ins[i].Present && r.out < r.in {
		return fmt.Sprintf("leaves at %s, before it comes at %s", table.TimeText(t.outs[i].V), table.TimeText(t.ins[i].V))
	}
	return ""
}

func (t *tableReader) readSlot(i int, r *row) (fault string) {
	if t.blocks[i] == "" && !t.bays[i].Present && !t.rows[i].Present && !t.tiers[i].Present {
		return ""
	}
	if t.blocks[i] == "" && len(t.room.Blocks) > 1 || !t.bays[i].Present || !t.rows[i].Present || !t.tiers[i].Present {
		return "has a part of a slot; give block, bay, row and tier, or none of them"
	}
	first, known := t.firstPiles[strings.ToUpper(t.blocks[i])]
	if !known && t.blocks[i] != "" {
		var names []string
		for _, block := range t.room.Blocks {
			names = append(names, block.Name)
		}
		return fmt.Sprintf("there is no block %s; %s", table.Quote(t.blocks[i]), mistake.Hint(t.blocks[i], names))
	}
	block := t.room.Blocks[t.room.Places[first].Block]
	outside := func(what string, n float64, most int32) string {
		if n >= 1 && n <= float64(most) && n == math.Floor(n) {
			return ""
		}
		return fmt.Sprintf("%s is %g, and block %s has the %ss 1 to %d", what, n, block.Name, what, most)
	}
	if fault := cmp.Or(outside("bay", t.bays[i].V, block.Bays), outside("row", t.rows[i].V, block.Rows), outside("tier", t.tiers[i].V, block.Tiers)); fault != "" {
		return fault
	}
	bay := int32(t.bays[i].V)
	switch {
	case r.forty && (bay%2 == 0 || bay == block.Bays):
		return fmt.Sprintf("is 40 feet long and in bay %d; it must be in an odd bay and cover the next, of the %d in block %s", bay, block.Bays, block.Name)
	case t.areas[i] != "" && r.area != block.Area:
		return fmt.Sprintf("is %s, and block %s is for %s containers", areaNames[r.kind], block.Name, areaNames[block.Area])
	}
	r.area, r.pile, r.tier = block.Area, first+(bay-1)*block.Rows+int32(t.rows[i].V)-1, int(t.tiers[i].V)-1
	return ""
}
