package yard

import (
	"errors"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/dist"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/outage"
	"github.com/quaytwin/quaytwin/sdk"
)

type settings struct {
	Blocks    []blockSettings `key:"blocks"`
	StartFill float64         `key:"start_fill" min:"0" max:"1" doc:"the share of the slots that are taken when the run begins; imports make up what the table and the ships' exports leave"`
	MaxFill   float64         `key:"max_fill" min:"0.01" max:"1" doc:"the share of an area's slots at which it is full; the rest is room for digging"`

	FortyShare         float64       `key:"forty_share" min:"0" max:"1" doc:"the share of the containers that are 40 feet long"`
	ReeferShare        float64       `key:"reefer_share" min:"0" max:"1" doc:"the share that are reefers"`
	EmptyShare         float64       `key:"empty_share" min:"0" max:"1" doc:"the share that are empty"`
	TransshipmentShare float64       `key:"transshipment_share" min:"0" max:"1" doc:"the share of a ship's load that is to come from earlier ships"`
	Ports              int           `key:"ports" min:"1" max:"100" doc:"how many ports a ship loads for"`
	WeightClasses      int           `key:"weight_classes" min:"1" max:"100" doc:"how many weight classes it is loaded by"`
	DwellDays          dwellSettings `key:"dwell_days"`
	Cutoff             time.Duration `key:"cutoff" doc:"how long before its ship's ETA an export must be at the terminal"`
	OverflowAfter      time.Duration `key:"overflow_after" doc:"how long a container waits for room before it goes to an overflow depot"`

	ContainersFile string `key:"containers_file" doc:"a table of containers: those in the yard at the start, those of ships, or the whole traffic"`
	table.Dialect

	MoveTime     time.Duration `key:"move_time" doc:"a yard crane's time for one container, without travel or digging"`
	Transfer     time.Duration `key:"transfer" doc:"the last part of move_time, in which it meets the vehicle"`
	RehandleTime time.Duration `key:"rehandle_time" doc:"its time to move a container that is in the way, without travel"`
	Speed        float64       `key:"speed_m_per_s" min:"0.01" max:"1e9" doc:"its speed along the block"`
	Spread       float64       `key:"spread" min:"0" max:"2" doc:"the standard deviation of the logarithm of a random factor on each move"`
	outage.Random
	Recovery   time.Duration `key:"recovery" doc:"how long after a breakdown the nearest yard crane takes the work over"`
	Breakdowns []struct {
		Crane    string        `key:"crane" need:"true" doc:"the yard crane that stops: Y1, Y2, …"`
		From     time.Time     `key:"from" need:"true" doc:"the time at which it stops"`
		Duration time.Duration `key:"duration" need:"true" doc:"the time for which it is down"`
	} `key:"breakdowns"`
}

type blockSettings struct {
	Name    string   `key:"name" doc:"the block's name, which gets a number if there are several; A, B, … by default"`
	Count   int      `key:"count" min:"1" max:"1000" doc:"how many such blocks there are; 1 by default"`
	Bays    int      `key:"bays" min:"1" max:"1000" doc:"its length in 20 foot bays; 40 by default"`
	Rows    int      `key:"rows" min:"1" max:"100" doc:"its width in containers; 6 by default"`
	Tiers   int      `key:"tiers" min:"1" max:"20" doc:"how high containers are stacked; 5 by default"`
	Area    string   `key:"area" oneof:"dry,reefer,empty" doc:"the containers that it takes; dry by default"`
	Cranes  int      `key:"cranes" min:"1" max:"500" doc:"its yard cranes, each of which serves a part of its bays; 1 by default"`
	AlongM  *float64 `key:"along_m" min:"-1e5" max:"1e5" doc:"how far along the quay it starts"`
	InlandM *float64 `key:"inland_m" min:"0" max:"1e5" doc:"how far from the quay it starts; further such blocks lie behind it"`
}

type dwellSettings struct {
	Import        string `key:"import" type:"formula" doc:"the distribution of the days from ship to truck; the default's mean is 3.0"`
	Export        string `key:"export" type:"formula" doc:"that of the days from truck to ship; the default's mean is 6.5"`
	Transshipment string `key:"transshipment" type:"formula" doc:"that of the days from ship to ship; the default's mean is 4.3"`
	Empty         string `key:"empty" type:"formula" doc:"that of empty containers, if it is not that of their flow"`
}

// The mean dwells are ConFlowGen's, from a terminal in Hamburg. Their spread is our own choice.
var defaults = settings{
	MaxFill: 0.9, FortyShare: 0.6, Ports: 4, WeightClasses: 3,
	DwellDays: dwellSettings{Import: "lognormal(0.9186, 0.6)", Export: "lognormal(1.6918, 0.6)", Transshipment: "lognormal(1.2786, 0.6)"},
	Cutoff:    12 * time.Hour, OverflowAfter: 12 * time.Hour,
	MoveTime: 90 * time.Second, Transfer: 30 * time.Second, RehandleTime: 60 * time.Second, Speed: 2, Recovery: 30 * time.Minute,
}

func (s *settings) check() error {
	mistakes := []error{s.Check()}
	if s.ReeferShare+s.EmptyShare > 1 {
		mistakes = append(mistakes, sdk.Mistake("empty_share", "and reefer_share add up to %g, which is more than all the containers", s.ReeferShare+s.EmptyShare))
	}
	if s.StartFill > s.MaxFill {
		mistakes = append(mistakes, sdk.Mistake("start_fill", "is %g, and the yard is full at %g; lower it, or raise max_fill", s.StartFill, s.MaxFill))
	}
	if s.Transfer <= 0 || s.Transfer > s.MoveTime {
		key := "transfer"
		if s.Transfer == defaults.Transfer {
			key = "move_time"
		}
		mistakes = append(mistakes, sdk.Mistake(key, "a transfer of %s must take some time, and is a part of the move_time of %s", s.Transfer, s.MoveTime))
	}
	if s.Cutoff > 14*24*time.Hour {
		mistakes = append(mistakes, sdk.Mistake("cutoff", "must be at most 14 days"))
	}
	if s.OverflowAfter > 30*24*time.Hour {
		mistakes = append(mistakes, sdk.Mistake("overflow_after", "must be at most 30 days"))
	}
	if s.MoveTime > 24*time.Hour {
		mistakes = append(mistakes, sdk.Mistake("move_time", "must be at most a day"))
	}
	if s.RehandleTime > 24*time.Hour {
		mistakes = append(mistakes, sdk.Mistake("rehandle_time", "must be at most a day"))
	}
	return errors.Join(mistakes...)
}

// longestDwellDays cuts off the tail of a distribution.
const longestDwellDays = 365

// dwells are distributions of days. empty is nil where empty containers stay as long as the others.
type dwells struct{ imports, exports, transshipments, empty dist.Dist }

func (s dwellSettings) read() (dwells, error) {
	var mistakes []error
	parse := func(key, text string) dist.Dist {
		d, err := dist.Parse(text)
		if err == nil {
			d, err = dist.NonNegative(d)
		}
		if err != nil {
			mistakes = append(mistakes, sdk.Mistake(key, "%v", err))
		} else if d.Mean() > longestDwellDays {
			mistakes = append(mistakes, sdk.Mistake(key, "has a mean of %.4g days, which is over a year", d.Mean()))
		}
		return d
	}
	d := dwells{imports: parse("import", s.Import), exports: parse("export", s.Export), transshipments: parse("transshipment", s.Transshipment)}
	if s.Empty != "" {
		d.empty = parse("empty", s.Empty)
	}
	return d, mistake.Under("dwell_days", errors.Join(mistakes...))
}
