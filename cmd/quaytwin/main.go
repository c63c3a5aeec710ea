// Command quaytwin is a digital twin of a container port.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/version"
)

// The exit statuses other than 0, which is done.
const (
	exitFailed   = 1
	exitBadInput = 2
	exitNo       = 3
)

var (
	// errNo is given by a command that has done its job and printed the answer no.
	errNo          = errors.New("the answer is no")
	errInterrupted = errors.New("interrupted")
)

func main() {
	var command *cobra.Command
	ran := false
	// A panic that nothing nearer has recovered would exit with 2, which means bad input.
	err := core.Catch(func() (err error) {
		root := rootCommand()
		root.PersistentPreRun = func(*cobra.Command, []string) { ran = true }
		command, err = root.ExecuteC()
		return err
	})
	switch {
	case err == nil:
		return
	case errors.Is(err, errNo):
		os.Exit(exitNo)
	case !ran && command != nil:
		fmt.Fprintf(os.Stderr, "%v\nSee %q.\n", err, command.CommandPath()+" --help")
		os.Exit(exitBadInput)
	}
	fmt.Fprintln(os.Stderr, errorText(err))
	if mistake.Is(err) {
		os.Exit(exitBadInput)
	}
	os.Exit(exitFailed)
}

// errorText is a command's error as it is shown.
func errorText(err error) string { return printable(mistake.Few(err).Error()) }

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "quaytwin",
		Short: "A digital twin of a container port",
		Long: `quaytwin is a digital twin of a container port. Start with: quaytwin run tanjung-priok

A SCENARIO is a TOML file, or the name of an example that "quaytwin list" shows.
Exit status: 0 done, 1 failed while running, 2 bad input, 3 done and the answer is no.`,
		Version:       version.String(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.AddCommand(runCommand(), checkCommand(), validateCommand(), initCommand(), listCommand(), pushCommand(), diffCommand(), calibrateCommand(), compareCommand(), mergeCommand(), planCommand(), serveCommand(), playbackCommand(), pluginCommand())
	return root
}

// interruptible gives a context that ends on Ctrl-C, so that a command can end its plugins and
// mark its results. A second Ctrl-C ends the program at once.
func interruptible() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		signal.Stop(signals)
		cancel(errInterrupted)
	}()
	return ctx
}
