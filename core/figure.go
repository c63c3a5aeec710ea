package core

// A Figure describes one number of a run's results. A component declares its figures in its [Spec],
// and the host works each out from that component's own samples.
type Figure struct {
	// Key names it in files, expressions and flags: letters, digits and _, starting with a letter.
	Key   string
	Label string
	// Unit is any short text, such as "kWh", or one of [UnitPercent], [UnitMoney] and [UnitLoad].
	Unit string
	// Doc says what it means.
	Doc string
	// Count marks a number of things, which is printed without decimals.
	Count bool
	// Headline marks one of the few figures that a report opens with.
	Headline bool
	// HigherIsBetter reverses the order in which a comparison ranks on it.
	HigherIsBetter bool

	// Kind and Field say which samples it comes from, and Method how. True counts as 1, and false as 0.
	Kind, Field string
	Method      Method
	// Total makes [Mean] and [Max] those of the entities' sum, such as the power of all cranes together.
	Total bool
	// Percentile is for the method of that name: above 0, and at most 100.
	Percentile float64
}

// The units that the host understands.
const (
	// UnitPercent is for a fraction of one, which is shown as a percentage.
	UnitPercent = "%"
	// UnitMoney stands for the scenario's currency.
	UnitMoney = "money"
	// UnitLoad stands for the scenario's unit of load, such as TEU.
	UnitLoad = "load"
)

// A Method turns the samples of a field into one number.
type Method string

// Last, Mean and Max read a field as a state, which holds until the entity's next sample.
// Sum and Percentile read it as events, so every sample counts, also two in one instant.
const (
	// Last adds up the last value of each entity.
	Last Method = "last"
	// Mean is weighted by time. Each entity counts from its first sample to the end of the run.
	Mean Method = "mean"
	// Max is the highest value that any entity had.
	Max Method = "max"
	// Sum adds up all samples.
	Sum Method = "sum"
	// Percentile is the least sample that has [Figure.Percentile] percent of all samples at or below it.
	Percentile Method = "percentile"
)

// A Chart draws fields of a component's samples against time, with a line for each field and entity.
type Chart struct {
	Title string
	// Unit is that of the fields, as in a [Figure].
	Unit   string
	Kind   string
	Fields []string
	// Total draws one line for each field: the sum over the entities.
	Total bool
}
