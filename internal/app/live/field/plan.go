package field

import "time"

// A Plan is where and when the terminal itself means a ship to lie. What it leaves open is zero.
type Plan struct {
	Berth     string    `json:"berth,omitempty"      key:"berth"`
	PositionM *float64  `json:"position_m,omitempty" key:"position_m" min:"0"`
	Berthing  time.Time `json:"berthing,omitzero"    key:"berthing"`
	Departure time.Time `json:"departure,omitzero"   key:"departure"`
	// Pinned says what the twin's policy must keep, as a call log's column does.
	Pinned string `json:"pinned,omitempty" key:"pinned" oneof:"berth,time,both"`
}
