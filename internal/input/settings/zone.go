package settings

import (
	"sync"
	"time"
)

// zones spares reading a file for each of the thousands of short runs in a forecast or a study.
var zones sync.Map

// Zone is time.LoadLocation.
func Zone(name string) (*time.Location, error) {
	if zone, known := zones.Load(name); known {
		return zone.(*time.Location), nil
	}
	zone, err := time.LoadLocation(name)
	if err == nil {
		zones.Store(name, zone)
	}
	return zone, err
}
