package craneplan

// Idle stands in place of a ship's index for a crane that works none.
const Idle = -1

// epsilon is the rounding error that is ignored, in metres, units of work and cost alike.
const epsilon = 1e-6

// A Problem is a rail, its cranes from the start of the quay onwards, and the ships to be worked.
// The cranes must fit on the rail, and positions that count must keep their order and the gap.
type Problem struct {
	// QuayM is the length of the rail, and GapM the least distance between two cranes.
	QuayM, GapM float64
	Cranes      []Crane
	Ships       []Ship
	// Periods is the horizon. They count from 0.
	Periods int
	// Cyclic plans repeat: period 0 follows the last, and a ship may stay for one whole cycle.
	// It rules out Open and Placed.
	Cyclic bool
	// Open lets work remain at the horizon. The ship is then taken to go on at its full pace, so
	// every open problem has a plan. Otherwise all work must be done, and the cranes end idle.
	Open bool
	// Placed says that each crane starts from its Position and Ship, so that leaving them has a
	// cost (4.3, 4.4). Otherwise the cranes start idle, wherever suits the plan.
	Placed bool
	// OnTime forbids work after a ship is due, as section 3.6.2 does. In an Open problem, the
	// due time is then that ship's horizon.
	OnTime bool
	// Weights choose the five-term objective. With none, the objective is the greatest relative
	// tardiness (3.13), and the five terms only break ties.
	Weights *Weights
}

// A Crane is one crane as the plan finds it.
type Crane struct {
	// Position counts where the problem is Placed or the crane is Down.
	Position float64
	// Ship is the index of the ship that it last worked, or Idle. It counts where the problem is Placed.
	Ship int
	// Down keeps it from working and from moving, so that it blocks the rail.
	Down bool
}

// A Ship is a stretch of quay that wants an amount of work in a window of time.
type Ship struct {
	// From and To bound where a crane stands to work it, in metres.
	From, To float64
	// Arrival is the first period in which it can be worked, and it is on time if it is not worked
	// in period Due or later. Either may lie outside the horizon, except that in a cycle Arrival lies
	// within it, and Due is up to one cycle later.
	Arrival, Due int
	// Work is what is left to do, and Rates what each crane does of it in one period.
	Work  float64
	Rates []float64
	// In each period it has no crane, or from MinCranes to MaxCranes. Zero sets no limit.
	MinCranes, MaxCranes int
	// Weight multiplies its Early and Late costs. Zero means 1.
	Weight float64
}

// Weights price the terms of objective (3.25). None is negative.
type Weights struct {
	// Early is earned for each period that a ship leaves before it is due, and paid for each after.
	Early float64
	// Late is paid as well for each period after. It softens the thesis's ban on lateness.
	Late float64
	// Peak is paid for each crane at work in the busiest period.
	Peak float64
	// Travel is paid for each length of the whole quay that a crane moves.
	Travel float64
	// Change is paid each time that a crane starts or stops working a ship.
	Change float64
	// Apart is paid, in each period, for each working crane and idle crane that are neighbours.
	Apart float64
}

// ThesisWeights are those of Table 3.5, with a price on lateness that outweighs them.
func ThesisWeights() Weights {
	return Weights{Early: 1, Late: 100, Peak: 0.4, Travel: 0.1, Change: 0.1, Apart: 0.3}
}

// A Plan says what each crane does in each period, and where.
type Plan struct {
	// Ships and Positions are by period and then by crane. A ship is its index, or Idle.
	Ships     [][]int
	Positions [][]float64
	// Departures are by ship: the end of the last period in which it is worked, counted on past the
	// end of a cycle or of an open horizon.
	Departures []float64
	Terms      Terms
	// Objective is +Inf if work is left that had to be done. No plan is below Bound, which is +Inf
	// if there can be none. The two are equal where the plan is proven best.
	Objective, Bound float64
}

// Terms are the measures of a plan, before any weight.
type Terms struct {
	// Tardiness is the greatest of the ships' lateness over the length of their window (3.1).
	Tardiness float64
	// Early and Late are periods, summed over the ships that are so.
	Early, Late float64
	TravelM     float64
	// Peak, Changes and Apart count what Weights describes.
	Peak, Changes, Apart int
}

// span gives the periods in which a ship may be worked: from first, and before end. In a cycle they
// run on past the horizon, and are taken modulo its length.
func (p *Problem) span(ship *Ship) (first, end int) {
	first, end = max(ship.Arrival, 0), p.Periods
	if p.Cyclic {
		end += first
	}
	if p.OnTime {
		end = min(end, ship.Due)
	}
	return first, max(first, end)
}

// limits gives the least and the most cranes that may work a ship at once.
func (p *Problem) limits(ship *Ship) (least, most int) {
	most = len(p.Cranes)
	if ship.MaxCranes > 0 {
		most = min(most, ship.MaxCranes)
	}
	return max(ship.MinCranes, 1), most
}

// window is what a ship's lateness is relative to.
func (s *Ship) window() float64 { return float64(max(s.Due-s.Arrival, 1)) }

func (s *Ship) weight() float64 {
	if s.Weight == 0 {
		return 1
	}
	return s.Weight
}

// cost is the ship's share of the five-term objective if it leaves at the given time.
func (s *Ship) cost(w *Weights, departure float64) float64 {
	late := departure - float64(s.Due)
	if late > 0 {
		return s.weight() * (w.Early + w.Late) * late
	}
	return s.weight() * w.Early * late
}
