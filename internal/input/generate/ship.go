package generate

import (
	"cmp"
	"math"
	"math/rand/v2"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/dist"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// A kind is the ships of one class or service.
type kind struct {
	name                                   string
	load, length, etaError, due, maxCranes quantity
	loadIsPerMetre                         bool
	columns                                []quantity // one for each further column of the log
}

// shipStreams are the random numbers of one source of traffic, with a stream for each quantity. Every
// ship takes one number from each stream, even for a quantity that it lacks, so the nth ship's
// numbers depend only on the seed. That is as good as a stream for each ship and quantity, and much
// cheaper.
type shipStreams struct {
	load, length, etaError, due, maxCranes *rand.Rand
	columns                                []*rand.Rand
	columnNames                            []string
}

// newShipStreams takes the name of a service, or none for the random traffic.
func newShipStreams(seed uint64, service string, columns []string) *shipStreams {
	d := &shipStreams{
		load: stream(seed, service, "load"), length: stream(seed, service, "length"),
		etaError: stream(seed, service, "eta error"), due: stream(seed, service, "due"),
		maxCranes: stream(seed, service, "max cranes"), columnNames: columns,
	}
	for _, column := range columns {
		d.columns = append(d.columns, stream(seed, service, "column "+column))
	}
	return d
}

func stream(seed uint64, service, purpose string) *rand.Rand {
	return core.Stream(seed, "generate", service, purpose)
}

// ship draws the next call, all but its id and name.
func (d *shipStreams) ship(k *kind, eta time.Time) (calllog.Call, error) {
	call := calllog.Call{Service: k.name, ETA: eta}
	call.Length = math.Round(10*k.length.at(dist.Rank(d.length))) / 10
	load := k.load.at(dist.Rank(d.load))
	if k.loadIsPerMetre {
		load *= call.Length
	}
	call.Load = math.Round(load)
	if most := k.maxCranes.at(dist.Rank(d.maxCranes)); most > 0 { // 0 is no limit, so nothing may round to it
		call.MaxCranes = int(max(1, min(math.Round(most), math.MaxInt32)))
	}
	for i, column := range k.columns {
		if rank := dist.Rank(d.columns[i]); column.given() {
			if call.Numbers == nil {
				call.Numbers = make(map[string]float64, len(k.columns))
			}
			call.Numbers[d.columnNames[i]] = column.at(rank)
		}
	}
	var arrivalErr, dueErr error
	call.Arrival, arrivalErr = hoursAfter(eta, k.etaError, dist.Rank(d.etaError))
	if rank := dist.Rank(d.due); k.due.given() {
		call.Due, dueErr = hoursAfter(eta, k.due, rank)
	}
	return call, cmp.Or(arrivalErr, dueErr)
}

func hoursAfter(eta time.Time, hours quantity, rank float64) (time.Time, error) {
	return timeAt(float64(eta.Unix())+3600*hours.at(rank), eta.Location(), hours.key)
}

// timeAt rounds Unix seconds to a time. One that the clock cannot hold is a mistake in key.
func timeAt(seconds float64, zone *time.Location, key string) (time.Time, error) {
	const farOutside = 1e11 // keeps the conversion to an integer defined
	at := time.Unix(int64(math.Round(max(-farOutside, min(seconds, farOutside)))), 0).In(zone)
	if year := at.Year(); year < firstYear || year > lastYear {
		return at, mistake.In(key, "puts a call outside the years %d to %d", firstYear, lastYear)
	}
	return at, nil
}
