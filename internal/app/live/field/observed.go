package field

import "time"

// Observed is the terminal as its events tell it at one moment.
type Observed struct {
	Now time.Time `json:"now,omitzero"`
	// Ships are in the order of their ids, and Outages in that of their cranes and times.
	Ships   []Ship   `json:"ships"`
	Outages []Outage `json:"outages"`
}

// An Outage is a time for which a crane is down.
type Outage struct {
	Crane int       `json:"crane"`
	From  time.Time `json:"from"`
	// Ended is zero while the crane is down. Until is when it was said to be back.
	Ended time.Time `json:"ended,omitzero"`
	Until time.Time `json:"until,omitzero"`
}

// OutagesOf works out a crane's outages from the current versions of its events, which must be in the
// order of Sort.
func OutagesOf(events []Event) []Outage {
	var outages []Outage
	for _, e := range events {
		last := len(outages) - 1
		switch down := last >= 0 && outages[last].Ended.IsZero(); {
		case e.Retracted:
		case e.Type == CraneDown && !down:
			outages = append(outages, Outage{Crane: e.Crane, From: e.Time, Until: e.Until})
		case e.Type == CraneDown:
			outages[last].Until = e.Until
		case down:
			outages[last].Ended = e.Time
		}
	}
	return outages
}

// Down lists the outages that have not ended.
func (o Observed) Down() (down []Outage) {
	for _, outage := range o.Outages {
		if outage.Ended.IsZero() {
			down = append(down, outage)
		}
	}
	return down
}
