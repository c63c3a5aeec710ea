package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/settings"
)

// periodFlags choose calls by their arrival.
type periodFlags struct{ from, until string }

func (f *periodFlags) register(command *cobra.Command, verb string) {
	command.Flags().StringVar(&f.from, "from", "", verb+" the calls that arrive on or after this `DATE`")
	command.Flags().StringVar(&f.until, "until", "", verb+" the calls that arrive before this `DATE`")
}

// times gives zero for a flag that is not set.
func (f *periodFlags) times(zone *time.Location) (from, until time.Time, err error) {
	parse := func(flag, text string) (time.Time, error) {
		if text == "" {
			return time.Time{}, nil
		}
		at, err := settings.ParseTime(text, zone)
		if err != nil {
			return at, mistake.At(flag, 0, "%v", err)
		}
		return at, nil
	}
	from, fromErr := parse("--from", f.from)
	until, untilErr := parse("--until", f.until)
	return from, until, errors.Join(fromErr, untilErr)
}
