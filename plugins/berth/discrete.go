package berth

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

func newDiscrete() *model {
	return newModel("discrete", "separate berths that take one ship each", &discreteSettings{})
}

type discreteSettings struct {
	Count   int      `key:"count" min:"1" max:"1000" doc:"the number of berths, which are then named 1, 2, …"`
	Names   []string `key:"names" doc:"the berths' names, in the order in which they are filled"`
	LengthM float64  `key:"length_m" min:"0" doc:"the longest ship that a berth takes; any by default"`
	manoeuvreSettings
	At map[string]berthSettings `key:"at"`
}

type berthSettings struct {
	LengthM float64   `key:"length_m" min:"0" doc:"the longest ship that this berth takes"`
	Opens   time.Time `key:"opens" doc:"it takes no ship before this"`
	Closes  time.Time `key:"closes" doc:"it takes no ship from this time on"`
	Closed  []period  `key:"closed"`
}

type period struct {
	From  time.Time `key:"from" role:"closure_from" need:"true" doc:"the start of a period in which it takes no ship"`
	Until time.Time `key:"until" role:"closure_until" need:"true" doc:"the end of that period"`
}

// layout turns the settings into the berths that the rest of the terminal is told of.
func (s *discreteSettings) layout() ([]*pb.Berth, error) {
	names, err := s.berthNames()
	if err != nil {
		return nil, err
	}
	var mistakes []error
	for _, name := range slices.Sorted(maps.Keys(s.At)) {
		if !slices.Contains(names, name) {
			mistakes = append(mistakes, sdk.Mistake("at."+name, "there is no berth %q; %s", name, mistake.Hint(name, names)))
		}
	}
	berths := make([]*pb.Berth, len(names))
	for i, name := range names {
		closed, err := s.At[name].closures()
		mistakes = append(mistakes, mistake.Under("at."+name, err))
		berths[i] = &pb.Berth{Name: name, LengthM: cmp.Or(s.At[name].LengthM, s.LengthM), Closed: closed}
	}
	return berths, errors.Join(mistakes...)
}

func (s *discreteSettings) berthNames() ([]string, error) {
	switch {
	case s.Count == 0 && len(s.Names) == 0:
		return nil, sdk.Mistake("names", `there are no berths; set count = 2, or names = ["north", "south"]`)
	case s.Count > 0 && len(s.Names) > 0 && s.Count != len(s.Names):
		return nil, sdk.Mistake("count", "is %d, but names lists %d berths; give only one of the two", s.Count, len(s.Names))
	}
	names := slices.Clone(s.Names)
	for i, name := range names {
		if strings.TrimSpace(name) == "" || slices.Index(names, name) != i {
			return nil, sdk.Mistake("names", "%q is empty or repeated; each berth needs a name of its own", name)
		}
	}
	for len(names) < s.Count {
		names = append(names, strconv.Itoa(len(names)+1))
	}
	return names, nil
}

func (s berthSettings) closures() ([]*pb.Period, error) {
	var closed []*pb.Period
	var mistakes []error
	if !s.Opens.IsZero() {
		closed = append(closed, &pb.Period{Start: math.MinInt64, End: s.Opens.UnixNano()})
	}
	for i, p := range s.Closed {
		if !p.Until.After(p.From) {
			mistakes = append(mistakes, sdk.Mistake("closed."+strconv.Itoa(i)+".until", "must be after from"))
		}
		closed = append(closed, &pb.Period{Start: p.From.UnixNano(), End: p.Until.UnixNano()})
	}
	if !s.Closes.IsZero() {
		if !s.Closes.After(s.Opens) {
			mistakes = append(mistakes, sdk.Mistake("closes", "must be after opens"))
		}
		closed = append(closed, &pb.Period{Start: s.Closes.UnixNano(), End: int64(core.Never)})
	}
	return closed, errors.Join(mistakes...)
}
